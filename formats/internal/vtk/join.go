package vtk

import (
	"fmt"
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/limits"
)

// join lays pieces end to end. Points that they share stay apart, as in ParaView.
func join(pieces []*mesh.Mesh) (*mesh.Mesh, error) {
	if len(pieces) == 1 {
		return pieces[0], nil
	}
	m := &mesh.Mesh{}
	var points, cells fieldJoiner
	globals, notes := map[string]bool{}, map[string]bool{}
	for _, p := range pieces {
		if err := limits.Count("points or cell nodes", max(m.NumPoints()+p.NumPoints(), len(m.Nodes)+len(p.Nodes))); err != nil {
			return nil, err
		}
		points.add(p.PointFields, p.NumPoints())
		cells.add(p.CellFields, p.NumCells())
		appendCells(m, p)
		m.Points, m.Sources = append(m.Points, p.Points...), append(m.Sources, p.Sources...)
		for _, f := range p.GlobalFields {
			if !globals[f.Name] {
				m.GlobalFields, globals[f.Name] = append(m.GlobalFields, f), true
			}
		}
		for _, note := range p.Notes {
			if !notes[note] {
				m.Notes, notes[note] = append(m.Notes, note), true
			}
		}
	}
	var err error
	if m.PointFields, err = points.fields(&m.Notes); err == nil {
		m.CellFields, err = cells.fields(&m.Notes)
	}
	if len(pieces) > 1 {
		m.Notes = append(m.Notes, fmt.Sprintf("%d pieces are laid end to end; points and ghost cells that they share are repeated", len(pieces)))
	}
	return m, err
}

func appendCells(m, piece *mesh.Mesh) {
	base := int32(m.NumPoints())
	shift := func(nodes []int32) []int32 {
		for i := range nodes {
			nodes[i] += base
		}
		return nodes
	}
	for c, t := range piece.Types {
		m.AddCell(t, piece.Cell(c)...)
		last := m.NumCells() - 1
		shift(m.Cell(last))
		for _, face := range piece.Faces[c] {
			if m.Faces == nil {
				m.Faces = map[int][][]int32{}
			}
			m.Faces[last] = append(m.Faces[last], shift(slices.Clone(face)))
		}
	}
}

// A fieldJoiner gathers the parts of fields, which it matches by name and shape.
type fieldJoiner struct {
	parts  [][]fieldPart
	index  map[fieldKey]int
	tuples int
	stored int64
}

type fieldKey struct {
	name                string
	components, repeats int
}

type fieldPart struct {
	mesh.Field
	at int
}

func (j *fieldJoiner) add(fields []mesh.Field, tuples int) {
	if j.index == nil {
		j.index = map[fieldKey]int{}
	}
	repeats := map[string]int{}
	for _, f := range fields {
		key := fieldKey{f.Name, f.Components, repeats[f.Name]}
		repeats[f.Name]++
		if _, known := j.index[key]; !known {
			j.index[key], j.parts = len(j.parts), append(j.parts, nil)
		}
		j.parts[j.index[key]] = append(j.parts[j.index[key]], fieldPart{f, j.tuples})
		j.stored += 8 * int64(tuples*f.Components)
	}
	j.tuples += tuples
}

// fields returns the joined fields, which are NaN on the pieces that lack them.
func (j *fieldJoiner) fields(notes *[]string) ([]mesh.Field, error) {
	var (
		fields []mesh.Field
		size   int64
	)
	for _, parts := range j.parts {
		f := mesh.Field{Name: parts[0].Name, Components: parts[0].Components, Labels: parts[0].Labels}
		covered, integers := 0, true
		for _, p := range parts {
			covered, integers = covered+p.Len(), integers && len(p.Values) == 0
		}
		size += 8 * int64(j.tuples*f.Components)
		if err := limits.Expansion(size, j.stored); err != nil {
			return nil, fmt.Errorf("the pieces have too few fields in common: %w", err)
		}
		if covered < j.tuples {
			*notes = append(*notes, fmt.Sprintf("field %q is absent from some pieces, and is NaN there", f.Name))
		}
		if integers && covered == j.tuples {
			f.Ints = make([]int64, 0, j.tuples*f.Components)
			for _, p := range parts {
				f.Ints = append(f.Ints, p.Ints...)
			}
		} else {
			f.Values = slices.Repeat([]float64{math.NaN()}, j.tuples*f.Components)
			for _, p := range parts {
				copy(f.Values[p.at*f.Components:], reals(p.Field))
			}
		}
		fields = append(fields, f)
	}
	return fields, nil
}
