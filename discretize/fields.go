package discretize

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/expr/symbolic"
)

// boundFields are the components of mesh fields that formulas read on the simplices of one dimension.
type boundFields struct {
	onPoints []pointField
	onCells  []cellField
}

type pointField struct {
	variable symbolic.Variable
	field    *mesh.Field
}

type cellField struct {
	variable symbolic.Variable
	values   []float64 // one for each simplex
}

// bindFields finds each variable in the mesh of t. A point field wins over a cell field of the same name.
func bindFields(t *Triangulation, k int, variables []symbolic.Variable) (*boundFields, error) {
	b := new(boundFields)
	m := cmp.Or(t.Mesh, new(mesh.Mesh))
	var cells []*mesh.Field
	for _, v := range variables {
		find := func(fields []mesh.Field) int {
			return slices.IndexFunc(fields, func(f mesh.Field) bool { return f.Name == v.Field && v.Index < f.Components })
		}
		if i := find(m.PointFields); i >= 0 {
			b.onPoints = append(b.onPoints, pointField{v, &m.PointFields[i]})
		} else if i := find(m.CellFields); i >= 0 {
			b.onCells, cells = append(b.onCells, cellField{v, make([]float64, t.Complex.Len(k))}), append(cells, &m.CellFields[i])
		} else if find(m.CornerFields) >= 0 {
			return nil, fmt.Errorf("the field %q has a value for each corner of each cell; formulas read point and cell fields only", v.Field)
		} else {
			return nil, fmt.Errorf("the mesh has no field %q with a component %d", v.Field, v.Index)
		}
	}
	if len(cells) > 0 && t.Complex.Len(k) > 0 {
		b.average(t, k, cells)
	}
	return b, nil
}

// average gives each k-simplex the mean of the fields over the cells of the highest dimension that hold it.
func (b *boundFields) average(t *Triangulation, k int, fields []*mesh.Field) {
	x, n := t.Complex, t.Complex.Dim()
	// The parts of a split cell come together, so that the cell counts once.
	tops := make([]int32, x.Len(n))
	for i := range tops {
		tops[i] = int32(i)
	}
	slices.SortStableFunc(tops, func(i, j int32) int { return cmp.Compare(t.Cell[i], t.Cell[j]) })
	count, last := make([]float64, x.Len(k)), slices.Repeat([]int32{-1}, x.Len(k))
	add := func(face int, cell int32) {
		count[face]++
		for j, f := range b.onCells {
			f.values[face] += fields[j].At(int(cell), f.variable.Index)
		}
	}
	for _, top := range tops {
		for keep := uint(1); keep < 1<<(n+1); keep++ {
			if bits.OnesCount(keep) != k+1 {
				continue
			}
			if face, cell := x.Face(n, int(top), keep), t.Cell[top]; last[face] != cell {
				last[face] = cell
				add(face, cell)
			}
		}
	}
	if slices.Contains(count, 0) {
		holders := lowerCells(t)
		for face := range count {
			if count[face] == 0 {
				for _, cell := range holders(x.Simplex(k, face)) {
					add(face, cell)
				}
			}
		}
	}
	for _, f := range b.onCells {
		for i := range f.values {
			f.values[i] /= count[i]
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
			if !slices.ContainsFunc(vertices, isOutside) && (cells == nil || m.Types[c].Dimension() == m.Types[cells[0]].Dimension()) {
				cells = append(cells, c)
			}
		}
		return slices.Compact(cells)
	}
}
