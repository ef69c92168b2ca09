package exporters

import (
	"fmt"
	"slices"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/par"
)

// gridChunk is the number of simplices in one parallel task.
const gridChunk = 1 << 12

var simplexTypes = [...]mesh.CellType{mesh.Vertex, mesh.Line, mesh.Triangle, mesh.Tetra}

// A grid is the mesh of a triangulation's top simplices.
type grid struct {
	*mesh.Mesh
	// t is not glued.
	t *discretize.Triangulation
	// point is the point of each vertex, and cell the cell of each top simplex.
	point, cell []int32
}

// newGrid returns the grid of the cover of t, and those of the cochains that have values on it.
func newGrid[T bundle.Number](t *discretize.Triangulation, cochains []Named[T]) (*grid, []Named[T], error) {
	if err := showable(t); err != nil {
		return nil, nil, err
	}
	cochains, err := unglued(t, cochains)
	if err != nil {
		return nil, nil, err
	}
	t = t.Cover()
	x := t.Complex
	g := &grid{Mesh: &mesh.Mesh{}, t: t, point: places(x.Len(0), t.Node), cell: cellPlaces(t)}
	var shown []Named[T]
	for _, c := range cochains {
		switch {
		case c.Cochain == nil || c.Cochain.Complex() != x:
			return nil, nil, fmt.Errorf("%s is not a cochain on this triangulation", c.Name)
		case c.Cochain.Degree() > x.Dim():
			g.note("%s has no values: its degree is %d and the mesh has dimension %d",
				c.Name, c.Cochain.Degree(), x.Dim())
		default:
			shown = append(shown, c)
		}
	}
	g.Points = submesh.Rows(t.Points, 3, inverted(g.point))
	g.setCells(g.Mesh, x.Dim(), g.cell, t.Orientation)
	if t.Mesh != nil {
		g.carry(t.Mesh)
	}
	return g, shown, nil
}

// unglued returns the cochains with each that lives on t moved to its cover.
func unglued[T bundle.Number](t *discretize.Triangulation, cochains []Named[T]) ([]Named[T], error) {
	cochains = slices.Clone(cochains)
	for i, c := range cochains {
		if c.Cochain == nil || c.Cochain.Complex() != t.Complex || t.Cover() == t {
			continue
		}
		_, lifted, err := discretize.Unglue(t, c.Cochain.Bundle(), c.Cochain)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", c.Name, err)
		}
		cochains[i].Cochain = lifted[0]
	}
	return cochains, nil
}

func (g *grid) note(format string, args ...any) {
	g.Notes = append(g.Notes, fmt.Sprintf(format, args...))
}

// setCells makes k-simplex i the cell place[i] of m. Its last two vertices swap where orientation is negative.
func (g *grid) setCells(m *mesh.Mesh, k int, place []int32, orientation []int8) {
	n := len(place)
	if n == 0 {
		return
	}
	m.Types = slices.Repeat(simplexTypes[k:k+1], n)
	m.Offsets, m.Nodes = huge.Make[int32](n+1), huge.Make[int32](n*(k+1))
	par.Each(n, gridChunk, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			m.Offsets[i+1] = int32((i + 1) * (k + 1))
			nodes := m.Nodes[int(place[i])*(k+1):]
			for j, v := range g.t.Complex.Simplex(k, i) {
				nodes[j] = g.point[v]
			}
			if k > 0 && orientation != nil && orientation[i] < 0 {
				nodes[k-1], nodes[k] = nodes[k], nodes[k-1]
			}
		}
	})
}

// pointVertices returns the vertex of t at each point of its grid.
func pointVertices(t *discretize.Triangulation) []int32 {
	cover := t.Cover()
	return glued(t, 0, inverted(places(cover.Complex.Len(0), cover.Node)))
}

// cellSimplices returns the top simplex of t in each cell of its grid.
func cellSimplices(t *discretize.Triangulation) []int32 {
	return glued(t, t.Complex.Dim(), inverted(cellPlaces(t.Cover())))
}

// glued returns the k-simplices of t that the given ones of its cover became.
func glued(t *discretize.Triangulation, k int, simplices []int32) []int32 {
	if t.Cover() == t {
		return simplices
	}
	return submesh.Rows(t.Images(k), 1, simplices)
}

// cellPlaces returns the cell of each top simplex in the grid of a triangulation that is not glued.
func cellPlaces(t *discretize.Triangulation) []int32 {
	return places(t.Complex.Len(t.Complex.Dim()), t.Cell)
}

// places returns the place of each of n items in a stable sort by key. Without keys they stay.
func places(n int, keys []int32) []int32 {
	place := huge.Make[int32](n)
	if len(keys) == 0 {
		for i := range place {
			place[i] = int32(i)
		}
		return place
	}
	next := make([]int32, slices.Max(keys)+2)
	for _, key := range keys {
		next[key+1]++
	}
	for key := range next[1:] {
		next[key+1] += next[key]
	}
	for i, key := range keys {
		place[i] = next[key]
		next[key]++
	}
	return place
}

func inverted(permutation []int32) []int32 {
	inverse := huge.Make[int32](len(permutation))
	for i, p := range permutation {
		inverse[p] = int32(i)
	}
	return inverse
}
