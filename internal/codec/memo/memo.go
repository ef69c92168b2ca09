// Package memo lets one step of a series leave its work to the next, through calls that know of no series.
package memo

import (
	"context"
	"slices"
)

// A Memo holds what the latest step made, by name. It is not safe for concurrent use.
type Memo map[string]any

type key struct{}

// With returns a context that carries a new, empty memo.
func With(ctx context.Context) context.Context { return context.WithValue(ctx, key{}, Memo{}) }

// From returns the memo that a context carries, or nil.
func From(ctx context.Context) Memo {
	m, _ := ctx.Value(key{}).(Memo)
	return m
}

// Same reports whether two lists are equal. It does not read an array that both share.
func Same[E comparable](a, b []E) bool {
	return len(a) == len(b) && (len(a) == 0 || &a[0] == &b[0] || slices.Equal(a, b))
}
