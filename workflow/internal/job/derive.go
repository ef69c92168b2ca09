package job

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/measure"
	"github.com/dvb/dvb/workflow/internal/casefile"
)

// Derived returns the job's mesh with the groups that it asks for and the case's derived fields.
func (j *Job) Derived(ctx context.Context) (*mesh.Mesh, error) {
	source, notes := adjacency.WithGroups(j.Mesh, j.Groups...)
	j.Tell(notes...)
	if len(j.Spec.Fields) == 0 {
		return source, nil
	}
	if source == nil {
		return nil, fmt.Errorf("%s: derived fields need a mesh, and this archive holds only a complex", j.Path)
	}
	m := *source
	m.PointFields, m.CellFields = slices.Clip(m.PointFields), slices.Clip(m.CellFields)
	for _, f := range j.Spec.Fields {
		// ParaView draws only the vectors and tensors of space.
		f = f.InSpace()
		nodes, fields := f.Nodes(), &m.CellFields
		j.TellMissedJumps(f.Name, symbolic.Variables(nodes...))
		var rows []float64
		var err error
		if measure.OnlyPoints(source, nodes) {
			fields = &m.PointFields
			rows, err = j.atPoints(ctx, source, f)
		} else {
			rows, err = j.cellMeans(ctx, source, f)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", f.Where, err)
		}
		*fields = append(*fields, asArrays(f, rows)...)
	}
	return &m, nil
}

func hasGap(row []float64) bool {
	return slices.ContainsFunc(row, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) })
}

func (j *Job) atPoints(ctx context.Context, m *mesh.Mesh, f casefile.Formula) ([]float64, error) {
	nodes := f.Nodes()
	rows, err := measure.AtPoints(ctx, m, nodes)
	gaps, last := 0, 0
	for p := range m.NumPoints() {
		if hasGap(rows[p*len(nodes):][:len(nodes)]) {
			gaps, last = gaps+1, p
		}
	}
	if gaps > 0 {
		j.Tell(fmt.Sprintf("%s has no finite value at %d of %d points, such as %.6g",
			f.Name, gaps, m.NumPoints(), m.Points[3*last:][:3]))
	}
	return rows, err
}

// cellMeans returns a row for each cell of m. Cells outside the job's groups get NaN.
func (j *Job) cellMeans(ctx context.Context, m *mesh.Mesh, f casefile.Formula) ([]float64, error) {
	var chosen []int32
	var err error
	if len(j.Groups) > 0 {
		if chosen, err = groupCells(m, j.Groups); err != nil {
			return nil, err
		}
	}
	nodes := f.Nodes()
	rows := huge.Make[float64](m.NumCells() * len(nodes))
	for i := 0; chosen != nil && i < len(rows); i++ {
		rows[i] = math.NaN()
	}
	for dim := m.Dimension(); dim >= 0; dim-- {
		cells := adjacency.OfDimension(m, chosen, dim)
		if len(cells) == 0 {
			continue
		}
		if err := j.meansOn(ctx, adjacency.New(m, dim, cells), f, rows); err != nil {
			return nil, err
		}
	}
	return rows, nil
}

func (j *Job) meansOn(ctx context.Context, r *adjacency.Region, f casefile.Formula, rows []float64) error {
	nodes := f.Nodes()
	if measure.Reads(nodes, measure.IsOriented) {
		_, notes := j.Orient(r)
		j.Tell(notes...)
	}
	sums, err := measure.Integrate(ctx, r, nodes, measure.Options{Tolerance: j.Tolerance(), Gaps: true, Cells: true})
	if err != nil {
		return err
	}
	if sums.Missed != "" {
		j.Tell(fmt.Sprintf("the integral of %s %s", f.Name, sums.Missed))
	}
	gaps, last := 0, 0
	for i, c := range r.Cells {
		size, values := sums.On(i)
		row := rows[int(c)*len(nodes):][:len(nodes)]
		for k, x := range values {
			row[k] = x / size
		}
		if hasGap(row) {
			gaps, last = gaps+1, int(c)
		}
	}
	// That a solid has no normal is no news.
	isNormal := func(v symbolic.Variable) bool { return v.Field == symbolic.Normal }
	if gaps > 0 && (gaps < len(r.Cells) || !measure.Reads(nodes, isNormal) || r.Dim == j.Mesh.Dimension()) {
		j.Tell(fmt.Sprintf("%s has no finite value on %d of %d cells of dimension %d, such as %s",
			f.Name, gaps, len(r.Cells), r.Dim, measure.Describe(r.Mesh, last)))
	}
	return nil
}

// asArrays returns the field NAME, or NAME_re and NAME_im.
func asArrays(f casefile.Formula, rows []float64) []mesh.Field {
	n := len(f.Entries)
	if !f.Complex {
		return []mesh.Field{{Name: f.Name, Components: n, Values: rows}}
	}
	re, im := mesh.Field{Name: f.Name + "_re", Components: n}, mesh.Field{Name: f.Name + "_im", Components: n}
	for row := range slices.Chunk(rows, 2*n) {
		re.Values, im.Values = append(re.Values, row[:n]...), append(im.Values, row[n:]...)
	}
	return []mesh.Field{re, im}
}
