package huge

import (
	"runtime"
	"runtime/metrics"
	"sync"
)

// A Collector frees the arrays of one time step before the next makes its own. Left alone, the runtime would wait
// until the heap had doubled. The zero value is ready.
type Collector struct {
	// allocated is the process's count of bytes at the last collection, or 0 before the first step.
	allocated uint64
	mu        sync.Mutex
}

// BetweenSteps collects garbage, if the steps since the last time have made enough to be worth it.
func (c *Collector) BetweenSteps() {
	const least = 32 << 20
	c.mu.Lock()
	defer c.mu.Unlock()
	samples := []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}, {Name: "/gc/scan/heap:bytes"}}
	metrics.Read(samples)
	allocated, scanned := samples[0].Value.Uint64(), samples[1].Value.Uint64()
	// A collection takes as long as the memory that holds pointers, which the arrays do not.
	if c.allocated > 0 && allocated-c.allocated < max(least, 8*scanned) {
		return
	}
	if c.allocated > 0 {
		runtime.GC()
	}
	c.allocated = max(allocated, 1)
}
