// Package par runs loops on all cores. Work is cut into chunks of a fixed size,
// so results and errors do not depend on the number of threads.
package par

import (
	"context"
	"runtime"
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
	chunks := Chunks(n, size)
	var (
		next    atomic.Int64
		mu      sync.Mutex
		failed  = chunks
		failure error
	)
	work := func() {
		body := start()
		for c := int(next.Add(1)) - 1; c < chunks; c = int(next.Add(1)) - 1 {
			err := ctx.Err()
			if err == nil {
				err = body(c*size, min(n, (c+1)*size))
			}
			if err != nil {
				// Every lower chunk has been taken already, and runs to its end.
				next.Store(int64(chunks))
				mu.Lock()
				if c < failed {
					failed, failure = c, err
				}
				mu.Unlock()
				return
			}
		}
	}
	var wg sync.WaitGroup
	for range min(chunks, runtime.GOMAXPROCS(0)) - 1 {
		wg.Go(work)
	}
	if chunks > 0 {
		work()
	}
	wg.Wait()
	return failure
}
