package huge

import (
	"unsafe"
)

// A Span is the memory of an array of numbers.
type Span []byte

// SpanOf returns the memory of values.
func SpanOf[V int32 | float64 | complex128](values []V) Span {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*int(unsafe.Sizeof(*new(V))))
}

func (s Span) bounds() (start, end uintptr) {
	start = uintptr(unsafe.Pointer(unsafe.SliceData(s)))
	return start, start + uintptr(len(s))
}

// Disposable lists arrays whose memory may go back to the system piece by piece, as it reaches a file, so that the
// same pages can serve as the file's cache. The collector cannot do this: it frees only whole arrays, and only when
// nothing points to them. The zero value frees nothing.
type Disposable struct {
	Arrays []Span
	// Kept lists arrays that are still needed, and may share memory with the others.
	Kept []Span
}

// Release frees part of one of the arrays, whose values are then lost. It leaves alone any other
// memory, and memory that two of the arrays share, or that one shares with a kept array.
func (d Disposable) Release(part Span) {
	if overlaps(d.Arrays, part) == 1 && overlaps(d.Kept, part) == 0 {
		release(part)
	}
}

// overlaps counts the arrays that share memory with part.
func overlaps(arrays []Span, part Span) (count int) {
	from, to := part.bounds()
	for _, a := range arrays {
		start, end := a.bounds()
		if max(start, from) < min(end, to) {
			count++
		}
	}
	return count
}
