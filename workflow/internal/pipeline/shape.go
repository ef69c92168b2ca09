package pipeline

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/edit"
	"github.com/dvb/dvb/workflow/internal/casefile"
)

// place warps, scales and turns the mesh, in that order: a displacement has the units and the axes of its file.
func place(_ context.Context, f *Frame) (*mesh.Mesh, error) {
	s, m := f.Case.Steps(), f.Mesh
	if s.Warp == nil && s.Scale == nil && s.Rotate == nil {
		return m, nil
	}
	names, err := f.Case.Names(m, f.Time)
	if err == nil && s.Warp != nil {
		m, err = warp(names, m, s.Warp.Text, s.Warp.Where, 1)
	}
	if err == nil && s.Scale != nil {
		m, err = scale(names, m, s.Scale.Text, s.Scale.Where)
	}
	for i := 0; i < len(s.Rotate) && err == nil; i++ {
		m, err = rotate(names, m, s.Rotate[i].Name, s.Rotate[i].Text, s.Rotate[i].Where)
	}
	return m, f.Locate(err)
}

// warp reads NAME or NAME:FACTOR, and with the sense −1 undoes it. A name may hold a colon too.
func warp(names *casefile.Case, m *mesh.Mesh, text, where string, sense float64) (_ *mesh.Mesh, err error) {
	name, factor := text, 1.0
	isWhole := slices.ContainsFunc(m.PointFields, func(f mesh.Field) bool { return f.Name == text })
	if i := strings.LastIndexByte(text, ':'); i >= 0 && !isWhole {
		name = text[:i]
		if factor, err = names.Number(text[i+1:], where); err != nil {
			return nil, err
		}
	}
	m, err = edit.Warp(m, name, sense*factor)
	return m, within(where, err)
}

func scale(names *casefile.Case, m *mesh.Mesh, text, where string) (*mesh.Mesh, error) {
	factor, err := names.Number(text, where)
	if err != nil {
		return nil, err
	}
	m, err = edit.Scale(m, factor)
	return m, within(where, err)
}

func rotate(names *casefile.Case, m *mesh.Mesh, axisText, degreesText, where string) (*mesh.Mesh, error) {
	axis, err := names.Axis(axisText, where)
	if err != nil {
		return nil, err
	}
	degrees, err := names.Number(degreesText, where)
	if err != nil {
		return nil, err
	}
	m, err = edit.Rotate(m, axis, degrees)
	return m, within(where, err)
}

// within puts the place of a setting before an error, unless that is nil.
func within(where string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", where, err)
}

type firstPointsKey struct{}

// remesh splits the cells into simplices, refines them and changes their order. The way that a cell is cut depends on
// its shape. So a mesh that moves is cut as it lay in its first frame, and carries its present points as a field.
func remesh(ctx context.Context, f *Frame) (*mesh.Mesh, error) {
	s, m := f.Case.Steps(), f.Mesh
	if !s.Simplices && s.Refine == 0 && s.Order == 0 {
		return m, nil
	}
	cells := &mesh.Mesh{Types: m.Types, Offsets: m.Offsets, Nodes: m.Nodes, Faces: m.Faces}
	first, _ := Keep(f, cells, firstPointsKey{}, func() ([]float64, error) { return m.Points, nil })
	if f.Sweep != nil || len(first) != len(m.Points) || slices.Equal(first, m.Points) {
		m, err := recut(ctx, m, s)
		return m, f.Locate(err)
	}
	atRest := *m
	atRest.Points = first
	atRest.PointFields = append(slices.Clip(m.PointFields), mesh.Field{Components: 3, Values: m.Points})
	m, err := recut(ctx, &atRest, s)
	if err != nil {
		return nil, f.Locate(err)
	}
	last := len(m.PointFields) - 1
	m.Points, m.PointFields = m.PointFields[last].Values, m.PointFields[:last]
	return m, nil
}

func recut(ctx context.Context, m *mesh.Mesh, s casefile.Steps) (_ *mesh.Mesh, err error) {
	if s.Simplices {
		if m, err = edit.Simplices(ctx, m); err != nil {
			return nil, within("Options.Simplices", err)
		}
	}
	if m, err = edit.Refine(ctx, m, s.Refine); err != nil || s.Order == 0 {
		return m, within("Options.Refine", err)
	}
	m, err = edit.Order(ctx, m, s.Order)
	return m, within("Options.Order", err)
}
