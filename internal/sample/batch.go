package sample

import (
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/expr/lanes"
)

// BatchSize is the most cells in a batch, which keeps its columns in the nearest caches.
const BatchSize = 8 * lanes.Width

// A Batch is the fast counterpart of a [Sampler], for many cells of one type that each [Fields.StandsAlone]. Each
// row of the columns is a cell, and all are sampled at one reference point. Weight is the density of size, and may
// be nil. A batch belongs to one goroutine.
type Batch struct {
	*Fields
	*expansion
	// used counts the lanes that hold cells.
	used int
	// full fills the columns, and volume only the Jacobian.
	full, volume *frame
	// plain has for each source the column of its values, or nil.
	plain [][]lanes.Lane
	// coefficients[s][m] is that of term m in source s. It is nil for a source that is not wanted.
	coefficients [][][]lanes.Lane
	// slopeTerms[s][i] has those of them whose terms vary along axis i.
	slopeTerms [][3][][]lanes.Lane

	// points[a] has the point at node a of each cell, and atNodes[a] the values of one source there.
	points  [][]int32
	atNodes [][]lanes.Lane
	addends [][]lanes.Lane
	here    termValues
}

// IsStraight reports whether a cell is a linear simplex.
func IsStraight(t mesh.CellType) bool {
	return t == mesh.Tetra || t == mesh.Triangle || t == mesh.Line
}

// CanBatch reports whether a batch can read the fields on cells of a type.
func (f *Fields) CanBatch(t mesh.CellType) bool {
	return !f.readsTerms() && (IsStraight(t) || t.NumNodes() > 1 && t.NumNodes() <= 64 && f.Order < 2)
}

func (f *Fields) readsTerms() bool {
	return slices.ContainsFunc(f.readings, func(r reading) bool { return r.terms })
}

// NewBatch returns the batch that fills out, for up to the given number of cells in a space as for [NewSampler].
func NewBatch(f *Fields, t mesh.CellType, space int, out *Columns, cells int) *Batch {
	b := &Batch{Fields: f, expansion: expansionOf(f.spacing.Of(t))}
	size := lanes.For(min(cells, BatchSize))
	columns := func(count int) (list [][]lanes.Lane) {
		return slices.Collect(slices.Chunk(make([]lanes.Lane, count*size), size))
	}
	b.full = newFrame(f, t.Dimension(), space, out, size)
	if out.Jacobian != nil && !IsStraight(t) {
		b.volume = newFrame(f, t.Dimension(), space, &Columns{Jacobian: out.Jacobian}, size)
	}
	for s, column := range f.plainColumns(out) {
		var coefficients [][]lanes.Lane
		var slopeTerms [3][][]lanes.Lane
		if column != nil || slices.Contains(b.full.sources, s) {
			coefficients = columns(b.terms())
			for axis, varying := range b.varying {
				for _, m := range varying {
					slopeTerms[axis] = append(slopeTerms[axis], coefficients[m])
				}
			}
		}
		b.plain = append(b.plain, lanes.Of(column))
		b.coefficients, b.slopeTerms = append(b.coefficients, coefficients), append(b.slopeTerms, slopeTerms)
	}
	b.atNodes = columns(t.NumNodes())
	b.points = slices.Collect(slices.Chunk(make([]int32, t.NumNodes()*size*lanes.Width), size*lanes.Width))
	return b
}

// plainColumns returns for each source the column of its values, or nil.
func (f *Fields) plainColumns(out *Columns) [][]float64 {
	columns := append(out.X[:], make([][]float64, len(f.components))...)
	for i, r := range f.readings {
		if r.order == 0 {
			columns[3+r.component] = out.Values[i]
		}
	}
	return columns
}

// Load makes some cells those of the rows. signs has the Sign of each one's [Site].
func (b *Batch) Load(cells []int32, signs []float64) {
	m := b.Mesh
	b.used = lanes.For(len(cells))
	copy(lanes.Floats(b.full.sign), signs)
	for row, c := range cells {
		for a, p := range m.Nodes[m.Offsets[c]:][:len(b.points)] {
			b.points[a][row] = p
		}
	}
	for s, coefficients := range b.coefficients {
		switch {
		case coefficients == nil:
		case s >= 3 && b.components[s-3].place == OnCells:
			b.gather(s, cells, coefficients[:1])
		case b.monomials == nil || IsStraight(b.basis.Type):
			b.gather(s, cells, coefficients)
		default:
			b.gather(s, cells, b.atNodes)
			b.expand(coefficients)
		}
	}
	if IsStraight(b.basis.Type) {
		b.termsAt(element.Point{}, &b.here)
		b.runFrame(b.full)
	}
}

// gather gives each of the leading nodes a column with a source's values there, less those at node 0 but for itself.
// Differences keep the slopes accurate far from the origin, and a constant exact.
func (b *Batch) gather(s int, cells []int32, atNodes [][]lanes.Lane) {
	c := component{&mesh.Field{Components: 3, Values: b.Mesh.Points}, OnPoints, s}
	if s >= 3 {
		c = b.components[s-3]
	}
	for a, column := range atNodes {
		values := lanes.Floats(column)[:len(cells)]
		if c.place == OnPoints && c.field.Ints == nil {
			pick(values, c.field.Values[c.index:], c.field.Components, b.points[a])
		} else {
			for row, cell := range cells {
				values[row] = c.at(b.Mesh, int(cell), a)
			}
		}
		if a > 0 {
			lanes.Apply(lanes.Sub, column[:b.used], column, atNodes[0], column)
		}
	}
}

// pick sets out[i] ← from[stride·rows[i]].
func pick(out, from []float64, stride int, rows []int32) {
	for i, row := range rows[:len(out)] {
		out[i] = from[stride*int(row)]
	}
}

// expand turns atNodes into the coefficients of the monomials.
func (b *Batch) expand(coefficients [][]lanes.Lane) {
	copy(coefficients[0], b.atNodes[0][:b.used])
	for m := 1; m < len(b.monomials); m++ {
		b.addends = b.addends[:0]
		for _, a := range b.monomials[m].nodes {
			b.addends = append(b.addends, b.atNodes[a])
		}
		lanes.Combine(coefficients[m][:b.used], b.monomials[m].weights, b.addends...)
	}
}

// At fills the columns at a reference point. They are not finite where a cell is degenerate or a node has no value.
func (b *Batch) At(xi element.Point) {
	b.termsAt(xi, &b.here)
	if !IsStraight(b.basis.Type) {
		b.runFrame(b.full)
	}
	for s, column := range b.plain {
		if column != nil {
			lanes.Combine(column[:b.used], b.here.values, b.coefficients[s]...)
		}
	}
}

// JacobianAt is [Batch.At] for the column Jacobian alone.
func (b *Batch) JacobianAt(xi element.Point) {
	if b.volume != nil {
		b.termsAt(xi, &b.here)
		b.runFrame(b.volume)
	}
}

func (b *Batch) runFrame(fr *frame) {
	for _, s := range fr.sources {
		for axis, slopes := range fr.slopes[3*s:][:3] {
			if slopes != nil {
				lanes.Combine(slopes[:b.used], b.here.slopes[axis], b.slopeTerms[s][axis]...)
			}
		}
	}
	fr.run(0, b.used)
}
