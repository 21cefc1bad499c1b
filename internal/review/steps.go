package review

import (
	"cmp"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/catalog"
)

// This file makes, for each resource, the write that the provider would make.

func (a arguments) node() access.ID {
	return cmp.Or(a.NodeID, a.StackID, a.EnvironmentID, a.OrganizationID)
}

// changedList is nil, which leaves the list alone, unless the plan changes it.
func changedList(after, before collection) []string {
	if slices.Equal(after.list, before.list) {
		return nil
	}
	return append([]string{}, after.list...)
}

// put creates or updates, and returns the id that other resources would refer to.
func put(tx *admin.Tx, kind string, create bool, before, a arguments) (string, error) {
	expect := admin.Present
	if create {
		expect, before = admin.Absent, arguments{}
	}
	node := string(a.node())
	switch kind {
	case "organization", "folder", "project", "stack", "environment":
		patch := admin.NodePatch{Name: &a.Name, Parent: &a.ParentID, Tags: a.Tags, FixedPrimaryPolicy: a.FixedPrimaryPolicy, AllowExternalMembers: a.AllowExternalMembers}
		if create {
			return keyOrError(tx.CreateNode(access.Kind(kind), patch))
		}
		return keyOrError(tx.UpdateNode(before.ID, patch))
	case "organization_defaults":
		if create {
			return keyOrError(tx.CreateDefaults(node, a.Policy, a.StackPolicy))
		}
		return keyOrError(tx.UpdateNode(node, admin.NodePatch{DefaultPolicy: &a.Policy, DefaultStackPolicy: &a.StackPolicy}))
	case "policy":
		in := admin.PolicyInput{Name: a.Name, Description: a.Description, Scopes: changedList(a.Scopes, before.Scopes)}
		if create {
			return keyOrError(tx.CreatePolicy(node, in))
		}
		return keyOrError(tx.UpdatePolicy(before.ID, "", in))
	case "policy_scope":
		return keyOrError(tx.SetPolicyScope(a.PolicyID, "", a.Scope, true, expect))
	case "organization_user", "stack_user", "environment_member":
		return subjectOrError(tx.SetMember(node, admin.MemberInput{User: a.Email, Policy: a.Policy, Declared: true}, expect))
	case "members":
		return keyOrError(tx.SetRoster(node, admin.RosterInput{Members: a.Members.entries, Expected: before.Members.entries,
			Manager: cmp.Or(before.Manager, string(access.NewID("mgr_"))), AllowSelfRemoval: a.AllowSelfRemoval}))
	case "binding":
		in := admin.BindingInput{Node: a.NodeID, Subject: a.Subject, Policy: a.Policy, Reach: a.Reach, Tag: a.Tag}
		if create {
			return subjectOrError(tx.Bind(in))
		}
		return subjectOrError(tx.Rebind(access.ID(before.ID), in))
	case "group", "service_account":
		in := admin.SubjectInput{Organization: a.OrganizationID, Name: a.Name, Description: a.Description, Members: changedList(a.Members, before.Members)}
		if create {
			return keyOrError(tx.CreateSubject(access.SubjectKind(kind), in))
		}
		return keyOrError(tx.UpdateSubject(access.SubjectKind(kind), access.ID(before.ID), in))
	case "group_member":
		place, err := tx.AddToGroup(a.GroupID, a.Subject)
		if err != nil {
			return "", err
		}
		return string(place.Subject), nil
	case "client_secret":
		return keyOrError(tx.AddCredential(access.Credential{Kind: access.Secret, Account: a.ServiceAccountID}))
	case "federated_identity":
		return keyOrError(tx.AddCredential(access.Credential{Kind: access.FederatedIdentity, Account: a.ServiceAccountID, Issuer: a.Issuer, Audience: a.Audience, Claims: a.Claims}))
	case "invitation":
		in := admin.InvitationInput{Email: a.Email, Policy: a.Policy, Stacks: map[access.ID]string{}}
		for stack, policy := range a.Stacks.entries {
			in.Stacks[access.ID(stack)] = policy
		}
		return keyOrError(tx.Invite(node, in))
	case "product":
		in := admin.ProductInput{Name: a.Name, Scopes: map[string]catalog.Class{}, Policies: a.Policies}
		for scope, class := range a.Scopes.entries {
			in.Scopes[scope] = catalog.Class(class)
		}
		return keyOrError(tx.PutProduct(in, expect))
	}
	return "", errNewType
}

var errNewType = unknowable{"its effect", "this release does not know the resource type"}

func keyOrError[R access.Record](record R, err error) (string, error) {
	if err != nil {
		return "", err
	}
	return record.Key().ID, nil
}

// subjectOrError gives the one id of a grant that another resource can take: its subject's.
func subjectOrError(b *access.Binding, err error) (string, error) {
	if err != nil {
		return "", err
	}
	return string(b.Subject), nil
}

func remove(tx *admin.Tx, kind string, a arguments) (err error) {
	id := access.ID(a.ID)
	switch kind {
	case "organization", "folder", "project", "stack", "environment":
		return tx.DeleteNode(a.ID, a.ForceDestroy)
	case "organization_defaults":
		_, err = tx.UpdateNode(a.ID, admin.NodePatch{DefaultPolicy: new(""), DefaultStackPolicy: new("")})
	case "policy":
		return tx.DeletePolicy(a.ID, "", a.ForceDestroy)
	case "policy_scope":
		_, err = tx.SetPolicyScope(a.PolicyID, "", a.Scope, false, admin.Either)
	case "organization_user", "stack_user", "environment_member":
		return tx.RemoveMember(string(a.node()), a.Email)
	case "members":
		_, err = tx.SetRoster(a.ID, admin.RosterInput{Expected: a.Members.entries, Manager: a.Manager, Release: true, AllowSelfRemoval: a.AllowSelfRemoval})
	case "binding":
		return tx.Unbind(id)
	case "group", "service_account":
		return tx.DeleteSubject(access.SubjectKind(kind), id)
	case "group_member":
		return tx.RemoveFromGroup(a.GroupID, a.Subject)
	case "client_secret", "federated_identity":
		return tx.DeleteCredential(id)
	case "invitation":
		return tx.DeleteInvitation(id, "")
	case "product":
		return tx.DeleteProduct(a.ID)
	default:
		return errNewType
	}
	return err
}
