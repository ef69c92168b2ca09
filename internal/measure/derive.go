package measure

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/par"
)

// A Derivation makes a field of a formula.
type Derivation struct {
	Name    string
	Formula Formula
	// Cells, if not nil, are the only ones that get a mean. The others get NaN.
	Cells []int32
	// OnCells asks for the means even of a formula that reads only points.
	OnCells bool
	// OnCorners asks for the values at each cell's nodes, not its means, if all have shape functions.
	OnCorners bool
	// Tolerance is that of [Options].
	Tolerance float64
	// Orient orients the cells of each dimension, if the formula reads the normal. Nil stands for Region.Orient.
	Orient func(*adjacency.Region)
}

// Apply returns a copy of m with the field NAME, or NAME_re and NAME_im, and what its user should be told. The field
// is on the points if the formula reads [OnlyPoints], and otherwise has the mean over each cell.
func (d Derivation) Apply(ctx context.Context, m *mesh.Mesh) (_ *mesh.Mesh, notes []string, err error) {
	// ParaView draws only the vectors and tensors of space.
	d.Formula = d.Formula.InSpace()
	derived := *m
	fields, evaluate := &derived.CellFields, d.cellMeans
	if !d.OnCells && OnlyPoints(m, d.Formula.Nodes()) {
		fields, evaluate = &derived.PointFields, d.atPoints
	} else if d.OnCorners && hasNodalValues(m) {
		fields, evaluate = &derived.CornerFields, d.atCorners
	}
	rows, notes, err := evaluate(ctx, m)
	if err != nil {
		return nil, nil, err
	}
	*fields = slices.Concat(*fields, d.Formula.Fields(d.Name, rows))
	return &derived, notes, nil
}

// Fields returns rows of the values of [Formula.Nodes] as the field NAME, or as NAME_re and NAME_im.
func (f Formula) Fields(name string, rows []float64) []mesh.Field {
	re, im := f.Split(rows)
	n := len(f.Entries)
	if !f.Complex {
		return []mesh.Field{{Name: name, Components: n, Values: re}}
	}
	return []mesh.Field{
		{Name: name + "_re", Components: n, Values: re},
		{Name: name + "_im", Components: n, Values: im},
	}
}

func hasGap(row []float64) bool {
	for _, x := range row {
		if !vec.IsFinite(x) {
			return true
		}
	}
	return false
}

func (d Derivation) atPoints(ctx context.Context, m *mesh.Mesh) (rows []float64, notes []string, err error) {
	nodes := d.Formula.Nodes()
	rows, err = AtPoints(ctx, m, nodes)
	gaps, last := 0, 0
	for p := range m.NumPoints() {
		if hasGap(rows[p*len(nodes):][:len(nodes)]) {
			gaps, last = gaps+1, p
		}
	}
	if gaps > 0 {
		notes = append(notes, fmt.Sprintf("%s has no finite value at %d of %d points, such as %.6g",
			d.Name, gaps, m.NumPoints(), m.Points[3*last:][:3]))
	}
	return rows, notes, err
}

// cellMeans returns a row for each cell of m.
func (d Derivation) cellMeans(ctx context.Context, m *mesh.Mesh) (rows []float64, notes []string, err error) {
	width := len(d.Formula.Nodes())
	for dim := m.Dimension(); dim >= 0; dim-- {
		cells := adjacency.OfDimension(m, d.Cells, dim)
		if len(cells) == 0 {
			continue
		}
		means, more, err := d.meansOn(ctx, adjacency.New(m, dim, cells))
		if err != nil || d.Cells == nil && len(cells) == m.NumCells() {
			return means, more, err
		}
		if rows == nil {
			rows = blank(m.NumCells() * width)
		}
		for i, c := range cells {
			copy(rows[int(c)*width:][:width], means[i*width:])
		}
		notes = append(notes, more...)
	}
	if rows == nil {
		rows = blank(m.NumCells() * width)
	}
	return rows, notes, nil
}

func blank(n int) []float64 {
	values := huge.Make[float64](n)
	for i := range values {
		values[i] = math.NaN()
	}
	return values
}

// orient orients a region, if the formula depends on that.
func (d Derivation) orient(r *adjacency.Region) {
	switch {
	case !Reads(d.Formula.Nodes(), IsOriented):
	case d.Orient == nil:
		r.Orient()
	default:
		d.Orient(r)
	}
}

// meansOn returns a row for each cell of a region.
func (d Derivation) meansOn(ctx context.Context, r *adjacency.Region) (rows []float64, notes []string, err error) {
	nodes := d.Formula.Nodes()
	d.orient(r)
	sums, err := Integrate(ctx, r, nodes, Options{Tolerance: d.Tolerance, Gaps: true, Means: true})
	if err != nil {
		return nil, nil, err
	}
	if sums.Missed != "" {
		notes = append(notes, fmt.Sprintf("the integral of %s %s", d.Name, sums.Missed))
	}
	var anyGap atomic.Bool
	par.Each(len(r.Cells), 16*chunk, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			size, row := sums.On(i)
			for k := range row {
				row[k] /= size
			}
			if hasGap(row) {
				anyGap.Store(true)
			}
		}
	})
	gaps, last := 0, 0
	for i := 0; anyGap.Load() && i < len(r.Cells); i++ {
		if _, row := sums.On(i); hasGap(row) {
			gaps, last = gaps+1, int(r.Cells[i])
		}
	}
	// That a solid has no normal is no news.
	isNormal := func(v symbolic.Variable) bool { return v.Field == symbolic.Normal }
	if gaps > 0 && (gaps < len(r.Cells) || !Reads(nodes, isNormal) || r.Dim == r.Mesh.Dimension()) {
		notes = append(notes, fmt.Sprintf("%s has no finite value on %d of %d cells of dimension %d, such as %s",
			d.Name, gaps, len(r.Cells), r.Dim, element.Describe(r.Mesh, last)))
	}
	return sums.rows, notes, nil
}
