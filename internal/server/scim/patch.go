package scim

import (
	"bytes"
	"slices"

	syntax "github.com/scim2/filter-parser/v2"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// mostItems bounds an attribute that has many values. A group's members do not pass through here.
const mostItems = 100

func (op operation) removes() bool { return op.verb == remove || op.value == nil }

// apply makes the operation on a resource.
func (op operation) apply(resource *value) error {
	holder := resource
	if op.extension != "" {
		holder = resource.inner(op.extension)
	}
	result, err := op.result(holder.get(op.name))
	if err != nil {
		return err
	}
	if len(result.each()) > mostItems || len(holder.fields) > mostFields {
		return op.tooMany()
	}
	if holder.set(op.name, result); len(holder.fields) == 0 && holder != resource {
		resource.set(op.extension, nil)
	}
	return nil
}

func (op operation) tooMany() error {
	return refuse.Input(invalidValue, "%s has too many values; the limit is %d", op.name, mostItems)
}

func (op operation) result(old *value) (*value, error) {
	switch {
	case len(op.value.each()) > mostItems:
		return nil, op.tooMany()
	case op.selection != nil || op.multi && op.sub != "":
		return op.onSelected(old.each())
	case op.sub != "" && !old.is(objectKind) && op.removes():
		return old, nil
	case op.sub != "":
		return op.onItem(old)
	case op.multi && op.value != nil:
		return op.onList(old.each())
	case op.removes():
		return nil, nil
	case op.kind == complexAttribute:
		return op.onItem(old)
	}
	return op.conform(op.value)
}

// onItem merges the operation's value into one complex value.
func (op operation) onItem(item *value) (*value, error) {
	if !item.is(objectKind) {
		item = object()
	}
	update := op.value
	if items := update.each(); len(items) == 1 {
		update = items[0]
	}
	if op.removes() {
		update = nil
	}
	if op.sub != "" {
		update = &value{kind: objectKind, fields: []field{{op.sub, update}}}
	}
	if update == nil {
		return item, nil
	}
	update, err := op.conformComplex(update)
	if err != nil {
		return nil, err
	}
	for _, f := range update.fields {
		item.set(f.name, f.value)
	}
	return item, nil
}

func (op operation) onList(items []*value) (*value, error) {
	if op.verb == replace {
		items = nil
	}
	for _, written := range op.value.each() {
		item, err := operation{verb: add, place: op.place, value: written}.onItem(nil)
		if err != nil {
			return nil, err
		}
		isSame := func(other *value) bool { return bytes.Equal(other.encode(), item.encode()) }
		if op.verb == remove {
			isSame = func(other *value) bool { return other.get("value").String() == item.get("value").String() }
		}
		if items = slices.DeleteFunc(items, isSame); op.verb != remove {
			items = withPrimary(append(items, item), item)
		}
	}
	return list(items...), nil
}

// withPrimary lets only the latest item be the primary one, as RFC 7644 asks in section 3.5.2.
func withPrimary(items []*value, latest *value) []*value {
	for _, item := range items {
		if item != latest && item.get("primary").isTrue() && latest.get("primary").isTrue() {
			item.set("primary", boolean(false))
		}
	}
	return items
}

func (op operation) onSelected(items []*value) (*value, error) {
	selects := func(*value) bool { return true }
	if op.selection != nil {
		var err error
		if selects, err = new(filter).compile(op.selection, &op.attribute, false); err != nil {
			return nil, err
		}
	}
	if op.removes() && (op.sub == "" || op.sub == "value") {
		return list(slices.DeleteFunc(items, selects)...), nil
	}
	if !slices.ContainsFunc(items, selects) && !op.removes() { // Entra ID fills emails[type eq "work"].value that is not there yet
		item := object()
		if op.selection != nil && !describes(op.selection, item) {
			return nil, refuse.Input(noTarget, "no value of %s matches the path's filter; add one first", op.name)
		}
		item, err := op.conformComplex(item)
		if err != nil {
			return nil, err
		}
		items = append(items, item)
	}
	for _, item := range items {
		if !selects(item) {
			continue
		}
		if _, err := op.onItem(item); err != nil {
			return nil, err
		}
		withPrimary(items, item)
	}
	return list(items...), nil
}

// describes fills an item in from a filter, and reports whether the filter says no more than that.
func describes(selection syntax.Expression, item *value) bool {
	switch e := selection.(type) {
	case *syntax.AttributeExpression:
		item.set(e.AttributePath.AttributeName, literalOf(e))
		return e.Operator == syntax.EQ
	case *syntax.LogicalExpression:
		return e.Operator == syntax.AND && describes(e.Left, item) && describes(e.Right, item)
	}
	return false
}
