package garbage

import "testing"

func TestTheCollectorWaitsForAShareOfTheHeapOr32MB(t *testing.T) {
	const mb = 1 << 20
	for live, want := range map[uint64][2]int{0: {800, 800}, 2 * mb: {800, 800}, 16 * mb: {200, 200}, 64 * mb: {50, 100}, 128 * mb: {25, 100}, 1280 * mb: {25, 100}} {
		if got := [2]int{Quarter.forHeap(live), Double.forHeap(live)}; got != want {
			t.Errorf("with %d MB live it waits for %d percent, not %d", live/mb, got, want)
		}
	}
}
