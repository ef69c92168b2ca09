package discretize

import (
	"cmp"
	"math/bits"
	"slices"
)

// holders lists, for each k-simplex, the cells of the highest dimension that hold it.
type holders struct {
	cells  []int32
	starts []int
}

func (h *holders) of(simplex int) []int32 { return h.cells[h.starts[simplex]:h.starts[simplex+1]] }

func findHolders(t *Triangulation, k int) *holders {
	count := t.Complex.Len(k)
	h := &holders{starts: make([]int, count+2)}
	eachHolder(t, k, func(face int, _ int32) { h.starts[face+2]++ })
	for i := range count {
		h.starts[i+2] += h.starts[i+1]
	}
	h.cells = make([]int32, h.starts[count+1])
	eachHolder(t, k, func(face int, cell int32) {
		h.cells[h.starts[face+1]] = cell
		h.starts[face+1]++
	})
	return h
}

// eachHolder calls visit once for each k-simplex and each cell of the highest dimension that holds it.
func eachHolder(t *Triangulation, k int, visit func(face int, cell int32)) {
	x, n := t.Complex, t.Complex.Dim()
	// The parts of a split cell come together, so that the cell counts once.
	tops := make([]int32, x.Len(n))
	for i := range tops {
		tops[i] = int32(i)
	}
	slices.SortStableFunc(tops, func(i, j int32) int { return cmp.Compare(t.Cell[i], t.Cell[j]) })
	last := slices.Repeat([]int32{-1}, x.Len(k))
	for _, top := range tops {
		for keep := uint(1); keep < 1<<(n+1); keep++ {
			if bits.OnesCount(keep) != k+1 {
				continue
			}
			face, cell := x.Face(n, int(top), keep), t.Cell[top]
			if last[face] != cell {
				last[face] = cell
				visit(face, cell)
			}
		}
	}
	if !slices.Contains(last, -1) {
		return
	}
	lower := lowerCells(t)
	for face, cell := range last {
		if cell < 0 {
			for _, cell := range lower(x.Simplex(k, face)) {
				visit(face, cell)
			}
		}
	}
}

// lowerCells returns a function that finds, for a simplex outside the top cells, as in
// a beam or a shell beside a solid, the cells of the highest dimension that hold it.
func lowerCells(t *Triangulation) func(vertices []int32) []int32 {
	m := t.Mesh
	around := make([][]int32, m.NumPoints())
	for dim := t.Complex.Dim() - 1; dim > 0; dim-- {
		for c, kind := range m.Types {
			for i := 0; kind.Dimension() == dim && i < len(m.Cell(c)); i++ {
				around[m.Cell(c)[i]] = append(around[m.Cell(c)[i]], int32(c))
			}
		}
	}
	return func(vertices []int32) (cells []int32) {
		for _, c := range around[t.Node[vertices[0]]] {
			isOutside := func(v int32) bool { return !slices.Contains(m.Cell(int(c)), t.Node[v]) }
			isHighest := cells == nil || m.Types[c].Dimension() == m.Types[cells[0]].Dimension()
			if isHighest && !slices.ContainsFunc(vertices, isOutside) {
				cells = append(cells, c)
			}
		}
		return slices.Compact(cells)
	}
}
