package topology

import (
	"slices"
	"sync/atomic"

	"github.com/dvb/dvb/internal/par"
)

// Orient gives each top simplex a sign, relative to its local order, and reports
// whether the signs are coherent: no facet lies in more than two top simplices,
// and two neighbours induce opposite orientations on the facet they share.
//
// Of the two orientations of a piece it takes the one that agrees with most of
// source, which has a sign for each top simplex or is nil. Where no coherent
// orientation exists, the signs are coherent except along some cuts. If source
// is not ±1 for each top simplex, there are no signs.
func (g *Gluing) Orient(source []int8) (signs []int8, coherent bool) {
	n := g.x.Dim()
	if source == nil {
		source = slices.Repeat([]int8{1}, g.x.Len(n))
	}
	if !g.areSigns(source) {
		return nil, false
	}
	if n == 0 || g.coherent(source) {
		return slices.Clone(source), g.branch < 0
	}
	signs, coherent = make([]int8, len(source)), g.branch < 0
	piece := make([]int32, 0, len(source))
	for seed := range signs {
		if signs[seed] != 0 {
			continue
		}
		signs[seed], piece = source[seed], append(piece[:0], int32(seed))
		votes := 0
		for next := 0; next < len(piece); next++ {
			s := piece[next]
			votes += int(signs[s] * source[s])
			for j := range g.width {
				switch t, turn := g.cross(s, j); {
				case t < 0:
				case signs[t] == 0:
					signs[t], piece = turn*signs[s], append(piece, t)
				case signs[t] != turn*signs[s]:
					coherent = false
				}
			}
		}
		if votes < 0 {
			for _, s := range piece {
				signs[s] = -signs[s]
			}
		}
	}
	return signs, coherent
}

// areSigns reports whether there is +1 or −1 for each top simplex.
func (g *Gluing) areSigns(signs []int8) bool {
	other := func(sign int8) bool { return sign != 1 && sign != -1 }
	return len(signs) == g.x.Len(g.x.Dim()) && !slices.ContainsFunc(signs, other)
}

// coherent reports whether the signs agree across every facet of two top simplices.
func (g *Gluing) coherent(signs []int8) bool {
	var clash atomic.Bool
	par.Each(len(signs), chunk, func(lo, hi int) {
		for s := int32(lo); s < int32(hi) && !clash.Load(); s++ {
			for j := range g.width {
				if t, turn := g.cross(s, j); t >= 0 && signs[t] != turn*signs[s] {
					clash.Store(true)
				}
			}
		}
	})
	return !clash.Load()
}

// OrientStars orients the star of each vertex of a manifold, which is possible
// even where the whole has no orientation. It returns a sign for each corner:
// that of its top simplex in the star of its vertex. If signs, from
// [Gluing.Orient], are coherent, then all stars follow them. It returns nil
// if they are not ±1 for each top simplex, or if there is a [Gluing.FacetDefect].
func (g *Gluing) OrientStars(signs []int8) []int8 {
	if !g.areSigns(signs) || g.FacetDefect() != nil {
		return nil
	}
	n := g.x.Dim()
	rows, corners := g.x.Simplices(n), make([]int8, len(signs)*(n+1))
	g.walkStars(0, func(v int, star []int32, relative []int8) {
		for _, s := range star {
			first := int(s) * (n + 1)
			corners[first+slices.Index(rows[first:], int32(v))] = relative[s] * signs[star[0]]
		}
	})
	return corners
}
