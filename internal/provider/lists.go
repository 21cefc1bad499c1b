package provider

import (
	"context"
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/listplanmodifier"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/planmodifier"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
)

// A group's members and a policy's scopes are either one list or a resource each. This file lets a configuration
// change from one form to the other.

// ownedWhenSet is a list that is authoritative if written, and otherwise shows what the server has.
func ownedWhenSet(description string, each rule) schema.ListAttribute {
	return schema.ListAttribute{
		Optional:            true,
		Computed:            true,
		ElementType:         types.StringType,
		MarkdownDescription: description,
		Validators:          []validator.List{each},
		PlanModifiers:       []planmodifier.List{listplanmodifier.UseStateForUnknown()},
	}
}

func authoritativeAttribute(list string) schema.BoolAttribute {
	return schema.BoolAttribute{
		Computed: true,
		MarkdownDescription: "Whether `" + list + "` is set, and so decides. It is null after an " +
			"import, until the list changes. It makes a change of form an update, which takes the items over.",
	}
}

// owner is the part of a model that has such a list.
type owner struct {
	id            types.String
	name          thing
	items         *types.List
	authoritative *types.Bool
}

// listForm is what differs between groups and policies.
type listForm struct {
	sort   string
	form   func(string) string
	list   string // the attribute
	single string // the resource for one item
}

var (
	groupMembers = listForm{"group member", access.FoldAddress, "members", "membership_group_member"}
	policyScopes = listForm{"policy scope", scopeForm, "scopes", "membership_policy_scope"}
)

func (f listForm) item(ownerID, item types.String) thing {
	owner := thingOf(f.sort, ownerID)
	if owner == "" || item.IsUnknown() {
		return ""
	}
	return owner + "\x00" + thing(f.form(item.ValueString()))
}

func (f listForm) items(ownerID types.String, list types.List) (things []thing) {
	for _, element := range list.Elements() {
		item, _ := element.(types.String)
		things = append(things, f.item(ownerID, item))
	}
	return things
}

// standsFor lists the owner itself, and its items if it decides them.
func (f listForm) standsFor(o owner) []thing {
	if !o.authoritative.ValueBool() {
		return []thing{o.name}
	}
	return append([]thing{o.name}, f.items(o.id, *o.items)...)
}

// plan decides whether the list is authoritative. The prior owner is nil for a create.
func (f listForm) plan(ctx context.Context, s *session, plan, config owner, prior *owner) {
	written := *config.items
	if s != nil {
		written = s.plan.asWritten(config.name, written)
	}
	if prior == nil {
		*plan.authoritative = types.BoolValue(!written.IsNull())
		if config.items.IsNull() && plan.items.IsUnknown() {
			*plan.items = listOf(nil)
		}
		return
	}
	*plan.authoritative = *prior.authoritative
	switch {
	case written.IsNull() && prior.authoritative.ValueBool():
		*plan.authoritative = types.BoolValue(false)
		if s != nil {
			s.plan.note(&s.plan.released, f.items(prior.id, *prior.items))
		}
	case written.IsNull():
	case !written.Equal(*config.items) && !f.same(written, *plan.items): // under ignore_changes
	case !prior.authoritative.IsNull() || !f.same(*plan.items, *prior.items):
		*plan.authoritative = types.BoolValue(true)
		s.declareList(prior.id, f, *plan.items)
	case s.losesAny(ctx, prior.id, f, *plan.items):
		*plan.authoritative = types.BoolUnknown() // when it is planned again in the apply, the removal may not have been seen yet
	}
}

func (f listForm) same(a, b types.List) bool {
	return known(a) && known(b) && sameSet(textsOf(a), textsOf(b), f.form)
}

// edit returns the list to send, or nil to leave the server's alone, and the list that the server is expected to have.
func (f listForm) edit(s *session, m, prior owner) (items, expected []string) {
	takesOver := m.authoritative.IsUnknown() || m.authoritative.ValueBool() && !prior.authoritative.ValueBool()
	if m.authoritative.IsUnknown() {
		*m.authoritative = types.BoolValue(true)
	}
	if prior.authoritative.ValueBool() && !m.authoritative.ValueBool() {
		s.apply.note(&s.apply.released, f.items(prior.id, *prior.items))
	}
	if !takesOver && m.items.Equal(*prior.items) {
		return nil, nil
	}
	droppedByThisApply := func(item string) bool { return s.apply.has(&s.apply.dropped, f.item(prior.id, text(item))) }
	return textsOf(*m.items), slices.DeleteFunc(textsOf(*prior.items), droppedByThisApply)
}

// warnOfRival warns of a single item that the owner's list, in the same configuration, leaves out.
func (f listForm) warnOfRival(s *session, ownerID types.String, item []thing, diags *diag.Diagnostics) {
	if s.plan.has(&s.plan.lists, thingOf(f.sort, ownerID)) && !s.plan.has(&s.plan.listed, item...) {
		diags.AddWarning("Two resources will undo each other", fmt.Sprintf(
			"This %s adds to a list that is set in `%s`, so each apply removes what the last one added. Keep one of the two forms, "+
				"or add this to the resource that sets the list:\n\n  lifecycle {\n    ignore_changes = [%[2]s]\n  }", f.single, f.list))
	}
}

// refuseIfListed stops the removal of a single item that a list, planned earlier as unchanged, keeps.
func (f listForm) refuseIfListed(s *session, item []thing, diags *diag.Diagnostics) {
	if s.plan.has(&s.plan.unguarded, item...) {
		diags.AddError("This removal would take away what the configuration keeps", fmt.Sprintf(
			"`%s` lists the same item, but shows no change, so the apply would not put it back. Drop the %s from the state "+
				"without destroying it, with `terraform state rm` or:\n\n"+
				"  removed {\n    from = %[2]s.NAME\n    lifecycle {\n      destroy = false\n    }\n  }",
			f.list, f.single))
	}
}
