package huge

import (
	"context"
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

// A ledger lists arrays that are written once and never read again, and others that they may share memory with.
type ledger struct{ spent, kept []Span }

type ledgerKey struct{}

// Spend returns a context in which [Written] frees the parts of the spent arrays as they reach a file,
// so that the system can use the same pages for the file's cache. Their values are lost. Memory that
// two of the arrays share, or that one shares with a kept array, is left alone.
//
// The collector cannot do this: it frees only whole arrays, and only when nothing points to them.
func Spend(ctx context.Context, spent, kept []Span) context.Context {
	return context.WithValue(ctx, ledgerKey{}, ledger{spent, kept})
}

// Written tells that part of an array is now in a file. It does nothing unless the context spends that array.
func Written(ctx context.Context, part Span) {
	l, _ := ctx.Value(ledgerKey{}).(ledger)
	if overlaps(l.spent, part) == 1 && overlaps(l.kept, part) == 0 {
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
