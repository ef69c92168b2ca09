package exodus

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/dvb/dvb/exporters/internal/fit"
	"github.com/dvb/dvb/formats/mesh"
)

// steps loads the steps of a series, with the cell types that are written.
type steps struct {
	*mesh.Series
	ctx  context.Context
	path string
	// first is step 0 as it came, and fitted the same as it is written.
	first, fitted *mesh.Mesh
	// counted tells that the steps' numbers stand for their times, which go to the global variable sourceTime.
	counted bool
}

const sourceTime = "source_time"

func increasing(times []float64) bool {
	for i := 1; i < len(times); i++ {
		if !(times[i-1] < times[i]) {
			return false
		}
	}
	return true
}

func (s *steps) time(i int) float64 {
	if s.counted || len(s.Times) == 0 {
		return float64(i)
	}
	return s.Times[i]
}

// A place is what the tuples of a field belong to.
type place int

const (
	onPoints place = iota
	onCells
	global
)

// A fieldKey finds a field in any step. repeat counts the earlier fields of the step that are otherwise alike.
type fieldKey struct {
	place         place
	name          string
	width, repeat int
}

// A frame is one step, with its fields by key and in order.
type frame struct {
	*mesh.Mesh
	fields map[fieldKey]*mesh.Field
	keys   []fieldKey
}

func (s *steps) load(i int) (*frame, error) {
	m := s.fitted
	if err := s.ctx.Err(); err != nil {
		return nil, err
	}
	if i > 0 {
		step, err := s.Step(i)
		if err != nil {
			return nil, err
		}
		if step.NumPoints() != m.NumPoints() || !same(step.Types, s.first.Types) || !same(step.Nodes, s.first.Nodes) {
			return nil, fmt.Errorf("%s: Exodus holds one mesh, and step %d has another than step 0; "+
				"write .pvd or .xdmf, or choose one step", s.path, i)
		}
		// Cells are cut where step 0 has its points.
		still := *step
		still.Points = m.Points
		if m, err = fit.Cells(new(fit.Notes), &still, Holds); err != nil {
			return nil, err
		}
		m.Points = step.Points
	}
	f := &frame{Mesh: m, fields: map[fieldKey]*mesh.Field{}}
	globals := m.GlobalFields
	if s.counted {
		globals = append(slices.Clip(globals), mesh.Field{Name: sourceTime, Components: 1, Values: s.Times[i : i+1]})
	}
	for p, fields := range [][]mesh.Field{onPoints: m.PointFields, onCells: m.CellFields, global: globals} {
		for k, field := range fields {
			key := fieldKey{place(p), field.Name, field.Components, 0}
			for f.fields[key] != nil {
				key.repeat++
			}
			f.fields[key], f.keys = &fields[k], append(f.keys, key)
		}
	}
	return f, nil
}

// same is quick for the arrays that steps share.
func same[T comparable](a, b []T) bool {
	return len(a) == len(b) && (len(a) == 0 || &a[0] == &b[0] || slices.Equal(a, b))
}

// column returns one component of a field at the given rows, or at the leading n if they are nil.
// It is NaN in a step that lacks the field.
func (f *frame) column(key fieldKey, component int, rows []int32, n int) []float64 {
	field := f.fields[key]
	if field == nil || key.place == global && field.Len() != 1 {
		return slices.Repeat([]float64{math.NaN()}, n)
	}
	values := make([]float64, n)
	for i := range values {
		row := i
		if rows != nil {
			row = int(rows[i])
		}
		values[i] = field.At(row, component)
	}
	return values
}
