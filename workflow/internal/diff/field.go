package diff

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/internal/codec/fields"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/measure"
)

// A site is where a field has its values.
type site int

const (
	onPoints site = iota
	onCells
	onCorners
	global
)

func (s site) String() string {
	return [...]string{"on the points", "on the cells", "on the corners", "global"}[s]
}

// list returns the fields of m at the site.
func (s site) list(m *mesh.Mesh) *[]mesh.Field {
	return [...]*[]mesh.Field{&m.PointFields, &m.CellFields, &m.CornerFields, &m.GlobalFields}[s]
}

// position returns where a row lies in m, or nil for a global field.
func (s site) position(m *mesh.Mesh, row int32) *vec.Point {
	switch s {
	case onPoints:
		return new(position(m, row))
	case onCorners:
		return new(position(m, m.Nodes[row]))
	case onCells:
		var nodes []vec.Point
		for _, p := range m.Cell(int(row)) {
			nodes = append(nodes, position(m, p))
		}
		return new(vec.Mean(nodes))
	}
	return nil
}

// A placed field knows its mesh and its site.
type placed struct {
	mesh.Field
	mesh *mesh.Mesh
	site site
}

// allFields lists the fields of m, with their names.
func allFields(m *mesh.Mesh) (names []string, byName map[string]placed) {
	byName = map[string]placed{}
	for s := onPoints; s <= global; s++ {
		for _, f := range *s.list(m) {
			name := f.Name
			if _, taken := byName[name]; taken {
				name += " " + s.String()
			}
			names, byName[name] = append(names, name), placed{f, m, s}
		}
	}
	return names, byName
}

// align gives two fields the same components in the same order, as far as formats are free to differ in those.
// It returns what stands in the way, or "".
func align(a, b *placed) (obstacle string) {
	atNodes := func(f *placed) bool { return f.site == onPoints || f.site == onCorners }
	switch {
	case a.site != b.site && (!atNodes(a) || !atNodes(b)):
		return fmt.Sprintf("is %v in one and %v in the other", a.site, b.site)
	case a.site == global && a.Len()*a.Components != b.Len()*b.Components:
		return fmt.Sprintf("has %d values in one and %d in the other", a.Len()*a.Components, b.Len()*b.Components)
	case a.site == global:
		a.Components, b.Components = 1, 1
		return ""
	case a.Components == b.Components && slices.Equal(a.Labels, b.Labels):
		return ""
	}
	var from []int
	for _, label := range a.Labels {
		from = append(from, slices.Index(b.Labels, label))
	}
	if len(from) == b.Components && !slices.Contains(from, -1) {
		b.Field = fields.Arrange(b.Field, from...)
		return ""
	}
	obstacle = fmt.Sprintf("has %d components in one and %d in the other", a.Components, b.Components)
	a.Field, b.Field = fields.Standard(a.Field), fields.Standard(b.Field)
	for _, fs := range [][2]*placed{{a, b}, {b, a}} {
		f, other := fs[0], fs[1]
		switch meaning := f.Meaning(); {
		case f.Components == 2 && other.Components == 3:
			f.Field = fields.Arrange(f.Field, 0, 1, -1)
		case f.Components < 9 && other.Components == 9 && meaning.Rows > 0:
			f.Field = fields.Entries(f.Field, fields.ByRows)
		}
	}
	if a.Components != b.Components {
		return obstacle
	}
	return ""
}

// toCorners spreads a point field over the corners.
func (f *placed) toCorners() {
	if f.site == onPoints {
		f.Field, f.site = submesh.Field(f.Field, f.mesh.Nodes), onCorners
	}
}

// toSum replaces shares of a total, such as nodal forces, by that total.
func (f *placed) toSum() {
	sums := make([]float64, f.Components)
	for i := range f.Len() {
		for j := range sums {
			if x := f.At(i, j); !math.IsNaN(x) {
				sums[j] += x
			}
		}
	}
	f.Values, f.Ints, f.site = sums, nil, global
}

// A Difference is how far two fields are apart. Sizes of tuples are Euclidean.
type Difference struct {
	// Max is the greatest size of a − b, and L2 its norm over the mesh.
	Max, L2 float64
	// Unmatched counts the places where just one has a number, or where infinities differ.
	Unmatched int
	// At is the first of those or else the place of Max, and Time is its time. Either may be nil.
	At   *vec.Point
	Time *float64
}

// join makes d the worse of two differences.
func (d *Difference) join(other Difference) {
	if d.Unmatched == 0 && (other.Unmatched > 0 || other.Max > d.Max || d.At == nil && d.Time == nil) {
		d.At, d.Time = other.At, other.Time
	}
	d.Max, d.L2, d.Unmatched = max(d.Max, other.Max), max(d.L2, other.L2), max(d.Unmatched, other.Unmatched)
}

// subtract returns a − b on the rows of a, which is NaN where there is nothing to subtract. Nil pairs stand for all
// rows in order. The difference has no L2 or Time yet.
func subtract(a, b *placed, pairs []pair) (values mesh.Field, d Difference) {
	width, count := a.Components, len(pairs)
	if pairs == nil {
		count = a.Len()
	}
	values = mesh.Field{Name: a.Name, Components: width, Labels: a.Labels, Kind: a.Kind}
	values.Values = slices.Repeat([]float64{math.NaN()}, a.Len()*width)
	worst, tuple := pair{none, none}, make([]float64, width)
	for i := range count {
		p := pair{int32(i), int32(i)}
		if pairs != nil {
			p = pairs[i]
		}
		size, isMatched := subtractRows(tuple, &a.Field, &b.Field, p)
		if d.Unmatched == 0 && (!isMatched || size > d.Max || worst == pair{none, none}) {
			worst = p
		}
		if !isMatched {
			d.Unmatched++
		}
		d.Max = max(d.Max, size)
		if p.a != none && (size > 0 || math.IsNaN(values.Values[int(p.a)*width])) {
			copy(values.Values[int(p.a)*width:], tuple)
		}
	}
	if worst.a != none {
		d.At = a.site.position(a.mesh, worst.a)
	} else if worst.b != none {
		d.At = b.site.position(b.mesh, worst.b)
	}
	return values, d
}

// subtractRows sets tuple to the difference of two rows. It returns the size of its finite entries,
// and whether the rows agree in the others.
func subtractRows(tuple []float64, a, b *mesh.Field, p pair) (size float64, isMatched bool) {
	isMatched = true
	for j := range tuple {
		x, y := entry(a, p.a, j, b), entry(b, p.b, j, a)
		tuple[j] = x - y
		switch {
		case tuple[j] == 0:
		case vec.IsFinite(tuple[j]):
			size = math.Hypot(size, tuple[j])
		case x != y && (!math.IsNaN(x) || !math.IsNaN(y)):
			isMatched = false
		}
	}
	return size, isMatched
}

// entry returns a component of a row. A missing row has what the other field has where it has no value.
func entry(f *mesh.Field, row int32, j int, other *mesh.Field) float64 {
	switch {
	case row != none:
		return f.At(int(row), j)
	case other.Ints != nil:
		return 0
	}
	return math.NaN()
}

// greatest returns the greatest size of a tuple, of which only the finite entries count.
func greatest(f *mesh.Field) (most float64) {
	tuple := make([]float64, f.Components)
	for i := range f.Len() {
		bound := 0.0
		for j := range tuple {
			if tuple[j] = f.At(i, j); !vec.IsFinite(tuple[j]) {
				tuple[j] = 0
			}
			bound += math.Abs(tuple[j])
		}
		if bound > most {
			most = max(most, floats.Norm(tuple, 2))
		}
	}
	return most
}

// norm returns the L2 norm of a field whose greatest size is most. It counts as 0 where it has no value.
func norm(ctx context.Context, f placed, most float64) (float64, error) {
	if most == 0 {
		return 0, nil
	}
	scaled := mesh.Field{Name: "f", Components: f.Components, Values: make([]float64, len(f.Values))}
	for i, x := range f.Values {
		if vec.IsFinite(x) {
			scaled.Values[i] = x / most
		}
	}
	if f.site == global || f.mesh.NumCells() == 0 {
		return most * floats.Norm(scaled.Values, 2), nil
	}
	m := *f.mesh
	m.PointFields, m.CellFields, m.CornerFields = nil, nil, nil
	*f.site.list(&m) = []mesh.Field{scaled}
	var square *symbolic.Node
	for j := range f.Components {
		component := symbolic.Var(symbolic.Variable{Field: scaled.Name, Index: j})
		square = symbolic.Add(square, symbolic.Mul(component, component))
	}
	how := measure.Options{Tolerance: 1e-4, Gaps: true}
	sums, err := measure.Integrate(ctx, adjacency.Top(&m), []*symbolic.Node{square}, how)
	if err != nil {
		return 0, err
	}
	_, totals := sums.Total()
	if !(totals[0] > 0) {
		return 0, nil
	}
	return most * math.Sqrt(totals[0]), nil
}
