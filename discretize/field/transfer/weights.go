package transfer

import (
	"context"
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/formats/mesh/locate"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/par"
)

const (
	// chunk is the number of rows in one parallel task, and cutChunk that of cells to be cut.
	chunk, cutChunk = 1 << 12, 1 << 7
	// sliver is the share of a cell below which an overlap is taken for the rounding of cells that only touch.
	sliver = 1e-9
)

// A term is the weight of one of the source's cells, or of an entry of its Nodes.
type term struct {
	index int32
	// ends tells that the term is the last of a sample, which has a value only if all its terms have.
	ends   bool
	weight float64
}

// weights have a row of terms for each point or cell of the target.
type weights struct {
	rows   [][]term
	misses Misses
}

// A rowStore carves rows from large blocks.
type rowStore struct{ block []term }

func (s *rowStore) keep(row []term) []term {
	if cap(s.block)-len(s.block) < len(row) {
		s.block = make([]term, 0, max(len(row), min(2*cap(s.block)+64, 1<<16)))
	}
	s.block = append(s.block, row...)
	return slices.Clip(s.block[len(s.block)-len(row):])
}

func (t *Map) carryToPoints(ctx context.Context, f mesh.Field, onCorners bool) (mesh.Field, error) {
	if f.Nodal && !onCorners {
		return t.spread(ctx, f)
	}
	if t.stencils == nil {
		stencils, err := t.newStencils(ctx)
		if err != nil {
			return f, err
		}
		t.stencils = stencils
	}
	out := blank(f, t.target.NumPoints())
	if onCorners {
		t.stencils.fill(out.Values, &f, nil)
		return finished(out, f), nil
	}
	f = t.withoutGaps(f)
	t.stencils.fill(out.Values, &f, t.source.Nodes)
	if t.opt.Conservative && f.Ints == nil && t.dimension() > 0 {
		return out, t.project(ctx, &out, &f)
	}
	return finished(out, f), nil
}

// newStencils finds the target's points in the source's elements: its top cells, and the shells and beams beside them.
func (t *Map) newStencils(ctx context.Context) (*weights, error) {
	top := t.source.Dimension()
	locator := locate.New(t.source, []int32{})
	if top >= 0 {
		locator = t.layer(top).Locator
	}
	var apart []int32
	for dim := 1; dim < top; dim++ {
		lower := adjacency.New(t.source, dim, owned(t.source, dim))
		for i, c := range lower.Cells {
			if len(lower.Hosts(i)) == 0 {
				apart = append(apart, c)
			}
		}
	}
	if apart != nil {
		locator = locate.New(t.source, append(apart, owned(t.source, top)...))
	}
	points := make([]point, t.target.NumPoints())
	for p := range points {
		points[p] = point(t.target.Points[3*p:])
	}
	w, distances := &weights{rows: make([][]term, len(points))}, make([]float64, len(points))
	err := locator.FindEach(ctx, points, t.opt.Reach, func() func(int, []locate.Place) error {
		cell := tiling{mesh: t.source, spacing: t.sourceSpacing}
		var store rowStore
		var row []term
		var shapes []float64
		return func(p int, places []locate.Place) error {
			row, distances[p] = row[:0], math.Inf(1)
			for _, place := range places {
				shapes = cell.shapes(shapes, place)
				for a, share := range shapes {
					// A node that has no share must not take the value away by having none.
					if math.Abs(share) > 1e-14 {
						row = append(row, term{index: t.source.Offsets[place.Cell] + int32(a), weight: share})
					}
				}
				if len(row) > 0 {
					row[len(row)-1].ends, distances[p] = true, place.Distance
				}
			}
			w.rows[p] = store.keep(row)
			return nil
		}
	})
	for _, distance := range distances {
		w.misses.add(distance)
	}
	return w, err
}

// withoutGaps makes a point field linear in the cells where only the corners have it,
// as a pressure beside a quadratic velocity does.
func (t *Map) withoutGaps(f mesh.Field) mesh.Field {
	if !slices.ContainsFunc(f.Values, math.IsNaN) {
		return f
	}
	given, width := f.Values, f.Components
	f.Values = slices.Clone(given)
	var jets []element.Jet
	for c, kind := range t.source.Types {
		nodes := t.source.Cell(c)
		for a := kind.Linear().NumNodes(); a < len(nodes) && kind.Order() > 1; a++ {
			at := int(nodes[a]) * width
			if !math.IsNaN(f.Values[at]) {
				continue
			}
			jets = element.Of(kind.Linear()).Eval(jets[:0], t.sourceSpacing.Of(kind).Nodes[a], 0)
			clear(f.Values[at:][:width])
			for corner, jet := range jets {
				for j := 0; j < width && jet.Value != 0; j++ {
					f.Values[at+j] += jet.Value * given[int(nodes[corner])*width+j]
				}
			}
		}
	}
	return f
}

// carryToCells gives each cell the mean over the source's cells of the lowest dimension that have a value there.
func (t *Map) carryToCells(ctx context.Context, f mesh.Field) (mesh.Field, error) {
	out, top := blank(f, t.target.NumCells()), t.source.Dimension()
	var hasValues [4]bool
	for c, kind := range t.source.Types {
		hasValues[kind.Dimension()] = hasValues[kind.Dimension()] || !math.IsNaN(f.At(c, 0))
	}
	for from := 0; from <= top; from++ {
		for to := 0; to <= min(from, t.dimension()) && (hasValues[from] || from == top); to++ {
			if t.means[to][from] == nil {
				means, err := t.newMeans(ctx, to, t.layer(from))
				if err != nil {
					return f, err
				}
				t.means[to][from] = means
			}
			t.means[to][from].fill(out.Values, &f, nil)
		}
	}
	return finished(out, f), nil
}

// newMeans weighs the cells of a layer by the share that they cover of each of the target's cells of a dimension.
func (t *Map) newMeans(ctx context.Context, dim int, from *layer) (*weights, error) {
	cells := inTurn(t.target, dim)
	if len(cells) == 0 {
		return &weights{}, nil
	}
	w, distances := &weights{rows: make([][]term, t.target.NumCells())}, make([]float64, len(cells))
	err := par.Workers(ctx, len(cells), cutChunk, func() func(lo, hi int) error {
		o := t.newOverlay(from)
		o.sizesOnly = true
		var store rowStore
		var row []term
		return func(lo, hi int) error {
			for i := lo; i < hi; i++ {
				row = o.appendShares(row[:0], cells[i])
				if len(row) == 0 && from.isTop {
					row, distances[i] = o.appendNearest(row, cells[i], t.opt.Reach)
				}
				w.rows[cells[i]] = store.keep(row)
			}
			return nil
		}
	})
	for _, distance := range distances {
		w.misses.add(distance)
	}
	return w, err
}

// appendShares appends the share of a cell that each of the source's covers, or nothing if all cover only a sliver.
func (o *overlay) appendShares(row []term, cell int32) []term {
	if o.target.mesh.Types[cell].Dimension() == 0 {
		return row
	}
	o.cut(cell)
	size, covered := o.target.size(), 0.0
	for source, pieces := range o.each {
		overlap := 0.0
		for i := range pieces {
			overlap += pieces[i].size
		}
		if share := overlap / size; share > 1e-16 {
			row, covered = append(row, term{source, true, share}), covered+share
		}
	}
	if covered <= sliver {
		return row[:0]
	}
	return row
}

// appendNearest appends the cells of the source that are nearest to the centre of a cell, and returns their distance.
func (o *overlay) appendNearest(row []term, cell int32, reach float64) ([]term, float64) {
	o.target.gather(cell, point{})
	o.places = o.cells.Find(o.places[:0], vec.Mean(o.target.nodes), reach)
	distance := math.Inf(1)
	for _, place := range o.places {
		row, distance = append(row, term{int32(place.Cell), true, 1}), place.Distance
	}
	return row, distance
}

// blank returns a real field like f, of n tuples with no value.
func blank(f mesh.Field, n int) mesh.Field {
	f.Values, f.Ints, f.Type = slices.Repeat([]float64{math.NaN()}, n*f.Components), nil, ""
	return f
}

// finished returns a carried field as integers, if the original was and no value is missing.
func finished(out, original mesh.Field) mesh.Field {
	isInexact := func(x float64) bool { return !(math.Abs(x) <= 1<<53) }
	if original.Ints == nil || slices.ContainsFunc(out.Values, isInexact) {
		return out
	}
	out.Ints, out.Type = make([]int64, len(out.Values)), original.Type
	for i, x := range out.Values {
		out.Ints[i] = int64(x)
	}
	out.Values = nil
	return out
}

// fill sets the entries of out that have no value yet. If through is not nil, it leads from terms to tuples of f.
func (w *weights) fill(out []float64, f *mesh.Field, through []int32) {
	combine := mean
	if f.Ints != nil {
		combine = commonest
	}
	par.Each(len(w.rows), chunk, func(lo, hi int) {
		var values []float64
		for i := lo; i < hi; i++ {
			for j := range f.Components {
				if !math.IsNaN(out[i*f.Components+j]) {
					continue
				}
				values = values[:0]
				for _, t := range w.rows[i] {
					if through != nil {
						t.index = through[t.index]
					}
					values = append(values, f.At(int(t.index), j))
				}
				out[i*f.Components+j] = combine(w.rows[i], values)
			}
		}
	})
}

// mean returns the weighted mean of the samples that have a value. It is taken about one value, so a constant is kept.
func mean(row []term, values []float64) float64 {
	base := 0.0
	if i := slices.IndexFunc(values, vec.IsFinite); i >= 0 {
		base = values[i]
	}
	var sum, weight, sampleSum, sampleWeight float64
	for i, t := range row {
		sampleSum, sampleWeight = sampleSum+t.weight*(values[i]-base), sampleWeight+t.weight
		if !t.ends {
			continue
		}
		if !math.IsNaN(sampleSum) {
			sum, weight = sum+sampleSum, weight+sampleWeight
		}
		sampleSum, sampleWeight = 0, 0
	}
	if weight <= sliver {
		return math.NaN()
	}
	return base + sum/weight
}

// commonest returns the value with the greatest sum of weights, and the least of those that tie.
func commonest(row []term, values []float64) float64 {
	best, most := math.NaN(), math.Inf(-1)
	for i, value := range values {
		if slices.Index(values, value) < i {
			continue
		}
		sum := 0.0
		for k := i; k < len(row); k++ {
			if values[k] == value {
				sum += row[k].weight
			}
		}
		if sum > most+sliver || sum > most-sliver && value < best {
			best, most = value, sum
		}
	}
	return best
}
