package exodus

import (
	"slices"
	"strconv"
	"strings"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/internal/codec/exo"
)

// A sideSet is a list of elements, each with the number of a side.
type sideSet struct {
	label
	elements []int32
	sides    []int64
}

// readSets reads the sets. One without members, as in the file of one rank, is an empty group.
func (r *reader) readSets() {
	if r.err != nil {
		return
	}
	m := r.m
	r.members = map[string][]members{}
	for i, l := range r.labels("els", "elemset") {
		cells := r.positions(numbered("elem_els", i), "element", r.elements)
		r.members["es"] = append(r.members["es"], members{l.name, cells})
		assemble.AddGroup(m, l.name, l.id, cells)
		r.keepEmpty(l, len(cells), r.dimension)
	}
	r.readSideSets()
	for i, l := range r.labels("ns", "nodeset") {
		points := r.positions(numbered("node_ns", i), "node", m.NumPoints())
		r.members["ns"] = append(r.members["ns"], members{l.name, points})
		m.Groups = append(m.Groups, mesh.Group{Name: l.name, Tag: l.id, Points: assemble.Set(slices.Clone(points))})
	}
}

func (r *reader) keepEmpty(l label, members, dimension int) {
	if members == 0 {
		r.m.Groups = append(r.m.Groups, mesh.Group{Name: l.name, Dimension: max(dimension, 0), Tag: l.id})
	}
}

func (r *reader) readSideSets() {
	var sets []sideSet
	for i, l := range r.labels("ss", "sideset") {
		s := sideSet{label: l, elements: r.positions(numbered("elem_ss", i), "element", r.elements)}
		s.sides = r.ints(numbered("side_ss", i), len(s.elements))
		if len(s.sides) != len(s.elements) {
			r.failf("side set %d has elements but no sides", l.id)
		}
		sets = append(sets, s)
	}
	if r.err != nil {
		return
	}
	r.findShells(sets)
	added := assemble.NewFacets(r.m)
	for _, s := range sets {
		cells := r.facets(added, s)
		r.members["ss"] = append(r.members["ss"], members{s.name, cells})
		assemble.AddSides(r.m, "side set", s.name, s.id, cells)
		r.keepEmpty(s.label, len(cells), r.dimension-1)
	}
	assemble.NumberFacets(r.m)
	if r.find("el_blk_ids_global") == nil {
		return
	}
	// In the file of one rank, the next free ids may be those of another rank's elements.
	for i, side := range added.Added {
		r.m.CellIDs[r.elements+i] = -(100*r.m.CellIDs[side.Cell] + int64(side.Index))
	}
}

// findShells settles which blocks number their sides as shells do, where the type's name leaves that open.
func (r *reader) findShells(sets []sideSet) {
	// used has a bit for each side number that the sets use on triangles, and on quadrilaterals.
	var used [mesh.Polyhedron + 1]uint8
	for _, s := range sets {
		for i, c := range s.elements {
			used[r.m.Types[c].Linear()] |= 1 << uint64(s.sides[i])
		}
	}
	// By the standard, a triangle in space is a shell, whose edges are its sides 3 to 5.
	// Some codes give a plane mesh three coordinates, and still number the edges from 1.
	triangles := used[mesh.Triangle]
	plane := r.flat && triangles>>4 == 0 && triangles&(1<<3) != 0 && triangles&(1<<1|1<<2) != 0
	for i, b := range r.blocks {
		if b.count == 0 || b.shell {
			continue
		}
		switch r.m.Types[b.first].Linear() {
		case mesh.Triangle:
			r.blocks[i].shell = r.axes == 3 && !plane
			if r.axes == 3 && plane {
				assemble.Notef(r.m, "the mesh is flat and no triangle has a side above 3, so sides 1 to 3 are taken "+
					"as its edges, not as those of a shell")
			}
		case mesh.Quad:
			r.blocks[i].shell = r.axes == 3 && used[mesh.Quad]>>5 != 0
		case mesh.Line:
			// The sides of a beam are the beam itself. Those of the cells of a mesh of curves are their ends.
			curves := r.axes == 1 || strings.HasPrefix(b.element, "EDGE") ||
				r.dimension == 1 && strings.HasPrefix(b.element, "BAR")
			r.blocks[i].shell = !curves
		}
		// Where the mesh is flat, only its type can tell a writer that such a block is of shells.
		if t := r.m.Types[b.first]; r.flat && r.blocks[i].shell && t.Dimension() == 2 && used[t.Linear()] != 0 {
			stem := map[mesh.CellType]string{mesh.Triangle: "TRISHELL", mesh.Quad: "SHELL"}[t.Linear()]
			r.m.ElementTypes[int32(i+1)] = stem + strconv.Itoa(t.NumNodes())
		}
	}
}

// facets returns the cell of each side in a set.
func (r *reader) facets(added *assemble.Facets, s sideSet) []int32 {
	m := r.m
	cells, backs := make([]int32, len(s.elements)), false
	for i, c := range s.elements {
		t, side := m.Types[c], s.sides[i]
		if t == mesh.Vertex || r.blocks[m.Entities[c]-1].shell {
			if side == 1 || side == 2 {
				cells[i], backs = c, backs || side == 2
				continue
			}
			side -= exo.ShellFaces
		}
		if side < 1 || side > int64(adjacency.NumFacets(m, c)) {
			r.failf("side set %d names side %d of element %d, which a %v lacks", s.id, s.sides[i], m.CellIDs[c], t)
			return nil
		}
		index := int32(side - 1)
		if exo.Sides(t) != nil {
			index = exo.Sides(t)[index]
		}
		cells[i] = added.Cell(adjacency.Facet{Cell: c, Index: index})
	}
	if backs {
		assemble.NoteBacks(m, "side set", s.name)
	}
	return cells
}
