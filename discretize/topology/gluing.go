package topology

import (
	"slices"

	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/par"
)

// chunk is the number of simplices in one parallel task.
const chunk = 1 << 13

// What [Gluing.Across] returns where there is no single neighbour.
const (
	Free     = -1 // the facet lies in no other top simplex
	Branched = -2 // it lies in several others
)

// A Gluing tells how the top simplices of an n-dimensional complex meet.
//
// Corner s(n+1)+j is vertex j of top simplex s, and faces the facet that omits that vertex.
type Gluing struct {
	x      *simplicial.Complex
	width  int32 // n+1
	across []int32
	// branch is the lowest facet that lies in more than two top simplices, or −1.
	branch int
}

// Glue returns the gluing of x.
func Glue(x *simplicial.Complex) *Gluing {
	n := x.Dim()
	facets := x.Facets(n)
	g := &Gluing{x: x, width: int32(n + 1), across: huge.Make[int32](len(facets)), branch: -1}
	// For each facet: how many corners face it, up to 3, and the exclusive or of their numbers.
	count, corners := make([]uint8, x.Len(n-1)), huge.Make[int32](x.Len(n-1))
	for c, f := range facets {
		count[f] = min(count[f]+1, 3)
		corners[f] ^= int32(c)
	}
	g.branch = slices.Index(count, 3)
	par.Each(len(facets), 8*chunk, func(lo, hi int) {
		for c := lo; c < hi; c++ {
			switch f := facets[c]; count[f] {
			case 1:
				g.across[c] = Free
			case 2:
				g.across[c] = corners[f] ^ int32(c)
			default:
				g.across[c] = Branched
			}
		}
	})
	return g
}

// Across returns the other corner that faces the same facet, or [Free] or [Branched].
func (g *Gluing) Across(corner int32) int32 { return g.across[corner] }

// cross returns the top simplex beyond the facet that omits vertex j of s, or a
// negative number. turn is +1 if the two local orders are coherent, and −1 if not.
func (g *Gluing) cross(s, j int32) (neighbour int32, turn int8) {
	c := g.across[s*g.width+j]
	if c < 0 {
		return c, 0
	}
	neighbour = c / g.width
	return neighbour, int8((j+c-neighbour*g.width)&1*2 - 1)
}

// BoundaryFacets lists the facets that lie in exactly one top simplex.
func (g *Gluing) BoundaryFacets() (list []int32) {
	for c, f := range g.x.Facets(g.x.Dim()) {
		if g.across[c] == Free {
			list = append(list, f)
		}
	}
	return list
}

// Boundary tells for each k-simplex i, at [k][i], whether it lies in a boundary facet.
func (g *Gluing) Boundary() [][]bool {
	n := g.x.Dim()
	on := make([][]bool, n+1)
	for k := range on {
		on[k] = make([]bool, g.x.Len(k))
	}
	for _, f := range g.BoundaryFacets() {
		on[n-1][f] = true
	}
	for k := n - 1; k > 0; k-- {
		markFacets(g.x, k, on[k], on[k-1])
	}
	return on
}

// markFacets marks in lower the facets of the k-simplices that are marked in upper.
func markFacets(x *simplicial.Complex, k int, upper, lower []bool) {
	facets := x.Facets(k)
	for i, marked := range upper {
		if marked {
			for _, f := range facets[i*(k+1):][:k+1] {
				lower[f] = true
			}
		}
	}
}
