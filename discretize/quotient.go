package discretize

import (
	"errors"
	"fmt"
	"slices"

	"github.com/dvb/dvb/discretize/internal/indices"
	"github.com/dvb/dvb/discretize/periodic"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/submesh"
)

// TriangulatePeriodic returns the complex of a mesh with the sides that the links pair made one. The links are
// the mesh's own or those of [OppositeSides]. Cells keep their shapes, and [Triangulation.Cover] has them unglued.
//
// It fails if two sides do not match, or if the mesh is too coarse for the quotient to be a simplicial complex,
// which takes three cells from a side to its copy.
func TriangulatePeriodic(m *mesh.Mesh, links []mesh.Link) (*Triangulation, error) {
	if err := validateMesh(m); err != nil {
		return nil, err
	}
	matching, err := periodic.Match(m, links)
	if err != nil {
		return nil, err
	}
	cover, err := triangulateInOrder(m, matching.Order())
	if err != nil {
		return nil, err
	}
	g, err := matching.Glue(cover.realization(), cover.Node)
	if err != nil {
		return nil, err
	}
	if err := g.Check(); err != nil {
		return nil, err
	}
	return cover.quotient(g), nil
}

// OppositeSides returns the links that pair opposite sides of the mesh's bounding box, for
// [TriangulatePeriodic]. It is [periodic.OppositeSides].
func OppositeSides(m *mesh.Mesh, axes ...int) ([]mesh.Link, error) {
	return periodic.OppositeSides(m, axes...)
}

// quotient returns t with its sides glued by g.
func (t *Triangulation) quotient(g *periodic.Gluing) *Triangulation {
	vertices, tops := g.Lifts(0), g.Lifts(g.Quotient.Dim())
	return &Triangulation{
		Complex: g.Quotient, Points: g.Points, Orientation: submesh.Rows(t.Orientation, 1, tops),
		Mesh: t.Mesh, Node: submesh.Rows(t.Node, 1, vertices), Cell: submesh.Rows(t.Cell, 1, tops),
		Notes: t.Notes, gluing: g, cover: t,
	}
}

// withCover returns the periodic t over another cover, which has the same complex but may have other points.
func (t *Triangulation) withCover(cover *Triangulation) *Triangulation {
	return cover.quotient(t.gluing.Moved(cover.Points))
}

// Cover returns the mesh of t before its periodic sides were glued. It is t if none were.
func (t *Triangulation) Cover() *Triangulation {
	if t.gluing == nil {
		return t
	}
	return t.cover
}

// Images returns the k-simplex of t that each k-simplex of its cover became, or nil if t is not glued.
func (t *Triangulation) Images(k int) []int32 {
	if t.gluing == nil || t.Complex.Len(k) == 0 {
		return nil
	}
	return t.gluing.Images(k)
}

// Glued returns the links between points of t.Mesh by which t is glued, or nil.
func (t *Triangulation) Glued() []mesh.Link {
	if t.gluing == nil {
		return nil
	}
	return submesh.Links(t.gluing.Links(), func(v int32) int32 { return t.cover.Node[v] })
}

// lift returns the cover of t, and a copy in it of k-simplex i.
func (t *Triangulation) lift(k, i int) (*Triangulation, int) {
	if t.gluing == nil {
		return t, i
	}
	return t.cover, int(t.gluing.Lifts(k)[i])
}

// CornersAround is [Triangulation.Corners] as seen from corner j, which lies at its vertex's [Triangulation.Point].
// On a periodic mesh, the cells around a vertex fit together there.
func (t *Triangulation) CornersAround(k, i, j int) [4][3]float64 {
	if t.gluing == nil {
		return t.Corners(k, i)
	}
	return t.gluing.CornersAround(k, i, j)
}

// Part returns the triangulation of a mesh made of some cells of t.Mesh, placed and glued as they are in t, and
// the vertex in t of each of its vertices. Point i of m is points[i] of t.Mesh.
func (t *Triangulation) Part(m *mesh.Mesh, points []int32) (part *Triangulation, inclusion []int32, err error) {
	if err := errors.Join(t.Validate(), validateMesh(m)); err != nil {
		return nil, nil, err
	}
	if t.Mesh == nil || t.Points == nil || !areIndices(points, m.NumPoints(), t.Mesh.NumPoints()) {
		return nil, nil, errors.New("each point of a part must be a point of the whole mesh")
	}
	whole := t.Cover()
	vertex := slices.Repeat([]int32{-1}, t.Mesh.NumPoints())
	for v, p := range whole.Node {
		vertex[p] = int32(v)
	}
	vertex = submesh.Rows(vertex, 1, points)
	order := indices.UpTo(len(points))
	slices.SortStableFunc(order, func(p, q int32) int { return int(vertex[p] - vertex[q]) })
	if part, err = triangulateInOrder(m, order); err != nil {
		return nil, nil, err
	}
	inclusion = submesh.Rows(vertex, 1, part.Node)
	if v := slices.Index(inclusion, -1); v >= 0 {
		return nil, nil, fmt.Errorf("%s lies in no cell of the complex", part.Describe(0, v))
	}
	part.Points = submesh.Rows(whole.Points, 3, inclusion)
	if t.gluing == nil {
		return part, inclusion, nil
	}
	g, inclusion, err := t.gluing.Part(m, part.realization(), part.Node, inclusion)
	if err != nil {
		return nil, nil, err
	}
	return part.quotient(g), inclusion, nil
}
