// Package progress carries a progress display through a context, so that long
// loops can report without knowing whether anyone watches.
package progress

import "context"

// A Meter follows one task. Add may be called from several goroutines.
type Meter interface {
	Add(n int)
	Done()
}

// A Display starts a Meter for a task of the given size.
type Display func(label string, total int) Meter

type key struct{}

// With returns a context whose tasks are shown on d.
func With(ctx context.Context, d Display) context.Context {
	return context.WithValue(ctx, key{}, d)
}

// Start begins a task on the context's display, if it has one.
func Start(ctx context.Context, label string, total int) Meter {
	if d, ok := ctx.Value(key{}).(Display); ok {
		return d(label, total)
	}
	return silent{}
}

type silent struct{}

func (silent) Add(int) {}
func (silent) Done()   {}
