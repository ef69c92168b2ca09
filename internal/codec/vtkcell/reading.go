package vtkcell

import (
	"fmt"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/submesh"
)

// maxOrder is the highest order of the mesh's cell types.
const maxOrder = 10

// A kind is what decides how a cell of a file is read.
type kind struct {
	number uint8
	nodes  int
	uneven bool // a Lagrange cell whose order differs between its axes
}

// A reading turns one kind of VTK cell into one of the mesh's.
type reading struct {
	kind kind
	cell mesh.CellType
	from []int // cell[i] = vtk[from[i]], or nil to keep the nodes as they are
	note string
}

func (o Order) read(k kind) (reading, error) {
	var r reading
	want := k.nodes
	if t, ok := fixedTypes[k.number]; ok {
		r, want = o.leading(t, k), t.NumNodes()
	} else if lagrangeCurve <= k.number && k.number <= bezierPyramid {
		r = o.leading(highOrderType(k), k)
		want = max(want, r.cell.NumNodes())
	} else {
		switch k.number {
		case Pixel:
			r, want = reading{cell: mesh.Quad, from: []int{0, 1, 3, 2}}, 4
		case Voxel:
			r, want = reading{cell: mesh.Hexahedron, from: []int{0, 1, 3, 2, 4, 5, 7, 6}}, 8
		case cubicLine:
			r.cell, _ = mesh.TypeOf(mesh.Line, 3, 4)
			want = 4
		case pentagonalPrism:
			r.cell, want = mesh.Polyhedron, 10
		case hexagonalPrism:
			r.cell, want = mesh.Polyhedron, 12
		case Polyhedron:
			r.cell = mesh.Polyhedron
		case quadraticPolygon:
			r.cell, r.note = mesh.Polygon, "quadratic polygons are read as straight ones through all their nodes"
			want += want % 2
			for i := range k.nodes / 2 {
				r.from = append(r.from, i, k.nodes/2+i)
			}
		default:
			return r, fmt.Errorf("VTK cell type %d is not supported", k.number)
		}
	}
	switch {
	case k.nodes == want:
		return r, nil
	case k.nodes > want && r.note != "" && isHigher(r.cell, k.nodes):
		return r, nil // VTK too takes the leading nodes.
	case k.nodes == 1 && k.number >= lagrangeCurve:
		return r, fmt.Errorf("VTK cell type %d needs %d nodes, not 1; DOLFINx's VTKFile writes some fields that are "+
			"constant in each cell so, without the mesh, and its XDMFFile writes them whole", k.number, want)
	}
	return r, fmt.Errorf("VTK cell type %d needs %d nodes, not %d", k.number, want, k.nodes)
}

// isHigher reports whether some type of the shape of t has that many nodes.
func isHigher(t mesh.CellType, nodes int) bool {
	for order := 2; order < min(nodes, maxOrder+1); order++ {
		if _, ok := mesh.TypeOf(t.Linear(), order, nodes); ok {
			return true
		}
	}
	return false
}

// leading reads the leading nodes of a cell as one of type t.
func (o Order) leading(t mesh.CellType, k kind) reading {
	r := reading{cell: t, from: make([]int, t.NumNodes())}
	for i, j := range o.permutation(t, k.number) {
		r.from[j] = i
	}
	if t.NumNodes() < k.nodes {
		r.note = fmt.Sprintf("cells of VTK type %d with %d nodes are read as %v", k.number, k.nodes, t)
	} else if slices.IsSorted(r.from) {
		r.from = nil
	}
	return r
}

// highOrderType returns the type that a Lagrange or Bézier cell is read as.
// Of a Bézier cell's nodes, only the corners lie on it.
func highOrderType(k kind) mesh.CellType {
	if k.number >= bezierCurve {
		return mesh.Line + mesh.CellType(k.number-bezierCurve)
	}
	shape := mesh.Line + mesh.CellType(k.number-lagrangeCurve)
	// No cell has fewer nodes than its order.
	for p := 2; p < min(k.nodes, maxOrder+1) && !k.uneven; p++ {
		if t, ok := mesh.TypeOf(shape, p, k.nodes); ok && isLagrange(t) {
			return t
		}
	}
	return shape
}

// anisotropy returns the field in which VTK gives each cell an order per axis, if there is one.
func anisotropy(m *mesh.Mesh) (named *mesh.Field) {
	for i, f := range m.CellFields {
		if role := slices.Index(f.Roles, degreesRole); f.Components == 3 && role >= 0 {
			m.CellFields[i].Roles, m.CellFields[i].Kind = slices.Delete(f.Roles, role, role+1), mesh.List
			return &m.CellFields[i]
		} else if f.Components == 3 && f.Name == degreesRole {
			named = &m.CellFields[i]
		}
	}
	return named
}

func isUneven(degrees *mesh.Field, c int, number uint8) bool {
	switch number {
	case lagrangeQuadrilateral:
		return degrees.At(c, 0) != degrees.At(c, 1)
	case lagrangeHexahedron, lagrangeWedge:
		return degrees.At(c, 0) != degrees.At(c, 1) || degrees.At(c, 0) != degrees.At(c, 2)
	}
	return false
}

func isComposite(number uint8) bool {
	return number == emptyCell || number == PolyVertex || number == PolyLine || number == TriangleStrip
}

// StayWhole reports whether [Decode] makes just one cell of each.
func (cells Cells) StayWhole() bool { return !slices.ContainsFunc(cells.Types, isComposite) }

// split replaces point sets, polylines and strips by their parts, which inherit
// the cell's values, and leaves out empty cells.
func split(m *mesh.Mesh, cells Cells) Cells {
	out := Cells{Offsets: []int32{0}, Faces: map[int][][]int32{}}
	var parents []int32
	add := func(c int, number uint8, nodes ...int32) {
		out.Types, out.Nodes = append(out.Types, number), append(out.Nodes, nodes...)
		out.Offsets, parents = append(out.Offsets, int32(len(out.Nodes))), append(parents, int32(c))
	}
	changed := 0
	for c, number := range cells.Types {
		nodes, before := cells.Nodes[cells.Offsets[c]:cells.Offsets[c+1]], len(parents)
		if !isComposite(number) {
			if number == Polyhedron {
				out.Faces[before] = cells.Faces[c]
			}
			add(c, number, nodes...)
			continue
		}
		for i, p := range nodes {
			switch {
			case number == PolyVertex:
				add(c, Vertex, p)
			case number == PolyLine && i >= 1:
				add(c, Line, nodes[i-1], p)
			case number == TriangleStrip && i >= 2: // every other triangle runs backwards
				add(c, Triangle, nodes[i-2+i%2], nodes[i-1-i%2], p)
			}
		}
		if len(parents) != before+1 {
			changed++
		}
	}
	if changed > 0 {
		m.Notes = append(m.Notes,
			fmt.Sprintf("%d point sets, polylines, strips or empty cells are replaced by their parts", changed))
		m.CellFields = submesh.Fields(m.CellFields, parents)
	}
	return out
}
