// Package par runs loops on all cores. Work is cut into chunks of a fixed size,
// so results and errors do not depend on the number of threads.
//
// A body that panics, or ends its goroutine, stops the loop. When the other
// workers have stopped, the same happens on the goroutine that called the loop.
package par

import (
	"context"
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
)

// Chunks returns the number of chunks that cover n items. The chunk that starts at lo is number lo/size.
func Chunks(n, size int) int { return (n + size - 1) / size }

// Each calls body on every chunk [lo, hi) of [0, n). It suits loops that are short and cannot fail.
func Each(n, size int, body func(lo, hi int)) {
	_ = For(context.Background(), n, size, func(lo, hi int) error {
		body(lo, hi)
		return nil
	})
}

// For calls body on every chunk [lo, hi) of [0, n), and returns the error of the lowest chunk that fails.
func For(ctx context.Context, n, size int, body func(lo, hi int) error) error {
	return Workers(ctx, n, size, func() func(lo, hi int) error { return body })
}

// Workers is For with scratch space: each goroutine calls start once to get its own body.
func Workers(ctx context.Context, n, size int, start func() func(lo, hi int) error) error {
	l := &loop{n: n, size: size, chunks: Chunks(n, size)}
	if l.chunks <= 0 {
		return nil
	}
	for range min(l.chunks, runtime.GOMAXPROCS(0)) - 1 {
		l.helpers.Go(func() { l.help(ctx, start) })
	}
	func() {
		// No helper outlives the call, even if this goroutine panics.
		defer l.helpers.Wait()
		defer l.stop()
		l.work(ctx, start())
	}()
	if l.abort != nil {
		l.abort()
	}
	return l.failure
}

// A loop is what the workers of one call share.
type loop struct {
	n, size, chunks int
	next            atomic.Int64 // the lowest chunk that no worker has taken
	helpers         sync.WaitGroup

	mu      sync.Mutex
	failure error
	failed  int    // the chunk of failure
	abort   func() // ends the calling goroutine in the way that a helper ended
}

// stop hands out no more chunks. Those that have been taken run to their end.
func (l *loop) stop() { l.next.Store(int64(l.chunks)) }

// work takes chunks in order until none is left or one fails.
func (l *loop) work(ctx context.Context, body func(lo, hi int) error) {
	for {
		c := int(l.next.Add(1)) - 1
		if c >= l.chunks {
			return
		}
		err := ctx.Err()
		if err == nil {
			err = body(c*l.size, min(l.n, (c+1)*l.size))
		}
		if err != nil {
			l.fail(c, err)
			return
		}
	}
}

func (l *loop) fail(chunk int, err error) {
	l.stop()
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.failure == nil || chunk < l.failed {
		l.failed, l.failure = chunk, err
	}
}

// help is work on a goroutine that the caller did not start, and so cannot recover on.
func (l *loop) help(ctx context.Context, start func() func(lo, hi int) error) {
	returned := false
	defer func() {
		if returned {
			return
		}
		l.stop()
		value := recover()
		if fault, ok := value.(runtime.Error); ok {
			value = tracedError{fault, debug.Stack()}
		}
		l.mu.Lock()
		defer l.mu.Unlock()
		l.abort = runtime.Goexit
		if value != nil {
			l.abort = func() { panic(value) }
		}
	}()
	l.work(ctx, start())
	returned = true
}

// A tracedError is a [runtime.Error] with the stack where it arose, as its text alone does not tell the place.
type tracedError struct {
	fault runtime.Error
	stack []byte
}

func (e tracedError) Error() string { return fmt.Sprintf("%v\n\n%s", e.fault, e.stack) }
func (e tracedError) Unwrap() error { return e.fault }
func (tracedError) RuntimeError()   {}
