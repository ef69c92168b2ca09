package study

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/dvb/dvb/discretize/field/transfer"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/locate"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/sample"
	"github.com/dvb/dvb/workflow/internal/pipeline"
)

// The difference of two solutions is smooth only within the overlap of two cells, so it is integrated there.

// A distance measures some fields of a level against those of a finer solution.
type distance struct {
	overlay *transfer.Map
	degree  int
	// Both read each component and then its three derivatives. Field k has the components from starts[k].
	level, finer *sample.Fields
	starts       []int
	// means has what is taken off the error of each component.
	means []float64
}

// A tally has the sums over one cell of the level: the errors of each field, and the integral of each component's.
type tally struct {
	fields []fieldErrors
	totals []float64
}

// measureAgainst returns the errors of the named fields, and gives the level the arrays that show them.
func measureAgainst(ctx context.Context, level, finer solved, names, upToConstant []string) ([]fieldErrors, error) {
	d, err := newDistance(level, finer, names)
	if err != nil {
		return nil, err
	}
	cells, all, err := d.measure(ctx)
	if err == nil && len(upToConstant) > 0 {
		for k, name := range names {
			for j := d.starts[k]; j < d.starts[k+1] && slices.Contains(upToConstant, name); j++ {
				d.means[j] = all.totals[j] / all.fields[k].Size
			}
		}
		cells, all, err = d.measure(ctx)
	}
	if err != nil {
		return nil, err
	}
	size := math.Pow(level.h, float64(level.dim)) * float64(level.cells)
	for k, name := range names {
		e := &all.fields[k]
		if !(e.Size > 0) {
			return nil, fmt.Errorf("%s and %s have values of %q at no common place", level.Path, finer.Path, name)
		}
		if e.Size < 0.95*size {
			level.Tell(fmt.Sprintf("%s is measured on only %.3g%% of %s, where %s has it too",
				name, 100*e.Size/size, level.Path, finer.Path))
		}
		if d.starts[k+1]-d.starts[k] == 1 {
			e.Total = all.totals[d.starts[k]]
			e.Offset = e.Total * e.Total / e.Size
		}
		field, place := find(level.mesh, name)
		e.OnCells, e.Single = place == sample.OnCells, field.Type == "Float32"
		level.addArrays(name, k, cells)
	}
	return all.fields, nil
}

func find(m *mesh.Mesh, name string) (*mesh.Field, sample.Place) {
	return sample.Find(m, symbolic.Variable{Field: name})
}

func newDistance(level, finer solved, names []string) (d *distance, err error) {
	d = &distance{overlay: transfer.New(finer.mesh, level.mesh, transfer.Options{}), starts: []int{0}}
	d.degree = 2 * max(level.order, finer.order)
	hasProducts := func(t mesh.CellType) bool { return t.Linear().NumNodes() > t.Dimension()+1 }
	if slices.ContainsFunc(level.mesh.Types, hasProducts) || slices.ContainsFunc(finer.mesh.Types, hasProducts) {
		d.degree += 2
	}
	var variables []symbolic.Variable
	for _, name := range names {
		own, _ := find(level.mesh, name)
		if other, _ := find(finer.mesh, name); other.Components != own.Components {
			return nil, fmt.Errorf("%q has %d components in %s, and %d in %s",
				name, own.Components, level.Path, other.Components, finer.Path)
		}
		for j := range own.Components {
			v := symbolic.Variable{Field: name, Index: j}
			variables = append(variables, v, v, v, v)
			for axis := range 3 {
				variables[len(variables)-3+axis].By[axis] = 1
			}
		}
		d.starts = append(d.starts, len(variables)/4)
	}
	d.means = make([]float64, len(variables)/4)
	if d.level, err = sample.Bind(level.mesh, variables); err != nil {
		return nil, err
	}
	d.finer, err = sample.Bind(finer.mesh, variables)
	return d, err
}

func (d *distance) newTally() tally {
	return tally{make([]fieldErrors, len(d.starts)-1), make([]float64, len(d.means))}
}

// measure returns the tally of each cell, which is empty if the cell overlaps nothing, and their sum.
func (d *distance) measure(ctx context.Context) (cells []tally, all tally, err error) {
	cells = make([]tally, d.level.Mesh.NumCells())
	err = d.overlay.Quadrature(ctx, d.degree, func() func([]transfer.Node) {
		level, finer := sample.NewCell(d.level), sample.NewCell(d.finer)
		var own, other sample.Sample
		at := func(c *sample.Cell, p locate.Place, s *sample.Sample) {
			c.Part(p.Part)
			c.At(p.Local, s)
		}
		return func(nodes []transfer.Node) {
			t := &cells[nodes[0].Target.Cell]
			if t.fields == nil {
				*t = d.newTally()
			}
			level.Load(nodes[0].Target.Cell)
			finer.Load(nodes[0].Source.Cell)
			for _, node := range nodes {
				at(level, node.Target, &own)
				at(finer, node.Source, &other)
				d.add(t, own.Values, other.Values, node.Weight)
			}
		}
	})
	all = d.newTally()
	for _, t := range cells {
		for k, e := range t.fields {
			sum := &all.fields[k]
			sum.Size, sum.L2, sum.H1, sum.Bulk = sum.Size+e.Size, sum.L2+e.L2, sum.H1+e.H1, sum.Bulk+e.Bulk
			sum.Max = max(sum.Max, e.Max)
		}
		for j, total := range t.totals {
			all.totals[j] += total
		}
	}
	return cells, all, err
}

// add counts one point, for each field that has a value there in both solutions.
func (d *distance) add(t *tally, own, other []float64, weight float64) {
	for k := range t.fields {
		var square, slope, bulk float64
		for j := d.starts[k]; j < d.starts[k+1]; j++ {
			miss := own[4*j] - other[4*j] - d.means[j]
			square, bulk = square+miss*miss, bulk+other[4*j]*other[4*j]
			for i := 4*j + 1; i < 4*j+4; i++ {
				slope += (own[i] - other[i]) * (own[i] - other[i])
			}
		}
		if math.IsNaN(square+slope) || math.IsInf(square+slope, 0) {
			continue
		}
		e := &t.fields[k]
		e.Size, e.L2, e.H1, e.Bulk = e.Size+weight, e.L2+weight*square, e.H1+weight*slope, e.Bulk+weight*bulk
		e.Max = max(e.Max, math.Sqrt(square))
		for j := d.starts[k]; j < d.starts[k+1]; j++ {
			t.totals[j] += weight * (own[4*j] - other[4*j] - d.means[j])
		}
	}
}

// addArrays shows the errors of field k on the level's cells, as those against a formula are.
func (s solved) addArrays(name string, k int, cells []tally) {
	arrays := errorArrays(name, s.region.Mesh.NumCells())
	chosen, _, _ := pipeline.Members(s.region.Mesh, s.Groups...)
	for c, t := range cells {
		if t.fields == nil {
			continue
		}
		if chosen != nil {
			c = int(chosen[c])
		}
		e := t.fields[k]
		arrays[0].Values[c], arrays[1].Values[c] = math.Sqrt(e.L2/e.Size), math.Sqrt(e.H1/e.Size)
		arrays[2].Values[c] = e.Max
	}
	s.arrays = append(s.arrays, arrays...)
}
