// Package huge allocates the arrays whose size grows with the mesh.
//
// Filling a large array costs a page fault every 4 KiB, and reading it at random
// misses the TLB. Where the system gives huge pages only on request, Make asks for them.
package huge

import "unsafe"

// threshold is the size from which an array is sure to hold a whole huge page.
const threshold = 4 << 20

// Make returns a zeroed slice of length n.
func Make[V any](n int) []V {
	s := make([]V, n)
	size := uintptr(n) * unsafe.Sizeof(*new(V))
	if size >= threshold {
		advise(unsafe.Slice((*byte)(unsafe.Pointer(&s[0])), size))
	}
	return s
}
