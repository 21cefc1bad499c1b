// Package garbage paces Go's collector by the live heap.
package garbage

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// Percent is by how much a large heap may grow between two collections.
type Percent int

const (
	// Quarter suits a heap that nearly all stays, whose memory Go's default would double.
	Quarter Percent = 25
	// Double is Go's default.
	Double Percent = 100
)

// A small heap waits for leastGarbage, where Go's default would collect every few milliseconds.
const (
	leastGarbage = 32 << 20
	mostPercent  = 800 // which scales Go's least heap of 4 MB to that
)

// Pace sets the pace for the rest of the process, unless GOGC is set. Call it once.
func Pace(growth Percent) {
	if os.Getenv("GOGC") == "" {
		growth.repace(0)
	}
}

func (p Percent) forHeap(live uint64) int {
	return int(min(max(100*leastGarbage/max(live, 1), uint64(p)), mostPercent))
}

// repace sets the percentage now, and again after each collection.
func (p Percent) repace(last int) {
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	percent := p.forHeap(live[0].Value.Uint64())
	if percent != last {
		debug.SetGCPercent(percent)
	}
	runtime.AddCleanup(new([32]byte), p.repace, percent)
}
