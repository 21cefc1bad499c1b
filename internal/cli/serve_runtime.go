package cli

import (
	"os"
	"runtime"
	"sync"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/garbage"
)

// tuneRuntime fits Go's runtime to a server, except where the operator has set its variables.
var tuneRuntime = sync.OnceFunc(func() {
	garbage.Pace(garbage.Quarter)
	hasQuota := runtime.GOMAXPROCS(0) < runtime.NumCPU() // which more threads would only use up sooner
	if os.Getenv("GOMAXPROCS") == "" && !hasQuota && runtime.NumCPU() < leastThreads {
		runtime.GOMAXPROCS(leastThreads)
	}
})

// leastThreads leaves one for checks beside a long read, a write and the collector. With fewer, a check waits out
// their time slices, where the operating system would have let it in at once.
const leastThreads = 4
