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

func bucket(vertices int, rows []int32, width, column int) buckets {
	start := huge.Make[int32](vertices + 2)
	for i := column; i < len(rows); i += width {
		start[rows[i]+2]++
	}
	for v := range vertices {
		start[v+2] += start[v+1]
	}
	items := huge.Make[int32](len(rows) / width)
	for i := range items {
		next := &start[rows[i*width+column]+1]
		items[*next] = int32(i)
		*next++
	}
	return buckets{start, items}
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
		r := ranker{k: k, width: bits.Len(uint(f.vertices))}
		return func(lo, hi int) error {
			r.rows = r.rows[:0]
			for v := lo; v < hi; v++ {
				start[v] = int32(len(r.rows) / (k + 1))
				f.gather(v, &r)
				f.scatter(v, r.rank(int32(v)))
			}
			chunks[lo/originChunk] = slices.Clone(r.rows)
			return nil
		}
	})
	base, n := make([]int32, len(chunks)), 0
	for c, rows := range chunks {
		base[c] = int32(n / (k + 1))
		if n += len(rows); n > math.MaxInt32 {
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

// gather hands r the vertices after the origin of every candidate with origin v.
func (f *faces) gather(v int, r *ranker) {
	k := f.k
	own, incoming := f.byOrigin.of(v), f.bySecond.of(v)
	lo, hi := f.cofaces(v)
	tails := r.reserve(len(own) + len(incoming) + (hi-lo)*(k+1))
	n := 0
	for _, i := range own {
		for _, u := range f.given[int(i)*(k+1)+1:][:k] {
			tails[n] = u
			n++
		}
	}
	for _, i := range incoming {
		for _, u := range f.upper.rows[int(i)*(k+2)+2:][:k] {
			tails[n] = u
			n++
		}
	}
	for i := lo; i < hi; i++ {
		tail := f.upper.rows[i*(k+2)+1:][:k+1]
		for omit := range tail {
			for j, u := range tail {
				if j != omit {
					tails[n] = u
					n++
				}
			}
		}
	}
}

// scatter records the simplex of each candidate, in the order of gather.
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
