package vtkcell

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
)

// Decode gives m the cells, which it checks and may overwrite. The points and
// fields of m must be there already: each type of wedge is taken in whichever
// order makes most of its volumes positive, and where a cell is several of the
// mesh's, as a strip is, the cell fields follow. Changes go to m.Notes.
func Decode(m *mesh.Mesh, cells Cells, order Order) error {
	if err := cells.check(m); err != nil {
		return err
	}
	if slices.ContainsFunc(cells.Types, isComposite) {
		cells = split(m, cells)
	}
	d := decoder{m: m, order: order, readings: map[kind]*reading{}}
	degrees := anisotropy(m)
	m.Types, m.Offsets, m.Nodes = make([]mesh.CellType, len(cells.Types)), nil, cells.Nodes[:0]
	if len(cells.Types) > 0 {
		m.Offsets = make([]int32, len(cells.Offsets))
	}
	for c, number := range cells.Types {
		nodes := cells.Nodes[cells.Offsets[c]:cells.Offsets[c+1]]
		k := kind{number, len(nodes), degrees != nil && isUneven(degrees, c, number)}
		if err := d.add(c, k, nodes, cells.Faces); err != nil {
			return fmt.Errorf("cell %d: %w", c, err)
		}
		m.Offsets[c+1] = int32(len(m.Nodes))
	}
	if slices.ContainsFunc(m.Types, func(t mesh.CellType) bool { return t.Linear() == mesh.Wedge }) {
		orientWedges(m)
	}
	return nil
}

func (cells Cells) check(m *mesh.Mesh) error {
	n := len(cells.Types)
	if n == 0 && len(cells.Offsets) == 0 {
		return nil
	}
	if len(cells.Offsets) != n+1 || cells.Offsets[0] != 0 {
		return fmt.Errorf("%d offsets do not fit %d cells", len(cells.Offsets), n)
	}
	for _, f := range m.CellFields {
		if f.Len() != n {
			return fmt.Errorf("cell field %q has %d tuples for %d cells", f.Name, f.Len(), n)
		}
	}
	points := uint32(m.NumPoints())
	for c := range n {
		lo, hi := cells.Offsets[c], cells.Offsets[c+1]
		if hi < lo || int(hi) > len(cells.Nodes) {
			return fmt.Errorf("cell %d runs from %d to %d in a connectivity of %d entries", c, lo, hi, len(cells.Nodes))
		}
		for _, p := range cells.Nodes[lo:hi] {
			if uint32(p) >= points {
				return fmt.Errorf("cell %d refers to point %d, but there are %d points", c, p, points)
			}
		}
	}
	return nil
}

// A decoder rewrites the connectivity in place, since no cell grows.
type decoder struct {
	m        *mesh.Mesh
	order    Order
	readings map[kind]*reading
	last     *reading
	scratch  []int32
	store    mesh.FaceStore
}

func (d *decoder) add(c int, k kind, nodes []int32, faces map[int][][]int32) error {
	m := d.m
	if k.number == Polygon {
		m.Types[c], m.Nodes = mesh.Polygon, append(m.Nodes, nodes...)
		return nil
	}
	r, err := d.reading(k)
	if err != nil {
		return err
	}
	m.Types[c] = r.cell
	if r.cell == mesh.Polyhedron {
		return d.addPolyhedron(c, k.number, nodes, faces)
	}
	if r.from == nil {
		m.Nodes = append(m.Nodes, nodes...)
		return nil
	}
	d.scratch = append(d.scratch[:0], nodes...)
	for _, i := range r.from {
		m.Nodes = append(m.Nodes, d.scratch[i])
	}
	return nil
}

func (d *decoder) reading(k kind) (*reading, error) {
	if d.last != nil && d.last.kind == k {
		return d.last, nil
	}
	d.last = d.readings[k]
	if d.last == nil {
		r, err := d.order.read(k)
		if err != nil {
			return nil, err
		}
		if r.note != "" && !slices.Contains(d.m.Notes, r.note) {
			d.m.Notes = append(d.m.Notes, r.note)
		}
		r.kind = k
		d.last, d.readings[k] = &r, &r
	}
	return d.last, nil
}

func (d *decoder) addPolyhedron(c int, number uint8, nodes []int32, listed map[int][][]int32) error {
	faces := listed[c]
	if number != Polyhedron {
		faces = d.store.Copy(prismFaces[len(nodes)], nodes)
	}
	if len(faces) == 0 {
		return fmt.Errorf("the polyhedron has no faces")
	}
	d.scratch = append(d.scratch[:0], nodes...)
	slices.Sort(d.scratch)
	for _, face := range faces {
		for _, p := range face {
			if _, found := slices.BinarySearch(d.scratch, p); !found {
				return fmt.Errorf("a face refers to point %d, which is not among the polyhedron's", p)
			}
		}
	}
	if distinct := slices.Compact(d.scratch); len(distinct) < len(nodes) {
		nodes = distinct
	}
	if d.m.Faces == nil {
		d.m.Faces = make(map[int][][]int32, len(listed))
	}
	d.m.Faces[c], d.m.Nodes = faces, append(d.m.Nodes, nodes...)
	return nil
}

// prismFaces has the faces of the prisms of 10 and 12 nodes, whose base turns anticlockwise seen from their top.
var prismFaces = map[int][][]int32{
	10: {{4, 3, 2, 1, 0}, {5, 6, 7, 8, 9}, {0, 1, 6, 5}, {1, 2, 7, 6}, {2, 3, 8, 7}, {3, 4, 9, 8}, {4, 0, 5, 9}},
	12: {
		{5, 4, 3, 2, 1, 0}, {6, 7, 8, 9, 10, 11},
		{0, 1, 7, 6}, {1, 2, 8, 7}, {2, 3, 9, 8}, {3, 4, 10, 9}, {4, 5, 11, 10}, {5, 0, 6, 11},
	},
}

// orientWedges mirrors every wedge of a type if most of that type are inside
// out. Files do not say which of VTK's two orders they follow.
func orientWedges(m *mesh.Mesh) {
	var votes [256]int
	for c, t := range m.Types {
		if t.Linear() == mesh.Wedge {
			votes[t] += cmp.Compare(element.Size(m, c)[0], 0)
		}
	}
	var mirrors [256][]int
	for c, t := range m.Types {
		if votes[t] >= 0 {
			continue
		}
		if mirrors[t] == nil {
			mirrors[t] = element.Mirror(t)
		}
		cell := m.Cell(c)
		for i, j := range mirrors[t] {
			if i < j {
				cell[i], cell[j] = cell[j], cell[i]
			}
		}
	}
}
