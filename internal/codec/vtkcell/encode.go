package vtkcell

import (
	"fmt"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/submesh"
)

// Cells is a list of cells as VTK stores it.
type Cells struct {
	// Cell c has the type numbered Types[c] and the points Nodes[Offsets[c]:Offsets[c+1]].
	Types   []uint8
	Offsets []int32
	Nodes   []int32
	// Faces gives each polyhedron its faces.
	Faces map[int][][]int32
}

// Encode returns the cells of m in VTK's terms, one for one, and notes on the
// types that VTK lacks. The result shares m's slices where it can.
func Encode(m *mesh.Mesh, order Order) (Cells, []string) {
	cells := Cells{Types: make([]uint8, len(m.Types)), Offsets: m.Offsets, Nodes: m.Nodes, Faces: m.Faces}
	if len(m.Types) == 0 {
		cells.Offsets = []int32{0}
	}
	var (
		layouts  [256]Layout
		notes    []string
		permuted bool
	)
	for c, t := range m.Types {
		l := &layouts[t]
		if l.Number == emptyCell {
			*l = order.Layout(t)
			permuted = permuted || l.Nodes != nil
			if l.Type != t {
				notes = append(notes, loweredNote(t, l.Type))
			}
		}
		cells.Types[c] = l.Number
	}
	if permuted {
		cells.Offsets, cells.Nodes = permute(m, &layouts)
	}
	return cells, notes
}

func loweredNote(t, as mesh.CellType) string {
	return fmt.Sprintf("VTK has no %v cell: these are written as %v", t, as)
}

// Pruned returns m with the cells that [Encode] would make of it, and without the points that they lose.
func Pruned(m *mesh.Mesh) (pruned *mesh.Mesh, notes []string) {
	pruned = submesh.Lower(m, func(t mesh.CellType) mesh.CellType {
		as := Order{}.Layout(t).Type
		if as != t {
			notes = append(notes, loweredNote(t, as))
		}
		return as
	})
	return pruned, notes
}

func permute(m *mesh.Mesh, layouts *[256]Layout) (offsets, nodes []int32) {
	offsets, nodes = make([]int32, len(m.Offsets)), make([]int32, 0, len(m.Nodes))
	for c, t := range m.Types {
		cell := m.Cell(c)
		if layouts[t].Nodes == nil {
			nodes = append(nodes, cell...)
		}
		for _, i := range layouts[t].Nodes {
			nodes = append(nodes, cell[i])
		}
		offsets[c+1] = int32(len(nodes))
	}
	return offsets, nodes
}

// AppendFaces appends a polyhedron's face stream: the number of faces, then each face's size and points.
func AppendFaces(stream []int32, faces [][]int32) []int32 {
	stream = append(stream, int32(len(faces)))
	for _, face := range faces {
		stream = append(append(stream, int32(len(face))), face...)
	}
	return stream
}

// SplitFaces undoes AppendFaces for one polyhedron. The faces are parts of stream, and are listed in the
// memory of faces.
func SplitFaces(faces [][]int32, stream []int32) ([][]int32, error) {
	if len(stream) == 0 || stream[0] < 0 || int(stream[0]) >= len(stream) {
		return nil, fmt.Errorf("a polyhedron's list of %d numbers cannot hold its faces", len(stream))
	}
	faces, rest := slices.Grow(faces[:0], int(stream[0]))[:stream[0]], stream[1:]
	for i := range faces {
		if len(rest) == 0 || rest[0] < 0 || int(rest[0]) >= len(rest) {
			return nil, fmt.Errorf("face %d runs past the end of its polyhedron", i)
		}
		end := 1 + int(rest[0])
		faces[i], rest = rest[1:end:end], rest[end:]
	}
	if len(rest) > 0 {
		return nil, fmt.Errorf("%d numbers follow the last face of a polyhedron", len(rest))
	}
	return faces, nil
}
