package simplicial

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/par"
)

// originChunk is the number of origins that one task handles.
const originChunk = 1 << 10

// faces builds level k from the rows given for it and the facets of level k+1.
//
// Candidates are bucketed on their origin. All facets of a (k+1)-simplex but one
// share its origin, so they lie together already; only facet 0 is scattered.
type faces struct {
	k, vertices int
	given       []int32
	index       []int32 // result: the simplex of each given row
	upper       level   // result: its facets

	byOrigin, bySecond buckets
}

// buckets lists the rows whose chosen column is v at items[start[v]:start[v+1]].
type buckets struct{ start, items []int32 }

// bucket is a counting sort. Its two halves of the rows count and place on a core each.
func bucket(vertices int, rows []int32, width, column int) buckets {
	n := len(rows) / width
	half := max(n-n/2, 1<<14)
	next := [2][]int32{make([]int32, vertices), make([]int32, vertices)}
	par.Each(n, half, func(lo, hi int) {
		count := next[lo/half]
		for i := lo; i < hi; i++ {
			count[rows[i*width+column]]++
		}
	})
	b := buckets{make([]int32, vertices+1), huge.Make[int32](n)}
	for v := range vertices {
		b.start[v+1] = b.start[v] + next[0][v] + next[1][v]
		next[0][v], next[1][v] = b.start[v], b.start[v]+next[0][v]
	}
	par.Each(n, half, func(lo, hi int) {
		place := next[lo/half]
		for i := lo; i < hi; i++ {
			v := rows[i*width+column]
			b.items[place[v]] = int32(i)
			place[v]++
		}
	})
	return b
}

func (b buckets) of(v int) []int32 { return b.items[b.start[v]:b.start[v+1]] }

// cofaces returns the range of (k+1)-simplices with origin v.
func (f *faces) cofaces(v int) (lo, hi int) {
	if f.upper.start == nil {
		return 0, 0
	}
	return int(f.upper.start[v]), int(f.upper.start[v+1])
}

func (f *faces) build() (level, error) {
	k := f.k
	f.byOrigin = bucket(f.vertices, f.given, k+1, 0)
	f.bySecond = bucket(f.vertices, f.upper.rows, k+2, 1)

	// Each chunk numbers its simplices from 0; they are shifted once all counts are known.
	chunks := make([][]int32, par.Chunks(f.vertices, originChunk))
	start := huge.Make[int32](f.vertices + 1)
	_ = par.Workers(context.Background(), f.vertices, originChunk, func() func(lo, hi int) error {
		r := ranker{faces: f, width: uint(bits.Len(uint(f.vertices)))}
		return func(lo, hi int) error {
			r.start(lo, hi)
			for v := lo; v < hi; v++ {
				start[v] = int32(len(r.rows) / (k + 1))
				f.scatter(v, r.rank(v))
			}
			chunks[lo/originChunk] = slices.Clone(r.rows)
			return nil
		}
	})
	base, n := make([]int32, len(chunks)), 0
	for c, rows := range chunks {
		base[c] = int32(n / (k + 1))
		n += len(rows)
		if n > math.MaxInt32 {
			return level{}, errTooMany(k)
		}
	}
	rows := huge.Make[int32](n)
	start[f.vertices] = int32(n / (k + 1))
	par.Each(f.vertices, originChunk, func(lo, hi int) {
		c := lo / originChunk
		copy(rows[int(base[c])*(k+1):], chunks[c])
		f.shift(lo, hi, base, start)
	})
	par.Each(len(f.index), 1<<16, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			f.index[i] += base[f.given[i*(k+1)]/originChunk]
		}
	})
	return level{rows: rows, start: start}, nil
}

// scatter records the simplex of each candidate, in the order of [ranker.rank].
func (f *faces) scatter(v int, simplex []int32) {
	k, n := f.k, 0
	for _, i := range f.byOrigin.of(v) {
		f.index[i] = simplex[n]
		n++
	}
	for _, i := range f.bySecond.of(v) {
		f.upper.facets[int(i)*(k+2)] = simplex[n]
		n++
	}
	lo, hi := f.cofaces(v)
	for i := lo; i < hi; i++ {
		for j := 1; j < k+2; j++ {
			f.upper.facets[i*(k+2)+j] = simplex[n]
			n++
		}
	}
}

// shift turns chunk-local numbers into global ones, for the origins of one chunk.
func (f *faces) shift(lo, hi int, base, start []int32) {
	own, width := base[lo/originChunk], f.k+2
	for v := lo; v < hi; v++ {
		start[v] += own
	}
	first, _ := f.cofaces(lo)
	_, last := f.cofaces(hi - 1)
	for i := first * width; i < last*width; i += width {
		f.upper.facets[i] += base[f.upper.rows[i+1]/originChunk]
		for j := 1; j < width; j++ {
			f.upper.facets[i+j] += own
		}
	}
}
