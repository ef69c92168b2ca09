package topology

import (
	"context"
	"math/bits"
	"slices"

	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/internal/par"
)

// A Defect is a simplex at which a complex is no manifold.
type Defect struct {
	Dim, Index int
	// Cause completes a sentence that starts with the name of the simplex.
	Cause Cause
}

// A Cause is a way of failing to be a manifold.
type Cause string

// Pinched is the cause of a [Defect] at which two pieces only touch, as they may where points were merged.
const Pinched Cause = "joins cells that are not otherwise connected around it"

const (
	stray    Cause = "lies in no cell of the highest dimension"
	branches Cause = "lies in more than two cells"
	singular Cause = "has a link that is neither a sphere nor a ball"
)

// Defect returns a simplex at which the complex is no manifold with boundary, or nil.
//
// The answer is exact up to dimension 3. Above that, where spheres are hard to
// recognize, a link passes if it is connected across facets and has the Euler
// characteristic of a sphere or a ball, and a vertex link must be orientable.
func (g *Gluing) Defect() *Defect {
	n := g.x.Dim()
	if d := g.FacetDefect(); d != nil || n < 2 {
		return d
	}
	boundary := g.Boundary()
	// A link of dimension 2 that passes is a sphere or a disc, which settles those of dimension 1.
	for k := max(0, n-3); k >= 0; k-- {
		if d := g.linkDefect(k, boundary[k]); d != nil {
			return d
		}
	}
	return nil
}

// FacetDefect is the part of [Gluing.Defect] that needs no links: it finds
// a facet of more than two top simplices, or a simplex that lies in none.
func (g *Gluing) FacetDefect() *Defect {
	n := g.x.Dim()
	if g.branch >= 0 {
		return &Defect{n - 1, g.branch, branches}
	}
	for k := n - 1; k >= 0; k-- {
		covered := make([]bool, g.x.Len(k))
		for _, f := range g.x.Facets(k + 1) {
			covered[f] = true
		}
		if i := slices.Index(covered, false); i >= 0 {
			return &Defect{k, i, stray}
		}
	}
	return nil
}

// linkDefect examines the links of the k-simplices.
func (g *Gluing) linkDefect(k int, boundary []bool) *Defect {
	x, n := g.x, g.x.Dim()
	// An m-simplex around a k-simplex is a simplex of dimension m−k−1 in its link.
	euler, tops := make([]int32, x.Len(k)), make([]int32, x.Len(k))
	for m := k + 1; m <= n; m++ {
		clear(tops)
		eachFace(x, m, k, func(_, face int32) { tops[face]++ })
		for i, count := range tops {
			euler[i] += count * int32((m-k)&1*2-1)
		}
	}
	sphere := int32((n - k) & 1 * 2)
	causes := make([]Cause, x.Len(k))
	g.walkStars(k, func(i int, star []int32, relative []int8) {
		switch {
		case len(star) < int(tops[i]):
			causes[i] = Pinched
		case boundary[i] && euler[i] != 1, !boundary[i] && euler[i] != sphere,
			n > 3 && k == 0 && !g.orients(int32(i), star, relative):
			causes[i] = singular
		}
	})
	if i := slices.IndexFunc(causes, func(c Cause) bool { return c != "" }); i >= 0 {
		return &Defect{k, i, causes[i]}
	}
	return nil
}

// orients reports whether signs are coherent on the star of vertex v.
func (g *Gluing) orients(v int32, star []int32, signs []int8) bool {
	for _, s := range star {
		for j, u := range g.x.Simplex(g.x.Dim(), int(s)) {
			if t, turn := g.cross(s, int32(j)); u != v && t >= 0 && signs[t] != turn*signs[s] {
				return false
			}
		}
	}
	return true
}

// eachFace visits every k-face of every m-simplex s.
func eachFace(x *simplicial.Complex, m, k int, visit func(s, face int32)) {
	rows := x.Simplices(m)
	for keep := range uint(1) << (m + 1) {
		if bits.OnesCount(keep) != k+1 {
			continue
		}
		for s := range x.Len(m) {
			if k == 0 {
				visit(int32(s), rows[s*(m+1)+bits.TrailingZeros(keep)])
			} else {
				visit(int32(s), int32(x.Face(m, s, keep)))
			}
		}
	}
}

// walkStars visits, in parallel, each k-simplex i of a pure complex with the top
// simplices that can be reached from one of its own across facets that hold it.
// relative gives each of them the sign that the walk carries there from star[0].
func (g *Gluing) walkStars(k int, visit func(i int, star []int32, relative []int8)) {
	x, n := g.x, g.x.Dim()
	seed := make([]int32, x.Len(k))
	eachFace(x, n, k, func(s, face int32) { seed[face] = s })
	_ = par.Workers(context.Background(), len(seed), chunk/8, func() func(lo, hi int) error {
		var star []int32
		relative := make([]int8, x.Len(n))
		return func(lo, hi int) error {
			for i := lo; i < hi; i++ {
				star = g.walk(x.Simplex(k, i), append(star[:0], seed[i]), relative)
				visit(i, star, relative)
				for _, s := range star {
					relative[s] = 0
				}
			}
			return nil
		}
	})
}

// walk extends star, which holds one top simplex, across the facets that hold centre.
func (g *Gluing) walk(centre, star []int32, relative []int8) []int32 {
	rows := g.x.Simplices(g.x.Dim())
	relative[star[0]] = 1
	for next := 0; next < len(star); next++ {
		s := star[next]
		for j, v := range rows[s*g.width:][:g.width] {
			if slices.Contains(centre, v) {
				continue
			}
			if t, turn := g.cross(s, int32(j)); t >= 0 && relative[t] == 0 {
				relative[t], star = turn*relative[s], append(star, t)
			}
		}
	}
	return star
}
