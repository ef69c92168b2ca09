// Package vtkcell translates between a mesh and VTK's model of one, which every
// VTK and XDMF format shares: numbered cell types with their own node order,
// and named arrays in place of groups and ids.
package vtkcell

import (
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// VTK's numbers for the cell types that need more than a table.
const (
	emptyCell             = 0
	Vertex                = 1
	PolyVertex            = 2
	Line                  = 3
	PolyLine              = 4
	Triangle              = 5
	TriangleStrip         = 6
	Polygon               = 7
	Pixel                 = 8
	Quad                  = 9
	Voxel                 = 11
	pentagonalPrism       = 15
	hexagonalPrism        = 16
	cubicLine             = 35
	quadraticPolygon      = 36
	Polyhedron            = 42
	lagrangeCurve         = 68
	lagrangeQuadrilateral = 70
	lagrangeHexahedron    = 72
	lagrangeWedge         = 73
	bezierCurve           = 75
	bezierPyramid         = 81
)

// fixedTypes maps VTK's types with a fixed number of nodes to the mesh's.
var fixedTypes = map[uint8]mesh.CellType{
	Vertex: mesh.Vertex, Line: mesh.Line, Triangle: mesh.Triangle, Quad: mesh.Quad,
	10: mesh.Tetra, 12: mesh.Hexahedron, 13: mesh.Wedge, 14: mesh.Pyramid,
	21: quadratic(mesh.Line, 3),
	22: quadratic(mesh.Triangle, 6), 34: quadratic(mesh.Triangle, 7),
	30: quadratic(mesh.Quad, 6), 23: quadratic(mesh.Quad, 8), 28: quadratic(mesh.Quad, 9),
	24: quadratic(mesh.Tetra, 10),
	25: quadratic(mesh.Hexahedron, 20), 33: quadratic(mesh.Hexahedron, 24), 29: quadratic(mesh.Hexahedron, 27),
	31: quadratic(mesh.Wedge, 12), 26: quadratic(mesh.Wedge, 15), 32: quadratic(mesh.Wedge, 18),
	27: quadratic(mesh.Pyramid, 13), 37: quadratic(mesh.Pyramid, 19),
}

func quadratic(shape mesh.CellType, nodes int) mesh.CellType {
	t, _ := mesh.TypeOf(shape, 2, nodes)
	return t
}

// An Order settles the node orders on which versions of VTK differ.
// The zero value is what ParaView 5 holds in memory.
type Order struct {
	// NewWedges turns a wedge's base anticlockwise seen from its top, as VTK 9.7 does.
	NewWedges bool
	// OldHexahedra swaps the last two edges of a Lagrange hexahedron,
	// as XML files before version 2.1 do, and legacy files before 5.1.
	OldHexahedra bool
}

// A Layout is how VTK stores one of the mesh's cell types.
type Layout struct {
	// Number is VTK's number for the type.
	Number uint8
	// Type is the type itself, or where VTK lacks that, a lower one whose nodes come first in it.
	Type mesh.CellType
	// Nodes gives vtk[i] = cell[Nodes[i]]. It is nil where the cell is stored as it is.
	Nodes []int
}

// Layout returns the layout of t. It is slow, so call it once for each type.
func (o Order) Layout(t mesh.CellType) Layout {
	switch t {
	case mesh.Polygon:
		return Layout{Number: Polygon, Type: t}
	case mesh.Polyhedron:
		return Layout{Number: Polyhedron, Type: t}
	}
	l := Layout{Number: fixedNumber(t), Type: t}
	if l.Number == emptyCell && isLagrange(t) {
		l.Number = lagrangeCurve + uint8(t.Linear()-mesh.Line)
	} else if l.Number == emptyCell {
		l.Type = lower(t)
		l.Number = fixedNumber(l.Type)
	}
	if nodes := o.permutation(l.Type, l.Number); l.Type != t || !slices.IsSorted(nodes) {
		l.Nodes = nodes
	}
	return l
}

func fixedNumber(t mesh.CellType) uint8 {
	for number, fixed := range fixedTypes {
		if fixed == t {
			return number
		}
	}
	return emptyCell
}

// isLagrange reports whether t is one of VTK's Lagrange cells.
func isLagrange(t mesh.CellType) bool {
	_, irregular := irregularNodes[t]
	return t.Linear() != mesh.Pyramid && (irregular || len(lattice(t.Linear(), t.Order())) == t.NumNodes())
}

// lower returns the richest of VTK's fixed types whose nodes come first in t.
func lower(t mesh.CellType) mesh.CellType {
	best := t.Linear()
	for _, f := range fixedTypes {
		isAlike := f.Linear() == t.Linear() && f.Order() == t.Order()
		if isAlike && best.NumNodes() < f.NumNodes() && f.NumNodes() < t.NumNodes() {
			best = f
		}
	}
	return best
}

// permutation finds, for each node of VTK's cell, the node of t at the same place.
func (o Order) permutation(t mesh.CellType, number uint8) []int {
	side := grain * t.Order()
	index := make(map[site]int)
	for i, s := range referenceSites(t) {
		index[s] = i
	}
	nodes := make([]int, t.NumNodes())
	for i, s := range vtkSites(t) {
		switch {
		case t.Linear() == mesh.Wedge && number != lagrangeWedge && !o.NewWedges:
			s[0], s[1] = s[1], s[0]
		case number == lagrangeHexahedron && o.OldHexahedra && s[0]%side == 0 && s[1] == side && s[2]%side != 0:
			s[0] = side - s[0]
		}
		nodes[i] = index[s]
	}
	return nodes
}

// referenceSites gives the nodes of t their coordinates along the edges at corner 0, as vtkSites does.
func referenceSites(t mesh.CellType) []site {
	reference := t.ReferenceNodes()
	node := func(i int) [3]float64 { return vec.Sub([3]float64(reference[3*i:]), [3]float64(reference)) }
	axes := [3][3]float64{{1}, {0, 1}, {0, 0, 1}}
	for corner, s := range outlines[t.Linear()].corners {
		if s[0]+s[1]+s[2] == 1 {
			axes[slices.Index(s[:], 1)] = node(corner)
		}
	}
	sites := make([]site, t.NumNodes())
	for i := range sites {
		for k := range axes { // Cramer's rule
			m := axes
			m[k] = node(i)
			sites[i][k] = int(math.Round(float64(grain*t.Order()) * determinant(m) / determinant(axes)))
		}
	}
	return sites
}

func determinant(m [3][3]float64) float64 { return vec.Wedge(3, &m)[0] }
