// Package deck holds what the files of solvers have in common: long tables of numbers as text, names from a small
// alphabet, and node orders.
package deck

import (
	"context"
	"io"
	"sync"

	"github.com/dvb/dvb/internal/par"
)

// rowChunk is the number of rows that are formatted and written together. It is a multiple of any likely number of
// entries on a line.
const rowChunk = 8 * 3 * 5 * 32

// Rows writes n rows in order. format appends the rows [lo, hi) to a buffer, and is called from several goroutines.
func Rows(ctx context.Context, w io.Writer, n int, format func(buffer []byte, lo, hi int) []byte) error {
	var (
		turn    = sync.NewCond(new(sync.Mutex))
		written int
		failure error
	)
	// Each chunk waits for the one before it, so none may be passed over: the context is looked at in turn.
	return par.Workers(context.Background(), n, rowChunk, func() func(lo, hi int) error {
		var buffer []byte
		return func(lo, hi int) error {
			buffer = format(buffer[:0], lo, hi)
			turn.L.Lock()
			defer turn.L.Unlock()
			defer turn.Broadcast()
			for written < lo {
				turn.Wait()
			}
			written = hi
			if failure == nil {
				failure = ctx.Err()
			}
			if failure == nil {
				_, failure = w.Write(buffer)
			}
			return failure
		}
	})
}
