// Package export writes live access as HCL with import blocks.
package export

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/hashicorp/hcl/v2/hclwrite"
	"github.com/zclconf/go-cty/cty"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
)

type exporter struct {
	*writer
	state    *access.State
	records  *access.Records
	now      access.Time
	inside   map[access.ID]bool
	bindings map[access.ID][]*access.Binding
	remarks  []string
}

// Subtree returns files, by name, that manage a node and all below it, and remarks on what they leave out.
func Subtree(snapshot *access.Snapshot, ref string) (files map[string][]byte, remarks []string, err error) {
	state := snapshot.Load()
	top := state.Node(ref)
	if top == nil {
		return nil, nil, fmt.Errorf("there is no node %q that you can see; check the id or path, and your access", ref)
	}
	e := &exporter{
		writer:   newWriter(),
		state:    state,
		records:  &snapshot.Records,
		now:      snapshot.Now,
		inside:   map[access.ID]bool{},
		bindings: map[access.ID][]*access.Binding{},
	}
	nodes := state.Subtree(top.ID)
	for _, n := range nodes {
		e.inside[n.ID] = true
	}
	for _, gap := range snapshot.Gaps {
		if e.inside[gap.Node] {
			return nil, nil, fmt.Errorf(
				"you may not read all %s of %s, so the export would be incomplete; export as a Reader of the whole subtree",
				gap.Of,
				state.Path(gap.Node),
			)
		}
	}
	for _, b := range sorted(e.records.Bindings, func(b *access.Binding) string {
		return state.Label(b.Subject) + "\x00" + b.Policy.String() + string(b.Reach) + b.Tag
	}) {
		if b.Subject != access.Operator && !b.IsByRequest() && !e.isProvisioned(b) {
			e.bindings[b.Node] = append(e.bindings[b.Node], b)
		}
	}
	// Each part refers only to what an earlier part has named.
	e.products()
	for _, n := range nodes {
		e.node(n)
	}
	e.policies()
	e.subjects(access.ServiceAccount)
	for _, n := range nodes {
		e.defaults(n)
		e.members(n, n.Kind == access.KindOrganization)
	}
	e.subjects(access.Group)
	for _, n := range nodes {
		e.members(n, n.Kind != access.KindOrganization)
		e.plainBindings(n)
	}
	e.credentials()
	e.invitations()
	e.entitlements()
	e.directories()
	e.guardrails()
	return e.finish(), e.remarks, nil
}

func sorted[T any](items []T, key func(T) string) []T {
	return slices.SortedFunc(slices.Values(items), func(a, b T) int { return cmp.Compare(key(a), key(b)) })
}

func (e *exporter) products() {
	if !e.inside[access.System] {
		return
	}
	for _, p := range e.state.Products() {
		in := admin.Definition(e.state, p)
		scopes := map[string]cty.Value{}
		policies := map[string]cty.Value{}
		r := e.resource("policies.tf", "product", p.Name, p.Name)
		for name, class := range in.Scopes {
			scopes[name] = cty.StringVal(string(class))
			e.registers[name] = r.address
		}
		for name, names := range in.Policies {
			policies[name] = cty.TupleVal(values(names))
			e.registers[name] = r.address
		}
		r.text("name", p.Name).SetAttributeValue("scopes", cty.ObjectVal(scopes))
		r.SetAttributeValue("policies", cty.ObjectVal(policies))
		descriptions := map[string]cty.Value{}
		for name, description := range in.Descriptions {
			descriptions[name] = cty.StringVal(description)
		}
		if len(descriptions) > 0 {
			r.SetAttributeValue("descriptions", cty.ObjectVal(descriptions))
		}
	}
}

func (e *exporter) node(n *access.Node) {
	if n.ID == access.System {
		return
	}
	r := e.resource("tree.tf", string(n.Kind), e.state.Path(n.ID), string(n.ID))
	e.named[string(n.ID)] = r.address
	if n.Parent != access.System {
		r.ref("parent_id", string(n.Parent))
	}
	r.text("name", n.Name)
	if len(n.Tags) > 0 {
		r.SetAttributeValue("tags", cty.TupleVal(values(n.Tags)))
	}
	if n.FixedPrimaryPolicy {
		r.SetAttributeValue("fixed_primary_policy", cty.True)
	}
	if n.AllowExternalMembers {
		r.SetAttributeValue("allow_external_members", cty.True)
	}
}

func (e *exporter) policies() {
	for _, p := range sorted(e.records.Policies, func(p *access.Policy) string { return e.state.Path(p.Organization) + "/" + p.Name }) {
		if e.inside[p.Organization] {
			e.policy(p)
		}
	}
}

func (e *exporter) policy(p *access.Policy) {
	r := e.resource("policies.tf", "policy", p.Name, p.ID.String())
	e.named[p.ID.String()] = r.address
	r.ref("organization_id", string(p.Organization)).
		text("name", p.Name).
		text("description", p.Description).
		list("scopes", e.state.Names(p.Scopes))
	r.finish()
}

func (e *exporter) defaults(n *access.Node) {
	if n.DefaultPolicy != 0 || n.DefaultStackPolicy != 0 {
		e.resourceOfDefaults(n)
	}
}

func (e *exporter) resourceOfDefaults(n *access.Node) {
	r := e.resource("policies.tf", "organization_defaults", e.state.Path(n.ID), string(n.ID)).ref("organization_id", string(n.ID))
	if n.DefaultPolicy != 0 {
		r.ref("policy", e.state.PolicyRef(n.DefaultPolicy))
	}
	if n.DefaultStackPolicy != 0 {
		r.ref("stack_policy", e.state.PolicyRef(n.DefaultStackPolicy))
	}
	r.finish()
}

// afterMembership makes a resource wait for the membership that a user needs to be bound on a node.
func (e *exporter) afterMembership(r *resource, node, user access.ID) {
	for n := e.state.Node(string(node)); n != nil; n = e.state.Node(string(n.Parent)) {
		if address := e.memberships[string(n.ID+user)]; address != "" {
			r.needs[address] = true
			return
		}
	}
}

func (e *exporter) subjects(kind access.SubjectKind) {
	for _, u := range sorted(e.records.Subjects, func(u *access.Subject) string { return string(u.Organization) + u.Name }) {
		if u.Kind != kind || !e.inside[u.Organization] || u.ID == access.Operator {
			continue
		}
		if e.state.DirectoryOf(u) != nil {
			e.lookUpGroup(u)
			continue
		}
		r := e.resource("subjects.tf", string(kind), u.Name, string(u.ID))
		r.ref("organization_id", string(u.Organization)).text("name", u.Name).text("description", u.Description)
		e.named[string(u.ID)] = r.address
		if kind == access.Group {
			var members []string
			for _, member := range e.state.GroupMembers(u.ID) {
				members = append(members, e.state.SubjectRef(member.ID))
				e.afterMembership(r, u.Organization, member.ID)
			}
			r.list("members", members)
		}
		r.finish()
	}
}

// manyMembers is the size from which a node's members are written as one map.
const manyMembers = 200

var memberTypes = map[access.Kind]string{
	access.KindOrganization: "organization_user",
	access.KindStack:        "stack_user",
	access.KindEnvironment:  "environment_member",
}

func (e *exporter) members(n *access.Node, now bool) {
	members := slices.DeleteFunc(slices.Clone(e.bindings[n.ID]), func(b *access.Binding) bool { return !b.Member })
	if !now {
		return
	}
	note := func(r *resource, b *access.Binding) {
		if n.Kind == access.KindOrganization {
			e.memberships[string(n.ID+b.Subject)] = r.address
		} else {
			e.afterMembership(r, n.ID, b.Subject)
		}
	}
	if n.Manager != "" || len(members) >= manyMembers && len(e.state.TreeNode(n.ID).Directories()) == 0 {
		r := e.resource("members.tf", "members", e.state.Path(n.ID), string(n.ID)).ref("node_id", string(n.ID))
		var entries []hclwrite.ObjectAttrTokens
		for _, b := range members {
			entries = append(
				entries,
				hclwrite.ObjectAttrTokens{Name: quoted(e.state.Label(b.Subject)), Value: r.value(e.state.PolicyRef(b.Policy))},
			)
			note(r, b)
		}
		r.SetAttributeRaw("members", hclwrite.TokensForObject(entries))
		r.finish()
		return
	}
	for _, b := range members {
		r := e.member(n, b)
		note(r, b)
		r.finish()
	}
}

func (e *exporter) member(n *access.Node, b *access.Binding) *resource {
	address := e.state.Label(b.Subject)
	r := e.resource("members.tf", memberTypes[n.Kind], n.Name+" "+localPart(address), string(n.ID)+"/"+address)
	return r.ref(string(n.Kind)+"_id", string(n.ID)).text("email", address).ref("policy", e.state.PolicyRef(b.Policy))
}

func (e *exporter) plainBindings(n *access.Node) {
	for _, b := range e.bindings[n.ID] {
		if !b.Member {
			e.binding(n, b)
		}
	}
}

func (e *exporter) binding(n *access.Node, b *access.Binding) {
	r := e.resource(
		"bindings.tf",
		"binding",
		n.Name+" "+localPart(e.state.Subject(string(b.Subject)).Name)+" "+e.state.PolicyByID(b.Policy).Name,
		string(b.ID),
	)
	r.ref("node_id", string(n.ID)).ref("subject", e.state.SubjectRef(b.Subject)).ref("policy", e.state.PolicyRef(b.Policy))
	if b.Reach != access.DefaultReach(b.Policy, n.Kind) {
		r.text("reach", string(b.Reach))
	}
	if b.ExpiresAt != 0 {
		r.text("expires_at", b.ExpiresAt.String())
	}
	e.afterMembership(r, n.ID, b.Subject)
	r.text("tag", b.Tag).finish()
}

func (e *exporter) credentials() {
	for _, c := range sorted(e.records.Credentials, func(c *access.Credential) string { return string(c.ID) }) {
		account := e.state.Subject(string(c.Account))
		if !e.inside[account.Organization] {
			continue
		}
		if c.Kind == access.Secret {
			e.remarks = append(
				e.remarks,
				fmt.Sprintf("The secret %s of %s is left out, as the server does not keep its value.", c.ID, e.state.Label(c.Account)),
			)
			continue
		}
		claims := map[string]cty.Value{}
		for name, value := range c.Claims {
			claims[name] = cty.StringVal(value)
		}
		e.resource("subjects.tf", "federated_identity", account.Name, string(c.ID)).ref("service_account_id", string(c.Account)).
			text("issuer", c.Issuer).text("audience", c.Audience).SetAttributeValue("claims", cty.ObjectVal(claims))
	}
}

func (e *exporter) invitations() {
	for _, i := range e.state.AllInvitations() {
		if e.inside[i.Organization] && i.Open(e.now) {
			e.invitation(i)
		}
	}
}

func (e *exporter) invitation(i *access.Invitation) {
	r := e.resource("members.tf", "invitation", localPart(i.Email), string(i.ID))
	r.ref("organization_id", string(i.Organization)).text("email", i.Email).ref("policy", e.state.PolicyRef(i.Policy))
	var stacks []hclwrite.ObjectAttrTokens
	for _, stack := range slices.Sorted(maps.Keys(i.Stacks)) {
		stacks = append(
			stacks,
			hclwrite.ObjectAttrTokens{
				Name:  hclwrite.TokensForFunctionCall("", r.value(string(stack))),
				Value: r.value(e.state.PolicyRef(i.Stacks[stack])),
			},
		)
	}
	r.SetAttributeRaw("stacks", hclwrite.TokensForObject(stacks))
	r.text("expires_in", (time.Duration(i.ExpiresAt-i.CreatedAt) * time.Second).String()).finish()
}
