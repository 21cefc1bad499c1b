package cli

import "testing"

func TestTheCollectorLeavesAQuarterOfTheHeapOr32MB(t *testing.T) {
	const mb = 1 << 20
	for live, want := range map[uint64]int{0: 800, 2 * mb: 800, 16 * mb: 200, 64 * mb: 50, 128 * mb: 25, 1280 * mb: 25} {
		if got := collectorPercent(live); got != want {
			t.Errorf("with %d MB live it waits for %d%%, not %d%%", live/mb, got, want)
		}
	}
}
