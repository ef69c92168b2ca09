package discretize

import (
	"cmp"
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/sample"
)

// boundFields are the components of mesh fields that formulas read on the simplices of one dimension.
type boundFields struct {
	// onPoints need only the nodes of a simplex itself, and onCells are constant on it.
	onPoints []pointField
	onCells  []cellField
	// inCells are read through the shape functions of the cells that hold the simplex, which reader finds.
	inCells []symbolic.Variable
	reader  *sample.Fields
	holders *holders
	// affine tells that all cells are linear simplices, and continuous that one holder gives every variable.
	affine, continuous bool
}

type pointField struct {
	variable symbolic.Variable
	field    *mesh.Field
}

type cellField struct {
	variable symbolic.Variable
	values   []float64 // one for each simplex
}

func isSimplex(t mesh.CellType) bool { return t.Linear().NumNodes() == t.Dimension()+1 }

// bindFields finds each variable in the mesh. A point field wins over a cell field of the same name.
func bindFields(g *geometry, k int, variables []symbolic.Variable) (*boundFields, error) {
	b, t := new(boundFields), g.t
	if len(variables) == 0 && !g.bulges {
		return b, nil
	}
	m := cmp.Or(t.Mesh, new(mesh.Mesh))
	if _, err := sample.Bind(m, variables); err != nil {
		return nil, err
	}
	simplices := !slices.ContainsFunc(m.Types, func(t mesh.CellType) bool { return !isSimplex(t) })
	b.affine = simplices && !slices.ContainsFunc(m.Types, isCurved)
	b.continuous = true
	var cells []*mesh.Field
	for _, v := range variables {
		field, place := sample.Find(m, v)
		continuous := place == sample.OnPoints && v.Order() == 0
		switch {
		case continuous && simplices && (b.affine || !slices.ContainsFunc(field.Values, math.IsNaN)):
			b.onPoints = append(b.onPoints, pointField{v, field})
		case place == sample.OnCells && v.Order() == 0:
			b.onCells = append(b.onCells, cellField{v, make([]float64, t.Complex.Len(k))})
			cells = append(cells, field)
		default:
			b.inCells, b.continuous = append(b.inCells, v), b.continuous && continuous
		}
	}
	// The integrators also read the size of each one's terms, to tell a value that has cancelled from a hard one.
	for _, v := range b.inCells {
		v.Terms = true
		b.inCells = append(b.inCells, v)
	}
	if len(cells) > 0 && t.Complex.Len(k) > 0 {
		b.average(t, k, cells)
	}
	var err error
	if len(b.inCells) > 0 || g.bulges {
		b.holders = findHolders(t, k)
		b.reader, err = sample.Bind(m, b.inCells)
	}
	return b, err
}

// average gives each k-simplex the mean of the fields over the cells of the highest dimension that hold it.
func (b *boundFields) average(t *Triangulation, k int, fields []*mesh.Field) {
	count := make([]float64, t.Complex.Len(k))
	eachHolder(t, k, func(face int, cell int32) {
		count[face]++
		for j, f := range b.onCells {
			f.values[face] += fields[j].At(int(cell), f.variable.Index)
		}
	})
	for _, f := range b.onCells {
		for i := range f.values {
			f.values[i] /= count[i]
		}
	}
	if k > 0 && k == t.Complex.Dim()-1 {
		b.fromFacets(t, k, fields)
	}
}

// fromFacets gives each k-simplex within a facet cell of the mesh that cell's own values, where it has any.
func (b *boundFields) fromFacets(t *Triangulation, k int, fields []*mesh.Field) {
	if !slices.ContainsFunc(t.Mesh.Types, func(c mesh.CellType) bool { return c.Dimension() == k }) {
		return
	}
	facets := lowerCells(t)
	for i := range t.Complex.Len(k) {
		cells := facets(t.Complex.Simplex(k, i))
		for j := 0; j < len(fields) && len(cells) > 0; j++ {
			if own := fields[j].At(int(cells[0]), b.onCells[j].variable.Index); !math.IsNaN(own) {
				b.onCells[j].values[i] = own
			}
		}
	}
}
