package pipeline

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dvb/dvb/discretize/field/transfer"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/measure"
)

// tell notes what lies outside the donor, and the total of each field before and after.
func (d *Donor) tell(ctx context.Context, f *Frame, source *mesh.Mesh, step int, r *transfer.Result) error {
	if f.Note == nil {
		return nil
	}
	path, dim := d.in.Path, source.Dimension()
	if len(r.PointFields)+len(r.CellFields) == 0 {
		f.Tell(path + " has no fields to give")
		return nil
	}
	for i, misses := range []transfer.Misses{r.Points, r.Cells} {
		what := [2]string{"points", "cells"}[i]
		if misses.Near > 0 {
			f.Tell(fmt.Sprintf("%s just outside %s take its nearest place: %d, across a gap of up to %.3g",
				what, path, misses.Near, misses.Gap))
		}
		if misses.Far > 0 {
			f.Tell(fmt.Sprintf("%s more than a cell away from %s get no value: %d", what, path, misses.Far))
		}
	}
	target := *f.Mesh
	target.PointFields, target.CellFields, target.CornerFields = r.PointFields, r.CellFields, nil
	regions := [2]*adjacency.Region{adjacency.Top(source), nil}
	if cells := adjacency.OfDimension(&target, nil, dim); len(cells) > 0 {
		regions[1] = adjacency.New(&target, dim, cells)
	} else if dim < target.Dimension() && len(r.CellFields) > 0 {
		f.Tell(fmt.Sprintf("the cell fields of %s go only to cells of dimension %d or less, and the mesh has no such "+
			"facets; convert it with Options.Groups boundary to get them", path, dim))
	}
	var changes []string
	for _, field := range slices.Concat(r.PointFields, r.CellFields) {
		if field.Ints != nil || regions[1] == nil && !field.Nodal {
			continue
		}
		var totals [2]string
		for i, m := range []*mesh.Mesh{source, &target} {
			values, err := total(ctx, m, regions[i], field)
			if err != nil {
				return f.Locate(err)
			}
			totals[i] = fmt.Sprintf("%.6g", values)
			if len(values) == 1 {
				totals[i] = fmt.Sprintf("%.9g", values[0])
			}
		}
		changes = append(changes, fmt.Sprintf("%q %s before and %s after", field.Name, totals[0], totals[1]))
	}
	if time := d.in.Time(step); time != nil {
		path += fmt.Sprintf(" at time %g", *time)
	}
	if changes != nil {
		f.Tell(fmt.Sprintf("totals from %s to %s: %s", path, f.Path, strings.Join(changes, "; ")))
	}
	return nil
}

// total integrates the field of m that is named as like, over the cells of a region where it has a value.
// Shares of a total are summed.
func total(ctx context.Context, m *mesh.Mesh, r *adjacency.Region, like mesh.Field) ([]float64, error) {
	sums := make([]float64, like.Components)
	add := func(j int, x float64) {
		if !math.IsNaN(x) {
			sums[j] += x
		}
	}
	for _, f := range slices.Concat(m.PointFields, m.CellFields) {
		if f.Name == like.Name && f.Nodal {
			for i := range f.Len() * f.Components {
				add(i%f.Components, f.At(i/f.Components, i%f.Components))
			}
			return sums, nil
		}
	}
	if r == nil {
		return sums, nil
	}
	var nodes []*symbolic.Node
	for j := range sums {
		nodes = append(nodes, symbolic.Var(symbolic.Variable{Field: like.Name, Index: j}))
	}
	integrals, err := measure.Integrate(ctx, r, nodes, measure.Options{Tolerance: 1e-4, Gaps: true, Cells: true})
	for i := 0; i < len(r.Cells) && err == nil; i++ {
		_, values := integrals.On(i)
		for j, x := range values {
			add(j, x)
		}
	}
	return sums, err
}
