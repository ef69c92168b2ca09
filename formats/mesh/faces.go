package mesh

import "slices"

// A FaceStore is the memory behind [Mesh.Faces]. It lays the faces of many polyhedra end to end in large blocks,
// so that a million cells cost a few allocations. Faces that are made in any other way are as valid.
//
// The zero value is ready to use. A FaceStore must not be copied after that.
type FaceStore struct {
	points []int32
	loops  [][]int32
	sorted []int32
}

// Copy returns a copy of one polyhedron's faces, in which point p is renumber[p], or p if renumber is nil.
// Appending to the result, or to one of its loops, does not overwrite any other.
func (s *FaceStore) Copy(faces [][]int32, renumber []int32) [][]int32 {
	loops := carve(&s.loops, len(faces))
	for i, face := range faces {
		loops[i] = carve(&s.points, len(face))
		copy(loops[i], face)
		for k := 0; k < len(face) && renumber != nil; k++ {
			loops[i][k] = renumber[face[k]]
		}
	}
	return loops
}

// AddPolyhedron appends to m the cell that the faces bound, and returns the copy of them that m keeps.
// The cell's nodes are its distinct points, in increasing order.
func (s *FaceStore) AddPolyhedron(m *Mesh, faces [][]int32) [][]int32 {
	s.sorted = s.sorted[:0]
	for _, face := range faces {
		s.sorted = append(s.sorted, face...)
	}
	slices.Sort(s.sorted)
	if m.Faces == nil {
		m.Faces = map[int][][]int32{}
	}
	own := s.Copy(faces, nil)
	m.Faces[m.NumCells()] = own
	m.AddCell(Polyhedron, slices.Compact(s.sorted)...)
	return own
}

// maxBlock is the number of entries at which blocks stop doubling, and so the most that one leaves unused.
const maxBlock = 1 << 20

// carve takes n entries from the free end of a block, or from a new block if they do not fit.
func carve[T any](block *[]T, n int) []T {
	if len(*block)+n > cap(*block) {
		*block = make([]T, 0, max(n, min(2*cap(*block), maxBlock)))
	}
	start, end := len(*block), len(*block)+n
	*block = (*block)[:end]
	return (*block)[start:end:end]
}
