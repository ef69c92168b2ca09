// Package huge allocates the arrays whose size grows with the mesh.
//
// Filling a large array costs a page fault every 4 KiB, and reading it at random
// misses the TLB. Where the system gives huge pages only on request, Make asks for them.
package huge

import (
	"slices"
	"unsafe"
)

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

// Equal reports whether two arrays are equal. It does not read memory that both share.
func Equal[E comparable](a, b []E) bool {
	return len(a) == len(b) && (len(a) == 0 || &a[0] == &b[0] || slices.Equal(a, b))
}
