package stage

import "sync"

// live counts the sets that may hold temporary files.
var live = struct {
	*sync.Cond
	count int
}{Cond: sync.NewCond(new(sync.Mutex))}

func addLive(n int) {
	live.L.Lock()
	defer live.L.Unlock()
	live.count += n
	live.Broadcast()
}

// WhenClean calls f once no set holds a temporary file, and starts no set meanwhile. So f may end the process.
func WhenClean(f func()) {
	live.L.Lock()
	defer live.L.Unlock()
	for live.count > 0 {
		live.Wait()
	}
	f()
}
