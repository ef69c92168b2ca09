package par_test

import (
	"errors"
	"fmt"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/dvb/dvb/internal/par"
)

func TestTheLowestChunkGivesTheError(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	for range 50 {
		err := par.For(t.Context(), 1000, 7, func(lo, _ int) error {
			if lo >= 300 {
				return fmt.Errorf("at %d", lo)
			}
			return nil
		})
		if err == nil || err.Error() != "at 301" {
			t.Fatalf("the error is %v, want that of the chunk at 301", err)
		}
	}
}

// ending runs a loop on four workers, and has the one that holds the given chunk call end.
// It tells how the caller's goroutine ended, and how many bodies were still running by then.
func ending(chunk int, end func()) (recovered any, returned bool, running int32) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	var started, caller sync.WaitGroup
	var bodies atomic.Int32
	started.Add(4)
	caller.Go(func() {
		defer func() { recovered, running = recover(), bodies.Load() }()
		par.Each(4, 1, func(lo, _ int) {
			bodies.Add(1)
			defer bodies.Add(-1)
			started.Done()
			started.Wait()
			if lo == chunk {
				end()
			}
		})
		returned = true
	})
	caller.Wait()
	return recovered, returned, running
}

func TestAPanicReachesTheCaller(t *testing.T) {
	thrown := errors.New("thrown")
	for chunk := range 4 {
		recovered, _, running := ending(chunk, func() { panic(thrown) })
		if recovered != any(thrown) || running != 0 {
			t.Errorf("chunk %d: recovered %v, with %d bodies running", chunk, recovered, running)
		}
		recovered, _, _ = ending(chunk, func() { _ = make([]int, chunk)[chunk] })
		if fault, ok := recovered.(runtime.Error); !ok || !strings.Contains(fault.Error(), "out of range") {
			t.Errorf("chunk %d: recovered %v, want a runtime error", chunk, recovered)
		}
		recovered, returned, _ := ending(chunk, runtime.Goexit)
		if recovered != nil || returned {
			t.Errorf("chunk %d: the caller went on after Goexit, or recovered %v", chunk, recovered)
		}
	}
}
