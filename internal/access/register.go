package access

import (
	"cmp"
	"slices"
)

// Handle is something by which a directory finds one of its users or groups.
type Handle struct {
	By   HandleKind
	Text string
}

// HandleKind says which attribute a handle is.
type HandleKind uint8

// The kinds of handle.
const (
	ByID HandleKind = iota
	ByName
	ByExternalID
	ByEmail
	BySubject
)

func (h Handle) folded() Handle {
	if h.By == ByName || h.By == ByEmail {
		h.Text = FoldName(h.Text)
	}
	return h
}

// Entry is a user or a group of a directory.
type Entry interface {
	*DirectoryUser | *DirectoryGroup
	serial() int64
	handles() []Handle
}

// Register keeps a directory's users, or its groups, in the order in which they were made.
type Register[T Entry] struct {
	order    []T
	byHandle map[Handle][]T
}

// All returns the entries in order. The slice is good only until the state changes.
func (r *Register[T]) All() []T { return r.order }

// Find returns the entries that have a handle, in order.
func (r *Register[T]) Find(h Handle) []T {
	return slices.SortedFunc(slices.Values(r.byHandle[h.folded()]), bySerial)
}

// One returns the entry that has a handle which no two share, or nil.
func (r *Register[T]) One(by HandleKind, text string) T {
	if found := r.byHandle[Handle{by, text}.folded()]; len(found) > 0 {
		return found[0]
	}
	return nil
}

// NextSerial is the place of the next entry.
func (r *Register[T]) NextSerial() int64 {
	if len(r.order) == 0 {
		return 1
	}
	return r.order[len(r.order)-1].serial() + 1
}

func bySerial[T Entry](a, b T) int { return cmp.Compare(a.serial(), b.serial()) }

func (r *Register[T]) put(entry T) {
	i, replaces := slices.BinarySearchFunc(r.order, entry, bySerial)
	if replaces {
		r.forget(r.order[i])
		r.order[i] = entry
	} else {
		r.order = slices.Insert(r.order, i, entry)
	}
	if r.byHandle == nil {
		r.byHandle = map[Handle][]T{}
	}
	for _, h := range entry.handles() {
		if h = h.folded(); h.Text != "" && !slices.Contains(r.byHandle[h], entry) {
			r.byHandle[h] = append(r.byHandle[h], entry)
		}
	}
}

// remove reports whether the entry was there.
func (r *Register[T]) remove(entry T) bool {
	i, there := slices.BinarySearchFunc(r.order, entry, bySerial)
	if there {
		r.forget(r.order[i])
		r.order = slices.Delete(r.order, i, i+1)
	}
	return there
}

func (r *Register[T]) forget(entry T) {
	for _, h := range entry.handles() {
		h = h.folded()
		r.byHandle[h] = slices.DeleteFunc(r.byHandle[h], func(other T) bool { return other == entry })
		if len(r.byHandle[h]) == 0 {
			delete(r.byHandle, h)
		}
	}
}
