package exodus

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/dvb/dvb/exporters/internal/fit"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/huge"
)

// steps loads the steps of a series that one file holds, with the cell types that are written.
type steps struct {
	*mesh.Series
	ctx context.Context
	// The file has count steps. Its step 0 is step start of the series.
	start, count int
	// first is step 0 as it came, and fitted the same as it is written.
	first, fitted *mesh.Mesh
	// counted tells that the steps' numbers stand for their times, which go to the global variable sourceTime.
	counted bool
}

var errOtherMesh = errors.New("a step has another mesh than the one before")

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
		return float64(s.start + i)
	}
	return s.Times[s.start+i]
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
		step, err := s.Step(s.start + i)
		if err != nil {
			return nil, err
		}
		sameCells := huge.Equal(step.Types, s.first.Types) && huge.Equal(step.Nodes, s.first.Nodes)
		if step.NumPoints() != m.NumPoints() || !sameCells {
			return nil, errOtherMesh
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
		time := mesh.Field{Name: sourceTime, Components: 1, Values: []float64{s.Times[s.start+i]}}
		globals = append(slices.Clip(globals), time)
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

// column returns one component of a field at the given rows, or at the leading n if they are nil.
// It is NaN in a step that lacks the field.
func (f *frame) column(key fieldKey, component int, rows []int32, n int) []float64 {
	field := f.fields[key]
	if field == nil || key.place == global && field.Len() != 1 {
		return slices.Repeat([]float64{math.NaN()}, n)
	}
	values := make([]float64, n)
	for i := 0; i < n && component >= 0; i++ {
		row := i
		if rows != nil {
			row = int(rows[i])
		}
		values[i] = field.At(row, component)
	}
	return values
}
