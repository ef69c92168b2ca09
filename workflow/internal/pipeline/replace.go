package pipeline

import (
	"context"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/edit"
)

// replaced returns the frame in which the derived fields that have the names of the mesh's own stand in their place.
// Such a formula reads the old field under that name, and all that comes after it reads the new one.
func (f *Frame) replaced(ctx context.Context) (*Frame, error) {
	early, rest, err := f.Case.Replacing(f.Mesh)
	if err != nil || early == nil {
		return f, err
	}
	m := f.Mesh
	for _, definition := range early {
		names, err := f.Case.Names(m, f.Time)
		if err != nil {
			return nil, err
		}
		field, err := names.Parse(definition)
		if err != nil {
			return nil, err
		}
		with, err := f.withField(ctx, m, field, nil)
		if err != nil {
			return nil, err
		}
		m = inPlaceOfOld(m, with, field.Name)
	}
	out := f.With(m)
	out.Case = rest
	return out, nil
}

// inPlaceOfOld returns the mesh with, which is old and a further field, less the fields of old that have a name. The
// new one takes the place of one that it resembles in the list, and its labels and roles.
func inPlaceOfOld(old, with *mesh.Mesh, name string) *mesh.Mesh {
	out := edit.Keep(old, func(other string) bool { return other != name }, func(string) bool { return true })
	out.GlobalFields = old.GlobalFields
	insert := func(list *[]mesh.Field, before, after []mesh.Field) {
		added, at := slices.Clone(after[len(before):]), len(*list)
		i := slices.IndexFunc(before, func(f mesh.Field) bool { return f.Name == name })
		if i >= 0 && len(added) == 1 && added[0].Components == before[i].Components {
			added[0].Roles, added[0].Nodal, at = before[i].Roles, before[i].Nodal, i
			if before[i].Meaning().Rows == 0 { // A formula lists a matrix by rows, whatever the labels said.
				added[0].Labels = before[i].Labels
			}
		}
		*list = slices.Insert(*list, at, added...)
	}
	insert(&out.PointFields, old.PointFields, with.PointFields)
	insert(&out.CellFields, old.CellFields, with.CellFields)
	return out
}
