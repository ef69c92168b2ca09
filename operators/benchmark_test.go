package operators_test

import (
	"fmt"
	"sync"
	"testing"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/internal/par"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/operators"
)

// box has about a million tetrahedra. Its vertices are shuffled, since a mesh generator leaves them little order.
var box = sync.OnceValue(func() *simplicial.Complex {
	return must(discretize.Triangulate(shapes.Renumber(random.New(1), shapes.Box(55, 55, 55)))).Complex
})

// measure times an operator with and without its allocation. The bytes are those it must read or write once.
func measure(b *testing.B, name string, bytes int, allocating func(), into func() error) {
	b.Run(name+"/new", func(b *testing.B) {
		b.SetBytes(int64(bytes))
		for b.Loop() {
			allocating()
		}
	})
	b.Run(name+"/into", func(b *testing.B) {
		b.SetBytes(int64(bytes))
		for b.Loop() {
			if err := into(); err != nil {
				b.Fatal(err)
			}
		}
	})
}

// frontEdges counts the edges [01] of the k-simplices, which are sorted by them.
func frontEdges(x *simplicial.Complex, k int) (count int) {
	for s := range x.Len(k) {
		if s == 0 || x.Front(k, s, 1) != x.Front(k, s-1, 1) {
			count++
		}
	}
	return count
}

func BenchmarkD(b *testing.B) {
	x, rng := box(), random.New(1)
	for r := 1; r <= 4; r++ {
		e := random.Bundle[float64](rng, x, r)
		for k := range 3 {
			alpha, out := random.Cochain(rng, e, vector, k), random.Cochain(rng, e, vector, k+1)
			bytes := 8*(len(alpha.Values())+len(out.Values())+r*r*frontEdges(x, k+1)) + 4*len(x.Facets(k+1))
			measure(b, fmt.Sprintf("rank=%d/degree=%d", r, k), bytes, func() {
				d(alpha)
			}, func() error {
				return operators.DInto[float64](out, alpha)
			})
		}
	}
}

func BenchmarkCurvature(b *testing.B) {
	x, rng := box(), random.New(1)
	for r := 1; r <= 4; r++ {
		e := random.Bundle[float64](rng, x, r)
		b.Run(fmt.Sprintf("rank=%d", r), func(b *testing.B) {
			b.SetBytes(int64(8*r*r*(x.Len(1)+x.Len(2)) + 4*len(x.Facets(2))))
			for b.Loop() {
				operators.Curvature(e)
			}
		})
	}
}

// BenchmarkTriad gives the memory bandwidth to compare with, as a ← b + 3c on all cores.
func BenchmarkTriad(b *testing.B) {
	const n = 1 << 24
	rng := random.New(1)
	x, y, z := random.Values[float64](rng, n), random.Values[float64](rng, n), random.Values[float64](rng, n)
	b.SetBytes(3 * 8 * n)
	for b.Loop() {
		par.Each(n, 1<<16, func(lo, hi int) {
			x, y, z := x[lo:hi], y[lo:hi], z[lo:hi]
			for i := range x {
				x[i] = y[i] + 3*z[i]
			}
		})
	}
}
