package edit

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/internal/spell"
)

// maxGroupValues bounds the distinct values of a field that is made into groups.
const maxGroupValues = 1 << 12

// entityArray is what outputs call the cells' entities.
const entityArray = "source_entity"

// GroupsFrom returns m with a group "NAME=v" for each value v of a cell field, and each dimension of cell.
// They come before the other groups, so that theirs is the tag where a format has one for each cell.
func GroupsFrom(m *mesh.Mesh, name string) (*mesh.Mesh, error) {
	f, err := cellField(m, name)
	if err != nil {
		return nil, err
	}
	members, err := cellsByValue(f)
	if err != nil {
		return nil, err
	}
	out := *m
	out.Groups = nil
	made := map[string]bool{}
	for _, value := range slices.Sorted(maps.Keys(members)) {
		label, tag := fmt.Sprintf("%s=%d", name, value), 0
		if value == int64(int32(value)) {
			tag = int(value)
		}
		for dim := range 4 {
			cells := adjacency.OfDimension(m, members[value], dim)
			if len(cells) > 0 {
				out.Groups = append(out.Groups, mesh.Group{Name: label, Dimension: dim, Tag: tag, Cells: cells})
			}
		}
		made[label] = true
	}
	for _, g := range m.Groups {
		if !made[g.Name] || len(g.Points) > 0 {
			out.Groups = append(out.Groups, g)
		}
	}
	return &out, nil
}

func cellField(m *mesh.Mesh, name string) (mesh.Field, error) {
	var names []string
	for _, f := range m.CellFields {
		if f.Name == name {
			return f, nil
		}
		names = append(names, f.Name)
	}
	if m.Entities != nil {
		names = append(names, entityArray)
	}
	switch {
	case m.Entities != nil && name == entityArray:
		f := mesh.Field{Name: name, Components: 1, Ints: make([]int64, len(m.Entities))}
		for c, entity := range m.Entities {
			f.Ints[c] = int64(entity)
		}
		return f, nil
	case slices.ContainsFunc(m.PointFields, func(f mesh.Field) bool { return f.Name == name }):
		return mesh.Field{}, fmt.Errorf("%q is an array on points, and groups are made from one on cells", name)
	case names == nil:
		return mesh.Field{}, fmt.Errorf("there is no cell array %q, nor any other", name)
	}
	return mesh.Field{}, spell.Unknown("cell array", name, names)
}

// cellsByValue lists the cells that have each value. Some formats hold only reals, with NaN for no value.
func cellsByValue(f mesh.Field) (map[int64][]int32, error) {
	if f.Components != 1 {
		return nil, fmt.Errorf("%q has %d components, not one", f.Name, f.Components)
	}
	members := map[int64][]int32{}
	for c := range f.Len() {
		x := f.At(c, 0)
		value := int64(x)
		switch {
		case f.Ints != nil:
			value = f.Ints[c]
		case math.IsNaN(x):
			continue
		case x != math.Trunc(x) || math.Abs(x) > 1<<53:
			return nil, fmt.Errorf("%q is %v on cell %d, which is not a whole number", f.Name, x, c)
		}
		members[value] = append(members[value], int32(c))
		if len(members) > maxGroupValues {
			return nil, fmt.Errorf("%q has more than %d different values", f.Name, maxGroupValues)
		}
	}
	return members, nil
}
