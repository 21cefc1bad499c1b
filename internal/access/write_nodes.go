package access

import (
	"cmp"
	"reflect"
	"slices"
)

// NodePatch is the settings of a node. What is nil stays as it is; an empty policy clears a default.
type NodePatch struct {
	Name                 *string   `json:"name,omitempty"`
	Parent               *ID       `json:"parentId,omitempty"`
	Tags                 *[]string `json:"tags,omitempty"`
	FixedPrimaryPolicy   *bool     `json:"fixedPrimaryPolicy,omitempty"`
	AllowExternalMembers *bool     `json:"allowExternalMembers,omitempty"`
	DefaultPolicy        *string   `json:"defaultPolicy,omitempty"`
	DefaultStackPolicy   *string   `json:"defaultStackPolicy,omitempty"`
	// Label edits what only Formance's routes set.
	Label func(*Labels) `json:"-"`
}

func assign[T any](field, value *T) {
	if value != nil {
		*field = *value
	}
}

func unknownKind(kind Kind) error {
	return invalid("kind", "%q is not a kind of node; use organization, folder, project, stack or environment", kind)
}

// patched returns n as the patch would leave it under parent.
func (tx *Tx) patched(record Node, parent *node, p NodePatch) (*node, error) {
	record.Parent = parent.ID
	assign(&record.Name, p.Name)
	assign(&record.Tags, p.Tags)
	assign(&record.FixedPrimaryPolicy, p.FixedPrimaryPolicy)
	assign(&record.AllowExternalMembers, p.AllowExternalMembers)
	if p.Label != nil {
		p.Label(&record.Labels)
	}
	n := imagine(parent, &record)
	for field, ref := range map[*PolicyID]*string{&record.DefaultPolicy: p.DefaultPolicy, &record.DefaultStackPolicy: p.DefaultStackPolicy} {
		if ref != nil && *ref == "" {
			*field = 0
		} else if ref != nil {
			policy, err := tx.bindable(*ref, n)
			if err != nil {
				return nil, err
			}
			*field = policy.ID
		}
	}
	var err error
	if record.Tags, err = cleanTags(record.Tags); err != nil {
		return nil, err
	}
	return n, tx.checkNode(n)
}

func (n *Node) hasOrganizationSettings() bool {
	return len(n.Tags) > 0 || n.DefaultPolicy != 0 || n.DefaultStackPolicy != 0
}

func (tx *Tx) checkNode(n *node) error {
	l := n.Labels
	if err := firstError(CheckName(n.Name), checkText("domain", l.Domain), checkText("region", l.Region),
		checkText("version", l.Version), checkMap("metadata", l.Metadata)); err != nil {
		return err
	}
	switch sibling := n.parent.children[foldName(n.Name)]; {
	case !slices.Contains(kinds[n.Kind].parents, n.parent.Kind):
		return invalid("parent_id", "%s cannot stand under %s; choose a parent of kind %q", article(n.Kind), article(n.parent.Kind), kinds[n.Kind].parents)
	case n.parent.Kind == KindSystem && KindOf(ID(foldName(n.Name))) != "":
		return invalid("name", "%q would read as an id wherever a path is expected; choose another name", n.Name)
	case n.Kind != KindOrganization && (n.FixedPrimaryPolicy || n.hasOrganizationSettings()):
		return invalid("", "only an organization has tags, defaults or a fixed primary policy; remove them")
	case n.Kind != KindEnvironment && n.AllowExternalMembers:
		return invalid("", "only an environment can allow external members; remove the setting")
	case n.depth() > MaxDepth:
		return tooDeep()
	case sibling == nil || sibling.ID == n.ID:
		return nil
	case sibling.Kind == n.Kind && tx.state.nodes[n.ID] == nil:
		return exists(n.path(), "%s exists already", n.path())
	}
	return &Error{Code: Conflict, Field: "name", Message: "another node has the path " + n.path() + "; choose another name"}
}

func tooDeep() error {
	return invalid("parent_id", "the limit on tree depth is %d levels; choose a parent higher up", MaxDepth)
}

// CreateNode makes a node, under system if the patch names no parent.
func (tx *Tx) CreateNode(kind Kind, p NodePatch) (*Node, error) {
	if kinds[kind].prefix == "" {
		return nil, unknownKind(kind)
	}
	parentID := System
	assign(&parentID, p.Parent)
	parent, err := tx.node(string(parentID))
	if err != nil {
		return nil, err
	}
	if err := tx.require("create "+article(kind)+" in", createWay(kind, parent)); err != nil {
		return nil, err
	}
	record := Node{ID: NewID(kinds[kind].prefix), Kind: kind, CreatedAt: tx.now, UpdatedAt: tx.now}
	if kind == KindOrganization {
		record.Labels.Owner = tx.caller.ID
	}
	n, err := tx.patched(record, parent, p)
	if err != nil {
		return nil, err
	}
	tx.create(n.Node)
	// The caller's rights on the new node are those without its tags, or a tag could vouch for itself.
	untagged := *n.Node
	untagged.Tags = nil
	tx.made = imagine(parent, &untagged)
	if err := tx.bindCreator(n); err != nil {
		return nil, err
	}
	if n.hasOrganizationSettings() {
		err = tx.require("set the tags or defaults of", on(tx.made, kinds[kind].update))
	}
	return n.Node, err
}

// bindCreator binds a caller who could not otherwise read the organization or environment that they make.
func (tx *Tx) bindCreator(n *node) error {
	if n.Kind != KindOrganization && n.Kind != KindEnvironment || tx.canRead(tx.made) {
		return nil
	}
	policy := environmentOwner
	if n.Kind == KindOrganization {
		policy = tx.state.explained(tx.caller, createWay(n.Kind, n.parent).scopes[0], n.parent)[0].PolicyID
	}
	readableByTag := tx.canRead(n)
	if tx.madeWith = tx.state.policies[policy].scopes; readableByTag {
		return nil
	}
	b := &Binding{ID: NewID(bindingPrefix), Subject: tx.caller.ID, Node: n.ID, Policy: policy, Reach: Self}
	b.Member = tx.caller.Kind == User && n.Kind == KindEnvironment
	if !tx.admits(n, tx.caller) {
		if n.Kind == KindEnvironment {
			return invalid("", "you could not read the new environment, and only a member of its organization can be made its owner; "+
				"become a member, or set allow_external_members")
		}
		tx.create(&Binding{ID: NewID(bindingPrefix), Subject: tx.caller.ID, Node: n.ID, Policy: NoAccess, Reach: Self, Member: true})
	}
	tx.create(b)
	tx.unjudged[b.Key()] = true
	return nil
}

func (tx *Tx) changeable(ref string, allowed ...Kind) (*node, error) {
	n, err := tx.node(ref, allowed...)
	if err == nil && n.Kind == KindSystem {
		return nil, invalid("", "system cannot be changed or deleted; name an organization")
	}
	return n, err
}

// UpdateNode renames, moves or configures a node. A move also needs the right to create in the new parent.
func (tx *Tx) UpdateNode(ref string, p NodePatch) (*Node, error) {
	n, err := tx.changeable(ref)
	if err != nil {
		return nil, err
	}
	if err := tx.require("change", on(n, kinds[n.Kind].update)); err != nil {
		return nil, err
	}
	parent := n.parent
	if p.Parent != nil && *p.Parent != parent.ID {
		if parent, err = tx.node(string(*p.Parent)); err != nil {
			return nil, err
		}
		if err := tx.require("move "+article(n.Kind)+" into", createWay(n.Kind, parent)); err != nil {
			return nil, err
		}
		if parent.within(n) {
			return nil, invalid("parent_id", "%s cannot move into itself or below itself; choose a parent outside it", tx.name(n))
		}
	}
	then, err := tx.patched(*n.Node, parent, p)
	if err != nil {
		return nil, err
	}
	if reflect.DeepEqual(n.Node, then.Node) {
		return n.Node, nil
	}
	if err := tx.checkStillSound(n, then); err != nil {
		return nil, err
	}
	then.UpdatedAt = tx.now
	tx.replace(n.Node, then.Node)
	return then.Node, nil
}

// CreateDefaults sets the defaults of an organization that has none.
func (tx *Tx) CreateDefaults(ref, policy, stackPolicy string) (*Node, error) {
	n, err := tx.node(ref, KindOrganization)
	if err != nil {
		return nil, err
	}
	updated, err := tx.UpdateNode(ref, NodePatch{DefaultPolicy: &policy, DefaultStackPolicy: &stackPolicy})
	if err == nil && cmp.Or(n.DefaultPolicy, n.DefaultStackPolicy) != 0 {
		return nil, exists(string(n.ID), "%s has defaults already", tx.name(n))
	}
	return updated, err
}

// checkStillSound refuses a move or a setting that would leave something bound where it cannot be.
func (tx *Tx) checkStillSound(now, then *node) error {
	var stranded []string
	deepest := 0
	var visit func(now, then *node, deep bool)
	visit = func(now, then *node, deep bool) {
		deepest = max(deepest, then.depth())
		stranded = append(stranded, tx.stranded(now, then)...)
		for _, child := range now.children {
			if deep {
				visit(child, imagine(then, child.Node), true)
			}
		}
	}
	moved := now.Parent != then.Parent
	if moved || now.AllowExternalMembers != then.AllowExternalMembers || now.FixedPrimaryPolicy != then.FixedPrimaryPolicy {
		visit(now, then, moved)
	}
	if deepest > MaxDepth {
		return tooDeep()
	}
	if len(stranded) > 0 {
		return Refuse(Conflict, "after this change to %s, these could no longer be held there: %s. Remove or change them first", tx.name(now), listed(stranded))
	}
	return nil
}

func (tx *Tx) stranded(now, then *node) (names []string) {
	s := tx.state
	for b := range now.anchored() {
		p := s.PolicyByID(b.Policy)
		if !tx.admits(then, s.subject(b.Subject)) || !s.offers(p, then) || b.Member && then.FixedPrimaryPolicy && !p.Protected() {
			names = append(names, tx.describe(b))
		}
	}
	for _, g := range defaults(now, then.Node) {
		if g.policy != 0 && !s.offers(s.PolicyByID(g.policy), then) {
			names = append(names, "a default of "+tx.name(now))
		}
	}
	for _, group := range owned[*Subject](now) {
		for member := range s.subject(group.ID).members {
			if !tx.admits(then, member) {
				names = append(names, "a member of "+string(group.ID))
			}
		}
	}
	return names
}

// describe names a binding as far as the caller may read it.
func (v *View) describe(b *Binding) string {
	n := v.state.nodes[b.Node]
	if !v.can(bindingWays(read, n, b.Member)...) {
		return "binding " + string(b.ID) + " on " + v.name(n)
	}
	return v.state.Label(b.Subject) + " (" + v.state.PolicyByID(b.Policy).Label() + " on " + v.name(n) + ")"
}

// DeleteNode deletes a node. With force it deletes all below it too, if the caller may delete each.
func (tx *Tx) DeleteNode(ref string, force bool) error {
	top, err := tx.changeable(ref)
	if err != nil {
		return err
	}
	for n := range top.subtree() {
		if err := tx.require("delete", on(n, kinds[n.Kind].remove)); err != nil {
			return err
		}
		if len(n.children) > 0 && !force {
			var names []string
			for _, child := range n.children {
				names = append(names, tx.name(child))
			}
			return Refuse(InUse, "%s still contains %s. Delete or move them first, or force the deletion (force_destroy = true)", tx.name(n), listed(names))
		}
		for b := range n.anchored() {
			tx.delete(b)
		}
		for _, record := range n.owned {
			if u, ok := record.(*Subject); ok {
				tx.dropSubject(tx.state.subject(u.ID))
			}
			tx.delete(record)
		}
		tx.delete(n.Node)
	}
	return nil
}
