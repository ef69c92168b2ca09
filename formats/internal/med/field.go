package med

import (
	"cmp"
	"slices"
	"sort"
	"strings"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/internal/hdfmesh"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/hdf5"
	"github.com/dvb/dvb/internal/limits"
)

// A fieldEntry lists the values that a field has on one mesh.
type fieldEntry struct {
	mesh.Field
	values []valuesEntry
	// constant is set if the field is timeless, and so is part of every step.
	constant bool
}

// A valuesEntry is the values on one support, such as "NOE" or "MAI.TE4", at one step.
type valuesEntry struct {
	stepID
	support, path, profile string
}

// labelWidth is the room for the name of a component.
const labelWidth = 16

// scanFields lists the fields by the name of their mesh.
func scanFields(group hdf5.Node) (map[string][]fieldEntry, error) {
	fields, err := group.Members()
	byMesh := map[string][]fieldEntry{}
	for _, n := range fields {
		field, fieldErr := describe(n)
		values, valuesErr := scanValues(n)
		if err := cmp.Or(fieldErr, valuesErr); err != nil {
			return nil, err
		}
		for name, list := range values {
			varies := slices.ContainsFunc(list, func(v valuesEntry) bool { return !v.is(timeless) })
			slices.SortStableFunc(list, func(a, b valuesEntry) int { return a.compare(b.stepID) })
			byMesh[name] = append(byMesh[name], fieldEntry{field, list, !varies})
		}
	}
	return byMesh, err
}

func describe(n hdf5.Node) (f mesh.Field, err error) {
	f.Name = clean(n.Name())
	if f.Components, err = n.Int("NCO"); err != nil {
		return f, err
	} else if f.Components < 1 || f.Components > limits.MaxComponents {
		return f, n.Errorf("has %d components, not 1 to %d", f.Components, limits.MaxComponents)
	}
	labels := optionalText(n, "NOM")
	if clean(labels) != "" {
		f.Labels = cut(labels, labelWidth, f.Components)
	}
	return f, nil
}

// scanValues lists a field's values by mesh. Below the field, MED 3 has
// the levels step/support/profile, and MED 2 has support/step/mesh.
func scanValues(field hdf5.Node) (map[string][]valuesEntry, error) {
	values := map[string][]valuesEntry{}
	meshName, modern := clean(optionalText(field, "MAI")), field.Has("MAI")
	return values, each(field, func(outer hdf5.Node) error {
		return each(outer, func(middle hdf5.Node) error {
			return each(middle, func(inner hdf5.Node) (err error) {
				v, name := valuesEntry{path: inner.Path}, meshName
				if modern {
					v.support, v.profile = middle.Name(), inner.Name()
					v.stepID, err = stepIDOf(outer)
				} else {
					v.support, v.profile, name = outer.Name(), optionalText(inner, "PFL"), clean(inner.Name())
					v.stepID, err = stepIDOf(middle)
				}
				values[name] = append(values[name], v)
				return err
			})
		})
	})
}

func each(group hdf5.Node, visit func(hdf5.Node) error) error {
	members, err := group.Members()
	for _, n := range members {
		if err := visit(n); err != nil {
			return err
		}
	}
	return err
}

// patches gathers the parts of the fields on points, cells and corners.
type patches struct{ points, cells, corners []assemble.Patch }

// at returns the values that a field has at a step. They are sorted by step.
func (f fieldEntry) at(step stepID) []valuesEntry {
	if f.constant {
		return f.values
	}
	lo := sort.Search(len(f.values), func(i int) bool { return f.values[i].compare(step) >= 0 })
	hi := sort.Search(len(f.values), func(i int) bool { return f.values[i].compare(step) > 0 })
	return f.values[lo:hi]
}

func (r *reader) readFields() error {
	var all patches
	for _, field := range r.entry.fields {
		for _, v := range field.at(r.at) {
			if err := cmp.Or(r.ctx.Err(), r.readValues(&all, field.Field, v)); err != nil {
				return err
			}
		}
	}
	return assemble.SetFields(r.Mesh, all.points, all.cells, all.corners)
}

func (r *reader) readValues(all *patches, f mesh.Field, v valuesEntry) error {
	typeName, onCorners := strings.CutPrefix(v.support, "NOE.")
	b, known := r.blocks[v.support]
	if v.support == "NOE" {
		b, known = block{n: r.NumPoints()}, true
	} else if onCorners {
		b, known = r.blocks["MAI."+typeName]
	}
	at := r.root.Child(v.path)
	onCorners = onCorners || clean(optionalText(at, "GAU")) == "MED_GAUSS_ELNO"
	if !known || onCorners && b.Cell.NumNodes() == 0 {
		assemble.Notef(r.Mesh, "the values of field %q on %s are left out", f.Name, v.support)
		return nil
	}
	rows, err := r.profile(v.profile, b)
	if err != nil || len(rows) == 0 {
		return err
	}
	if f, err = readTuples(at.Child("CO"), f); err != nil {
		return err
	}
	per := f.Len() / len(rows)
	if per == 0 || f.Len() != per*len(rows) || v.support == "NOE" && per > 1 || onCorners && per != b.Cell.NumNodes() {
		return at.Errorf("has %d tuples for %d of %s", f.Len(), len(rows), v.support)
	}
	switch {
	case v.support == "NOE":
		all.points = append(all.points, assemble.Patch{Field: f, Rows: rows})
	case onCorners:
		all.corners = append(all.corners, assemble.Patch{Field: f, Rows: r.corners(b, rows)})
	case per > 1:
		rule := r.root.Child("GAUSS").Child(clean(optionalText(at, "GAU")))
		all.cells = append(all.cells, assemble.Patch{Field: r.gaussMeans(f, rule, b, rows), Rows: rows})
	default:
		all.cells = append(all.cells, assemble.Patch{Field: f, Rows: rows})
	}
	return nil
}

// profile returns those of a block's items that the named profile selects.
func (r *reader) profile(name string, b block) ([]int32, error) {
	if clean(name) == "" || name == "MED_NO_PROFILE_INTERNAL" {
		return assemble.Range(b.start, b.n), nil
	}
	at := r.root.Child("PROFILS").Child(name)
	if !at.Exists() {
		at = r.root.Child("PROFILS").Child(strings.TrimRight(name, " "))
	}
	rows, err := indices(at.Child("PFL"), b.n)
	for i := range rows {
		rows[i] += int32(b.start)
	}
	return rows, err
}

// corners returns the entries of Nodes that belong to the cells, in MED's order.
func (r *reader) corners(b block, cells []int32) []int32 {
	var corners []int32
	for _, c := range cells {
		for k := range b.Cell.NumNodes() {
			corners = append(corners, r.Offsets[c]+int32(b.Place(k)))
		}
	}
	return corners
}

// readTuples gives f the values at n, which are stored one component after another.
func readTuples(n hdf5.Node, f mesh.Field) (mesh.Field, error) {
	a, err := n.Dataset()
	if err != nil {
		return f, err
	} else if a.Len()%f.Components != 0 {
		return f, a.Errorf("has %d values, which do not make tuples of %d", a.Len(), f.Components)
	}
	f.Type = hdfmesh.Type(a)
	if a.Class == hdf5.Integer {
		f.Ints, err = hdf5.ReadBits(a, 0, a.Rows())
	} else {
		f.Values, err = hdf5.Read[float64](a)
	}
	f.Ints, f.Values = hdfmesh.Transpose(f.Ints, f.Components), hdfmesh.Transpose(f.Values, f.Components)
	return f, err
}
