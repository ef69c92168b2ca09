// Package model sees a mesh as a solver does: elements, and sets of elements, of their sides and of nodes.
//
// A mesher also lists the facets, edges and points that bound the elements, only to give them names. A solver would
// take those for shells, trusses and masses. So a cell that lies on a higher one is no element, unless a solver's own
// file listed it as one.
package model

import (
	"slices"
	"strings"

	"github.com/dvb/dvb/exporters/internal/fit"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/internal/codec/abaqus"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/par"
)

// A Model is a mesh with its cells sorted out.
type Model struct {
	*mesh.Mesh
	// Elements lists the cells that are elements, in order.
	Elements []int32
	// Plane tells that the mesh lies in z = 0, and has no shells.
	Plane bool

	ElementSets, NodeSets, SideSets []Set

	isElement []bool
	// sides has the side on which each cell that is no element lies, if it is a facet.
	sides map[int32]adjacency.Facet
}

// New sorts out the cells of m, which has no polygons or polyhedra. Those in chosen are elements wherever they lie.
func New(notes *fit.Notes, m *mesh.Mesh, chosen []int32) *Model {
	own := *m
	d := &Model{Mesh: &own, isElement: make([]bool, m.NumCells()), sides: map[int32]adjacency.Facet{}}
	d.Plane = fit.Flat(m) && !d.hasShells()
	d.turnInverted(notes)
	for _, c := range chosen {
		d.isElement[c] = true
	}
	top := m.Dimension()
	var doubtful [3][]int32
	for c, t := range m.Types {
		dimension := t.Dimension()
		if dimension == top || d.isElement[c] || d.Listed(c) != "" {
			d.isElement[c] = true
		} else {
			doubtful[dimension] = append(doubtful[dimension], int32(c))
		}
	}
	for dimension := top - 1; dimension >= 0; dimension-- {
		d.settle(dimension, doubtful[dimension])
	}
	d.Elements = huge.Make[int32](m.NumCells())[:0]
	for c, is := range d.isElement {
		if is {
			d.Elements = append(d.Elements, int32(c))
		}
	}
	d.findSets(notes)
	return d
}

// Listed returns the element type that a solver's file gave cell c, or "".
func (d *Model) Listed(c int) string {
	if d.ElementTypes == nil || d.Entities == nil {
		return ""
	}
	return d.ElementTypes[d.Entities[c]]
}

// shellNames are parts of the names of shells in Exodus and Nastran.
var shellNames = []string{"SHELL", "CQUAD", "CTRIA"}

func (d *Model) hasShells() bool {
	for _, name := range d.ElementTypes {
		e, known := abaqus.Find(name)
		if known && e.Kind == abaqus.Shell ||
			slices.ContainsFunc(shellNames, func(part string) bool { return strings.Contains(name, part) }) {
			return true
		}
	}
	return false
}

// settle decides which of some cells of one dimension are elements, once all higher cells are settled.
func (d *Model) settle(dimension int, cells []int32) {
	if len(cells) == 0 || dimension == 0 && d.Dimension() > 1 {
		return
	}
	onEdge := make([]bool, len(cells))
	if dimension == 1 && d.Dimension() == 3 {
		onEdge = onEdgesOfSolids(d.Mesh, cells)
	}
	above := adjacency.OfDimension(d.Mesh, nil, dimension+1)
	above = slices.DeleteFunc(above, func(c int32) bool { return !d.isElement[c] })
	free := map[int32]bool{}
	for i, side := range adjacency.New(d.Mesh, dimension+1, above).FacetsUnder(cells) {
		if side.Cell >= 0 {
			d.sides[cells[i]] = side
		} else if !onEdge[i] && dimension > 0 {
			free[cells[i]], d.isElement[cells[i]] = true, true
		}
	}
	// A shell or a beam that runs partly along a solid is one throughout.
	for _, g := range d.Groups {
		if len(free) > 0 && slices.ContainsFunc(g.Cells, func(c int32) bool { return free[c] }) {
			for _, c := range g.Cells {
				d.isElement[c] = d.isElement[c] || d.Types[c].Dimension() == dimension
			}
		}
	}
}

// onEdgesOfSolids tells for each line whether it is an edge of a solid, and not a diagonal or apart from all.
func onEdgesOfSolids(m *mesh.Mesh, lines []int32) []bool {
	on, region := make([]bool, len(lines)), adjacency.New(m, 1, lines)
	var loop []int32
	for i, line := range lines {
		ends := m.Cell(int(line))
		for _, host := range region.Hosts(i) {
			for k := 0; k < adjacency.NumFacets(m, host) && m.Types[host].Dimension() == 3; k++ {
				// Of the two faces at an edge, one runs along it as the line does.
				loop = adjacency.AppendFacet(loop[:0], m, host, k)
				at := slices.Index(loop, ends[0])
				on[i] = on[i] || at >= 0 && loop[(at+1)%len(loop)] == ends[1]
			}
		}
	}
	return on
}

// ElementIDs numbers the Elements, by their own ids if those are distinct numbers from 1 to highest.
func (d *Model) ElementIDs(notes *fit.Notes, highest int64) []int64 {
	ids, n := d.CellIDs, len(d.Elements)
	switch {
	case ids == nil || n == 0:
		ids = huge.Make[int64](n)
		par.Each(n, 1<<17, func(lo, hi int) {
			for i := lo; i < hi; i++ {
				ids[i] = int64(i + 1)
			}
		})
		return ids
	case int(d.Elements[n-1]-d.Elements[0]) == n-1:
		ids = ids[d.Elements[0]:][:n]
	default:
		ids = submesh.Rows(ids, 1, d.Elements)
	}
	return fit.IDs(notes, "cell", ids, n, highest)
}
