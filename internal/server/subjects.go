package server

import (
	"cmp"
	"net/http"
	"reflect"
	"slices"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/auth"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/service"
)

func presentGroupMember(v *access.View, m *access.GroupMember) api.GroupMember {
	return api.GroupMember{SubjectID: m.Subject, Subject: v.State().SubjectRef(m.Subject)}
}

// presentSubject shows a group's members only to a caller who may read them, as one may be
// allowed to change a group and not to read it.
func presentSubject(v *access.View, u *access.Subject) api.Subject {
	out := api.Subject{Subject: *u}
	if u.Kind == access.ServiceAccount {
		out.ClientID = api.ClientIDPrefix + string(u.ID)
	} else if _, err := v.Subject(access.Group, u.ID); err == nil {
		for _, member := range v.State().GroupMembers(u.ID) {
			out.Members = append(out.Members, presentGroupMember(v, &access.GroupMember{Subject: member.ID}))
		}
	}
	return out
}

func subjectRoutesFor(kind access.SubjectKind, path, noun string) []route {
	one := path + "/{" + string(kind) + "}"
	id := func(c *call) access.ID { return c.id(string(kind)) }
	return []route{
		list("/nodes/{node}"+path, "List an organization's "+noun+"s", func(c *call, v *access.View) ([]*access.Subject, error) {
			return v.Subjects(kind, c.path("node"))
		}, presentSubject),
		write("POST "+path, "Create a "+noun, http.StatusCreated, func(_ *call, tx *access.Tx, in access.SubjectInput) (*access.Subject, error) {
			return tx.CreateSubject(kind, in)
		}, presentSubject).bulk(),
		get(one, "Read a "+noun, func(c *call, v *access.View) (*access.Subject, error) { return v.Subject(kind, id(c)) }, presentSubject),
		write("PUT "+one, "Change a "+noun, http.StatusOK, func(c *call, tx *access.Tx, in access.SubjectInput) (*access.Subject, error) {
			return tx.UpdateSubject(kind, id(c), in)
		}, presentSubject).bulk(),
		remove(one, "Delete a "+noun, func(c *call, tx *access.Tx) error { return tx.DeleteSubject(kind, id(c)) }),
	}
}

func subjectRoutes() []route {
	return slices.Concat(subjectRoutesFor(access.Group, "/groups", "group"), subjectRoutesFor(access.ServiceAccount, "/service-accounts", "service account"), []route{
		write("POST /groups/{group}/members", "Put a subject in a group", http.StatusCreated, func(c *call, tx *access.Tx, in api.GroupMember) (*access.GroupMember, error) {
			return tx.AddToGroup(c.id("group"), in.Subject)
		}, presentGroupMember),
		get("/groups/{group}/members/{user}", "Read a subject's place in a group", func(c *call, v *access.View) (*access.GroupMember, error) {
			return v.GroupMember(c.id("group"), c.path("user"))
		}, presentGroupMember),
		remove("/groups/{group}/members/{user}", "Take a subject out of a group", func(c *call, tx *access.Tx) error {
			return tx.RemoveFromGroup(c.id("group"), c.path("user"))
		}),
		list("/service-accounts/{service_account}/credentials", "List a service account's credentials", func(c *call, v *access.View) ([]*access.Credential, error) {
			return v.Credentials(c.id("service_account"))
		}, service.AsIs),
		write("POST /service-accounts/{service_account}/credentials", "Add a secret or a federated identity", http.StatusCreated, addCredential, service.AsIs),
		get("/credentials/{credential}", "Read a credential", func(c *call, v *access.View) (*access.Credential, error) { return v.Credential(c.id("credential")) }, service.AsIs),
		remove("/credentials/{credential}", "Delete a credential", func(c *call, tx *access.Tx) error { return tx.DeleteCredential(c.id("credential")) }),
		{pattern: under("POST /service-accounts/{service_account}/tokens"), summary: "Make a token for a service account", status: http.StatusCreated,
			in: reflect.TypeFor[api.TokenInput](), out: reflect.TypeFor[api.Data[api.Token]](), serve: delegate},
	})
}

func addCredential(c *call, tx *access.Tx, in api.CredentialInput) (*access.Credential, error) {
	credential := access.Credential{Kind: in.Kind, Account: c.id("service_account")}
	if err := tx.MayChangeAccount(credential.Account); err != nil { // before the costly hash
		return nil, err
	}
	switch in.Kind {
	case access.Secret:
		hash, err := auth.HashSecret(in.Secret)
		if err != nil {
			return nil, err
		}
		credential.Hash, credential.Version, credential.ExpiresAt = hash, in.Version, in.ExpiresAt
	case access.FederatedIdentity:
		if c.server.workload[in.Issuer] == nil {
			return nil, &access.Error{Code: access.Invalid, Field: "issuer", Message: "the server does not trust this issuer; have it started with --trusted-issuer set to exactly this URL"}
		}
		credential.Issuer, credential.Audience, credential.Claims = in.Issuer, in.Audience, in.Claims
	default:
		return nil, access.Refuse(access.Invalid, "kind must be %q or %q", access.Secret, access.FederatedIdentity)
	}
	return tx.AddCredential(credential)
}

// delegate makes a token that ends as soon as its maker's account or credential does.
func delegate(c *call) error {
	in, err := decode[api.TokenInput](c.body)
	ttl := cmp.Or(time.Duration(min(max(in.TTL, -1), 1<<31))*time.Second, auth.DefaultTTL)
	if err = cmp.Or(err, auth.CheckTTL(ttl)); err != nil {
		return err
	}
	request := c.request()
	request.Event, request.IdempotencyKey = "tokens.issued", "" // each token is authorized afresh
	account, err := service.Write(c.r.Context(), c.server.service, request, func(tx *access.Tx) (*access.Subject, error) {
		if c.caller.Delegated {
			return nil, access.Refuse(access.Forbidden, "a token made by another caller cannot make tokens; sign in with a credential of the account")
		}
		return tx.Impersonate(c.id("service_account"))
	}, service.AsIs)
	if err != nil {
		return err
	}
	who := service.IdentityOf(account, append([]access.ID{c.caller.Subject}, c.caller.Needs...)...)
	who.Delegated = true
	token, err := c.server.service.Keys().Sign(who, c.issuer(), time.Now(), ttl)
	if err != nil {
		return err
	}
	return reply(c, http.StatusCreated, api.Data[api.Token]{Data: token})
}
