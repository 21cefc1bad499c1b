package access

import (
	"iter"
	"slices"
)

// ordered is a sorted list in chunks, so that an insertion moves few items and a page is found by a search.
// Its methods take a place: a function that says whether an item is before it (negative), at it, or after it.
type ordered[T any] struct{ chunks [][]T }

const chunkSize = 256

// locate returns where the first item that is not before a place stands, or would.
func (o *ordered[T]) locate(place func(T) int) (chunk, index int, found bool) {
	if o.isEmpty() {
		return 0, 0, false
	}
	byLast := func(items []T, _ struct{}) int { return place(items[len(items)-1]) }
	chunk, _ = slices.BinarySearchFunc(o.chunks[:len(o.chunks)-1], struct{}{}, byLast)
	index, found = slices.BinarySearchFunc(o.chunks[chunk], struct{}{}, func(item T, _ struct{}) int { return place(item) })
	return chunk, index, found
}

// first returns the first item that is not before a place, if there is one.
func (o *ordered[T]) first(place func(T) int) (item T, there bool) {
	if chunk, index, _ := o.locate(place); chunk < len(o.chunks) && index < len(o.chunks[chunk]) {
		return o.chunks[chunk][index], true
	}
	return item, false
}

// at returns the item at a place, if there is one.
func (o *ordered[T]) at(place func(T) int) (item T, found bool) {
	if chunk, index, found := o.locate(place); found {
		return o.chunks[chunk][index], true
	}
	return item, false
}

// insert adds an item, unless its place is taken. It reports whether it did.
func (o *ordered[T]) insert(item T, place func(T) int) bool {
	if o.isEmpty() {
		o.chunks = [][]T{{item}}
		return true
	}
	chunk, index, taken := o.locate(place)
	if taken {
		return false
	}
	items := slices.Insert(o.chunks[chunk], index, item)
	o.chunks[chunk] = items
	if len(items) == chunkSize {
		o.chunks = slices.Replace(o.chunks, chunk, chunk+1, slices.Clone(items[:chunkSize/2]), slices.Clone(items[chunkSize/2:]))
	}
	return true
}

// extend adds sorted items that all come after those in the list.
func (o *ordered[T]) extend(sorted []T) {
	for chunk := range slices.Chunk(sorted, chunkSize/2) {
		o.chunks = append(o.chunks, slices.Clone(chunk))
	}
}

func (o *ordered[T]) isEmpty() bool { return len(o.chunks) == 0 }

// remove reports whether there was an item at the place.
func (o *ordered[T]) remove(place func(T) int) bool {
	chunk, index, found := o.locate(place)
	if !found {
		return false
	}
	o.chunks[chunk] = slices.Delete(o.chunks[chunk], index, index+1)
	if len(o.chunks[chunk]) == 0 {
		o.chunks = slices.Delete(o.chunks, chunk, chunk+1)
	}
	return true
}

// from yields the items that are not before a place.
func (o *ordered[T]) from(place func(T) int) iter.Seq[T] {
	return func(yield func(T) bool) {
		chunk, index, _ := o.locate(place)
		for _, items := range o.chunks[chunk:] {
			for _, item := range items[index:] {
				if !yield(item) {
					return
				}
			}
			index = 0
		}
	}
}

func (o *ordered[T]) all(yield func(T) bool) {
	for _, items := range o.chunks {
		for _, item := range items {
			if !yield(item) {
				return
			}
		}
	}
}

func (o *ordered[T]) count() (n int) {
	for _, items := range o.chunks {
		n += len(items)
	}
	return n
}

// Least collects the first few items of several sorted sequences, without repeats.
type Least[T any] struct {
	Size    int
	Compare func(a, b T) int
	Items   []T
}

// Add reads as much of a sequence as can be among the first.
func (l *Least[T]) Add(sorted iter.Seq[T]) {
	had := len(l.Items)
	for item := range sorted {
		isPast := had == l.Size && had > 0 && l.Compare(item, l.Items[had-1]) >= 0
		if isPast || len(l.Items)-had == l.Size {
			break
		}
		if last := len(l.Items) - 1; last < had || l.Compare(item, l.Items[last]) != 0 {
			l.push(item)
		}
	}
	if had > 0 && len(l.Items) > had {
		slices.SortFunc(l.Items, l.Compare)
		l.Items = slices.CompactFunc(l.Items, func(a, b T) bool { return l.Compare(a, b) == 0 })
		l.Items = l.Items[:min(len(l.Items), l.Size)]
	}
}

// push makes room for a whole page at once: on a large heap, the garbage of growing by steps costs more than the page.
func (l *Least[T]) push(item T) {
	const mostRoom = 1024
	if l.Items == nil {
		l.Items = make([]T, 0, min(l.Size, mostRoom))
	}
	l.Items = append(l.Items, item)
}

// Keep yields the items of a sequence that pass a test.
func Keep[T any](all iter.Seq[T], passes func(T) bool) iter.Seq[T] {
	return func(yield func(T) bool) {
		for item := range all {
			if passes(item) && !yield(item) {
				return
			}
		}
	}
}

// While yields the items of a sequence up to the first that fails a test.
func While[T any](all iter.Seq[T], passes func(T) bool) iter.Seq[T] {
	return func(yield func(T) bool) {
		for item := range all {
			if !passes(item) || !yield(item) {
				return
			}
		}
	}
}

// Take returns the first few items of a sequence.
func Take[T any](all iter.Seq[T], count int) (items []T) {
	for item := range all {
		if len(items) == count {
			break
		}
		items = append(items, item)
	}
	return items
}
