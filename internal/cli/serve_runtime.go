package cli

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync"
)

// tuneRuntime fits Go's runtime to a server, except where the operator has set its variables.
var tuneRuntime = sync.OnceFunc(func() {
	if os.Getenv("GOGC") == "" {
		paceCollector(0)
	}
	hasQuota := runtime.GOMAXPROCS(0) < runtime.NumCPU() // which more threads would only use up sooner
	if os.Getenv("GOMAXPROCS") == "" && !hasQuota && runtime.NumCPU() < leastThreads {
		runtime.GOMAXPROCS(leastThreads)
	}
})

// leastThreads leaves one for checks beside a long read, a write and the collector. With fewer, a check waits out
// their time slices, where the operating system would have let it in at once.
const leastThreads = 4

// Nearly all of a server's heap is the state, which stays. So it collects after a quarter as much garbage, where Go's
// default would double its memory, and a small server waits for leastGarbage.
const (
	leastGarbage = 32 << 20
	leastPercent = 25
	mostPercent  = 800
)

func collectorPercent(live uint64) int {
	return int(min(max(100*leastGarbage/max(live, 1), leastPercent), mostPercent))
}

// paceCollector sets the percentage now, and again after each collection.
func paceCollector(last int) {
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	percent := collectorPercent(live[0].Value.Uint64())
	if percent != last {
		debug.SetGCPercent(percent)
	}
	runtime.AddCleanup(new([32]byte), paceCollector, percent)
}
