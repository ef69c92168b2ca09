package assemble

import "github.com/dvb/dvb/internal/huge"

// Grow makes room for n more entries in an array of the mesh. Unlike slices.Grow it leaves the new pages untouched.
func Grow[T any](list []T, n int) []T {
	if len(list)+n <= cap(list) {
		return list
	}
	return append(huge.Make[T](len(list) + max(n, len(list)/4))[:0], list...)
}
