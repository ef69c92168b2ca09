package edit

import (
	"fmt"
	"slices"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/mesh"
)

// Keep returns m with only the fields and the groups whose names pass a test. It keeps all cells and points.
func Keep(m *mesh.Mesh, field, group func(name string) bool) *mesh.Mesh {
	out := *m
	for _, fields := range fieldsOf(&out) {
		*fields = slices.DeleteFunc(slices.Clone(*fields), func(f mesh.Field) bool { return !field(f.Name) })
	}
	out.Groups = slices.DeleteFunc(slices.Clone(m.Groups), func(g mesh.Group) bool { return !group(g.Name) })
	return &out
}

// Rename returns m with each field and group under the name that a function gives for its own. Groups of one dimension
// that come to share a name become one. It fails if two fields in one place do.
func Rename(m *mesh.Mesh, field, group func(name string) string) (*mesh.Mesh, error) {
	out := *m
	for _, fields := range fieldsOf(&out) {
		*fields = slices.Clone(*fields)
		was := map[string]string{}
		for i, f := range *fields {
			name := field(f.Name)
			if other, taken := was[name]; taken && other != f.Name {
				return nil, fmt.Errorf("the fields %q and %q would both be named %q", other, f.Name, name)
			}
			(*fields)[i].Name, was[name] = name, f.Name
		}
	}
	out.Groups = nil
	var were []string
	for _, g := range m.Groups {
		old := g.Name
		g.Name = group(old)
		i := slices.IndexFunc(out.Groups, func(h mesh.Group) bool {
			return h.Name == g.Name && h.Dimension == g.Dimension && (h.Cells == nil) == (g.Cells == nil)
		})
		if i < 0 || were[i] == old {
			out.Groups, were = append(out.Groups, g), append(were, old)
			continue
		}
		both := &out.Groups[i]
		both.Cells = assemble.Set(slices.Concat(both.Cells, g.Cells))
		both.Points = assemble.Set(slices.Concat(both.Points, g.Points))
	}
	return &out, nil
}

// fieldsOf returns the four lists of fields of a mesh.
func fieldsOf(m *mesh.Mesh) []*[]mesh.Field {
	return []*[]mesh.Field{&m.PointFields, &m.CellFields, &m.CornerFields, &m.GlobalFields}
}
