package vtu

import (
	"bytes"
	"compress/zlib"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/stage"
	"github.com/dvb/dvb/internal/codec/vtkcell"
	"github.com/dvb/dvb/internal/testing/testenv"
)

func block[T int32 | float64](n int, value func(i int) T) ([]byte, vtkcell.Scalar) {
	values := make([]T, n)
	for i := range values {
		values[i] = value(i)
	}
	a := vtkcell.NewArray("", 1, values)
	raw := make([]byte, n*a.Type.Size())
	a.Put(raw, 0)
	return raw, a.Type
}

// ratio compresses a block, checks it with the standard library, and returns the part of its size that is left.
func ratio(t *testing.T, c *compressor) func([]byte, vtkcell.Scalar) float64 {
	return func(raw []byte, scalar vtkcell.Scalar) float64 {
		t.Helper()
		stream := bytes.NewReader(c.compress(raw, scalar))
		back, err := io.ReadAll(testenv.Must(zlib.NewReader(stream)))
		if err != nil || !bytes.Equal(back, raw) || stream.Len() > 0 {
			t.Fatalf("%d bytes come back as %d others, with %d unread: %v", len(raw), len(back), stream.Len(), err)
		}
		return float64(stream.Size()) / float64(len(raw))
	}
}

func TestEachKindOfBlockShrinksAsItCan(t *testing.T) {
	rng, left := rand.New(rand.NewPCG(3, 4)), ratio(t, newCompressor())
	const n = blockSize / 8
	for name, c := range map[string]struct{ got, most float64 }{
		"constant":        {left(block(n, func(int) int32 { return 7 })), 0.01},
		"offsets":         {left(block(n, func(i int) int32 { return int32(4 * i) })), 0.4},
		"scattered nodes": {left(block(n, func(int) int32 { return rng.Int32N(200000) })), 0.8},
		"random integers": {left(block(n, func(int) int32 { return int32(rng.Uint32()) })), 1.001},
		"random floats":   {left(block(n, func(int) float64 { return rng.Float64() })), 1.001},
		"repeated floats": {left(block(n, func(i int) float64 { return float64(i%50) / 7 })), 0.02},
	} {
		if c.got > c.most {
			t.Errorf("%s: %.4f of the size is left, not %v", name, c.got, c.most)
		}
	}
}

// Periods from 1 to past the window meet every distance code, and the lengths end on every bit of a byte.
func TestIndexCoderAgainstZlib(t *testing.T) {
	rng, left := rand.New(rand.NewPCG(5, 6)), ratio(t, newCompressor())
	periods := []int{window - 1, window, window + 1}
	for p := 1; p < window; p += 1 + p/8 {
		periods = append(periods, p)
	}
	for _, period := range periods {
		got := left(block(6*window+period, func(i int) int32 { return int32(i%period)<<8 - rng.Int32N(256) }))
		if period <= window/2 && got > 0.95 {
			t.Errorf("period %d: %.2f of the size is left", period, got)
		}
	}
}

// scattered returns tetrahedra on points drawn at random, which compress no better than a mesher's.
func scattered(cells int) *mesh.Mesh {
	rng, m := rand.New(rand.NewPCG(7, 8)), &mesh.Mesh{}
	n := int32(cells / 6)
	for range 3 * n {
		m.Points = append(m.Points, rng.Float64())
	}
	for c := range cells {
		m.AddCell(mesh.Tetra, rng.Int32N(n), rng.Int32N(n), rng.Int32N(n), rng.Int32N(n))
		m.CellIDs, m.Entities = append(m.CellIDs, int64(c+1)), append(m.Entities, 1)
	}
	return m
}

func write(t testing.TB, path string, m *mesh.Mesh) {
	t.Helper()
	if err := stage.Run(t.Context(), func(set *stage.Set) error {
		_, err := Write(t.Context(), set, path, m, Options{})
		return err
	}); err != nil {
		t.Fatal(err)
	}
}

func TestOutputIsTheSameOnAnyNumberOfThreads(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	// The offsets end exactly where a block does.
	m, path := scattered(2*blockSize/4), filepath.Join(t.TempDir(), "a.vtu")
	m.Groups = []mesh.Group{{Name: "ends", Dimension: 3, Tag: 1, Cells: []int32{0, int32(m.NumCells() - 1)}}}
	var files [][]byte
	for _, threads := range []int{1, 2, 7} {
		runtime.GOMAXPROCS(threads)
		write(t, path, m)
		files = append(files, testenv.Must(os.ReadFile(path)))
		if !bytes.Equal(files[0], files[len(files)-1]) {
			t.Errorf("%d threads write another file than one", threads)
		}
	}
	back := testenv.Must(formats.Read(path))
	if !slices.Equal(back.Points, m.Points) || !slices.Equal(back.Nodes, m.Nodes) ||
		!slices.Equal(back.Groups[0].Cells, m.Groups[0].Cells) {
		t.Error("another mesh is read back")
	}
}

type writerFunc func() error

func (f writerFunc) WriteAt(p []byte, _ int64) (int, error) { return len(p), f() }

func TestAFullDiskOrCancellingStopsEveryThread(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	g, _ := newGrid(scattered(blockSize/2), Options{})
	full := errors.New("no space left")
	for limit := range int32(12) {
		for _, want := range []error{full, context.Canceled} {
			ctx, cancel := context.WithCancel(t.Context())
			var writes atomic.Int32
			err := g.writeAppended(ctx, writerFunc(func() error {
				if writes.Add(1) <= limit {
					return nil
				} else if errors.Is(want, full) {
					return full
				}
				cancel()
				return nil
			}))
			cancel()
			if !errors.Is(err, want) {
				t.Errorf("after %d writes: got %v, want %v", limit, err, want)
			}
		}
	}
}

func BenchmarkWrite(b *testing.B) {
	for _, cells := range []int{1e6, 1e7} {
		b.Run(fmt.Sprint(cells), func(b *testing.B) {
			m, path := scattered(cells), filepath.Join(b.TempDir(), "a.vtu")
			b.ReportAllocs()
			for b.Loop() {
				write(b, path, m)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*cells), "ns/cell")
			b.ReportMetric(float64(testenv.Must(os.Stat(path)).Size())/float64(cells), "B/cell")
		})
	}
}
