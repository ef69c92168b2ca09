package periodic

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"errors"

	"github.com/dvb/dvb/discretize/internal/indices"
	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/linalg/affine"
	"github.com/dvb/dvb/internal/linalg/forest"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// A side is all of a cover that one motion lays on a copy of itself.
type side struct {
	affine.Map
	// copyOf and originalOf have the partner of each vertex, or −1. One on an axis of rotation is its own.
	copyOf, originalOf []int32
	// pairs[k] lists the k-simplices of the side, each with its copy. The vertices are in order of [height].
	pairs [][][2]int32
}

// addSide finds the side of a motion, which is given at the places that the function tells.
func (g *Gluing) addSide(move affine.Map, place func(v int32) [3]float64) {
	x := g.Cover.Complex
	s := side{Map: move, pairs: make([][][2]int32, x.Dim()+1)}
	s.copyOf, s.originalOf = slices.Repeat([]int32{-1}, x.Len(0)), slices.Repeat([]int32{-1}, x.Len(0))
	for v, class := range g.images[0] {
		target := move.Move(place(int32(v)))
		for c := g.first[class]; c < g.first[class+1]; c++ {
			if (s.copyOf[v] < 0 || int(c) != v) && vec.Distance(target, place(c)) <= g.tolerance {
				s.copyOf[v] = c
			}
		}
		if c := s.copyOf[v]; c >= 0 {
			s.originalOf[c] = int32(v)
		}
	}
	var row []int32
	for k := range s.pairs {
		for i := range x.Len(k) {
			row = indices.Pick(row, s.copyOf, x.Simplex(k, i))
			if slices.Contains(row, -1) {
				continue
			}
			if image, sign := x.Index(row...); sign != 0 {
				s.pairs[k] = append(s.pairs[k], [2]int32{int32(i), int32(image)})
			}
		}
	}
	if s.pairs[0] == nil {
		return
	}
	// Which of the two is the original is the file's choice, and must not matter.
	if g.rise(s) < 0 {
		s = s.reversed()
	}
	slices.SortFunc(s.pairs[0], func(a, b [2]int32) int {
		return cmp.Compare(g.height(0, int(a[0])), g.height(0, int(b[0])))
	})
	g.sides = append(g.sides, s)
}

// places returns where the vertices of the side and their copies lie in a cover.
func (s side) places(cover simplicial.Realization) (p affine.Pairing) {
	for _, pair := range s.pairs[0] {
		p.From, p.To = append(p.From, cover.Point(pair[0])), append(p.To, cover.Point(pair[1]))
	}
	return p
}

// rise returns how much higher the copy of a side lies.
func (g *Gluing) rise(s side) float64 {
	p := s.places(g.Cover)
	return vec.Height(vec.Mean(p.To)) - vec.Height(vec.Mean(p.From))
}

func (s side) reversed() side {
	back := side{s.Inverse(), s.originalOf, s.copyOf, make([][][2]int32, len(s.pairs))}
	for k, pairs := range s.pairs {
		for _, pair := range pairs {
			back.pairs[k] = append(back.pairs[k], [2]int32{pair[1], pair[0]})
		}
	}
	return back
}

// dimension returns the highest dimension of a simplex in the side.
func (s side) dimension() (k int) {
	for k+1 < len(s.pairs) && s.pairs[k+1] != nil {
		k++
	}
	return k
}

// sortSides puts the sides in an order that depends on their places alone, with faces before their rims.
func (g *Gluing) sortSides() {
	slices.SortFunc(g.sides, func(a, b side) int {
		return cmp.Or(cmp.Compare(b.dimension(), a.dimension()), cmp.Compare(g.rise(b), g.rise(a)))
	})
}

// Links returns the sides as links between vertices of the cover.
func (g *Gluing) Links() (links []mesh.Link) {
	for _, s := range g.sides {
		link := mesh.Link{Affine: s.Matrix(), Dimension: s.dimension()}
		for _, pair := range s.pairs[0] {
			link.Pairs = append(link.Pairs, pair[1], pair[0])
		}
		links = append(links, link)
	}
	return links
}

// HalvedLinks is [Gluing.Links] for the cover's refinement, in which the midpoints of the edges follow the vertices.
func (g *Gluing) HalvedLinks() []mesh.Link {
	links, vertices := g.Links(), int32(g.Cover.Complex.Len(0))
	for i, s := range g.sides {
		for _, edges := range s.pairs[1] {
			links[i].Pairs = append(links[i].Pairs, vertices+edges[1], vertices+edges[0])
		}
	}
	return links
}

func (g *Gluing) tooCoarse(format string, args ...any) error {
	remedy := "refine it to at least three cells from each side to its copy"
	if g.turns {
		remedy += ", which at an axis of rotation takes two more lines out from it, or a small hole"
	}
	return fmt.Errorf("the mesh is too coarse to be periodic: once glued, %s; %s", fmt.Sprintf(format, args...), remedy)
}

// Check fails unless the quotient is the mesh with its sides laid on their copies, no more and no less.
func (g *Gluing) Check() error {
	if len(g.sides) == 0 {
		return errors.New("no periodic pair joins two corners of cells, so there is nothing to glue")
	}
	for k := 1; k <= g.Quotient.Dim(); k++ {
		if err := g.checkDistinct(k); err != nil {
			return err
		}
	}
	if g.Quotient.Dim() < 2 {
		return nil
	}
	free := g.freeFacets()
	for _, s := range g.sides {
		if err := cmp.Or(g.checkMatch(s, free), g.checkMatch(s.reversed(), free)); err != nil {
			return err
		}
	}
	return nil
}

// checkDistinct fails if two k-simplices have the same vertices in the quotient, though neither is a copy of the other.
func (g *Gluing) checkDistinct(k int) error {
	parent := indices.UpTo(len(g.images[k]))
	for _, s := range g.sides {
		for _, pair := range s.pairs[k] {
			parent[forest.Root(parent, pair[0])] = forest.Root(parent, pair[1])
		}
	}
	for i, image := range g.images[k] {
		lift := g.lifts[k][image]
		if forest.Root(parent, int32(i)) != forest.Root(parent, lift) {
			return g.tooCoarse("%s and %s have the same vertices",
				g.Cover.Describe(k, int(lift)), g.Cover.Describe(k, i))
		}
	}
	return nil
}

// freeFacets lists the facets of the cover that are still on the boundary in the quotient.
func (g *Gluing) freeFacets() (free []int) {
	n := g.Quotient.Dim()
	cells := make([]int32, g.Quotient.Len(n-1))
	for _, facet := range g.Quotient.Facets(n) {
		cells[facet]++
	}
	for facet, image := range g.images[n-1] {
		if cells[image] == 1 {
			free = append(free, facet)
		}
	}
	return free
}

// checkMatch fails where a side and its copy have the same points, but are cut differently. A free facet with
// all its vertices on the side does not show that alone, since it may lie in a wall that meets a curved side.
// It does if the motion lays it over another free facet.
func (g *Gluing) checkMatch(s side, free []int) error {
	x, k := g.Cover.Complex, g.Quotient.Dim()-1
	type flap struct{ facet, tip int }
	around := map[int32][]flap{} // by ridge
	ridge := func(f flap) int32 { return x.Facets(k)[f.facet*(k+1)+f.tip] }
	var loose []flap
	var row []int32
	for _, facet := range free {
		row = indices.Pick(row, s.copyOf, x.Simplex(k, facet))
		for tip := range k + 1 {
			f := flap{facet, tip}
			if !slices.Contains(row, -1) {
				loose = append(loose, f)
			}
			if s.originalOf[x.Simplex(k-1, int(ridge(f)))[0]] >= 0 {
				around[ridge(f)] = append(around[ridge(f)], f)
			}
		}
	}
	for _, f := range loose {
		row = indices.Pick(row, s.copyOf, x.Simplex(k-1, int(ridge(f))))
		hinge, sign := x.Index(row...)
		if sign == 0 {
			continue
		}
		moved := s.Turn(flapDirection(g.Cover, k, f.facet, f.tip))
		for _, other := range around[int32(hinge)] {
			direction := flapDirection(g.Cover, k, other.facet, other.tip)
			if other != f && vec.Distance(moved, direction) < 0.1 {
				return fmt.Errorf("the periodic sides do not match: %s has no copy, and %s lies in its place; %s",
					g.Cover.Describe(k, f.facet), g.Cover.Describe(k, other.facet), remeshPeriodic)
			}
		}
	}
	return nil
}

// flapDirection returns the unit vector that points within an edge or a triangle straight toward one corner.
func flapDirection(t simplicial.Realization, k, i, tip int) [3]float64 {
	vertices := t.Complex.Simplex(k, i)
	corner := func(j int) r3.Vec { return submesh.Point(t.Points, vertices[(tip+j)%(k+1)]) }
	v := r3.Sub(corner(0), corner(1))
	if k == 2 {
		along := r3.Unit(r3.Sub(corner(2), corner(1)))
		v = r3.Sub(v, r3.Scale(r3.Dot(v, along), along))
	}
	v = r3.Unit(v)
	return [3]float64{v.X, v.Y, v.Z}
}
