package access

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestAnOrderedListAgreesWithASortedSlice(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var list ordered[int]
	var want []int
	for step := range 20_000 {
		n := random.IntN(3000)
		place := func(item int) int { return cmp.Compare(item, n) }
		i, there := slices.BinarySearch(want, n)
		if got := Take(list.from(place), 3); !slices.Equal(got, want[i:min(i+3, len(want))]) {
			t.Fatalf("from %d: %v", n, got)
		}
		switch growing := step < 8000; {
		case growing && list.insert(n, place) == there, !growing && list.remove(place) != there:
			t.Fatalf("%d is there: %v", n, there)
		case growing && !there:
			want = slices.Insert(want, i, n)
		case !growing && there:
			want = slices.Delete(want, i, i+1)
		}
	}
	if !slices.Equal(slices.Collect(list.all), want) || list.count() != len(want) {
		t.Error("they differ at the end")
	}
}
