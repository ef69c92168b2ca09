package field

import (
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/smoothconn/formula"
)

// Scope returns the scope in which formulas read the fields of m, with no definitions yet. Of fields that share a
// name, one on the points comes before one on the cells, and that before one on the corners. m may be nil.
func Scope(m *mesh.Mesh) *formula.Scope {
	scope := &formula.Scope{Define: map[string]string{}, Fields: map[string]int{}, Tensors: map[string][3][3]int{}}
	if m == nil {
		return scope
	}
	scope.Mesh = &functions{mesh: m, makers: map[string]*maker{}}
	for _, field := range slices.Concat(m.CornerFields, m.CellFields, m.PointFields) {
		scope.Fields[field.Name] = field.Components
		delete(scope.Tensors, field.Name)
		if layout, ok := tensorLayout(field); ok {
			scope.Tensors[field.Name] = layout
		}
	}
	return scope
}

// tensorLayout tells which component holds each entry of a field that is a tensor, but not one listed by rows: one
// of six components, or one whose labels all end in two axes, as the xx, yy, zz, xy of plane strain do.
func tensorLayout(f mesh.Field) (layout [3][3]int, ok bool) {
	if f.Components == 6 {
		layout, _ = f.Symmetric()
		return layout, true
	}
	layout = [3][3]int{{-1, -1, -1}, {-1, -1, -1}, {-1, -1, -1}}
	for c, label := range f.Labels {
		label = strings.ToLower(strings.TrimSpace(label))
		if len(label) < 2 {
			return layout, false
		}
		i, j := strings.IndexByte("xyz", label[len(label)-2]), strings.IndexByte("xyz", label[len(label)-1])
		if i < 0 || j < 0 || layout[i][j] >= 0 {
			return layout, false
		}
		layout[i][j] = c
	}
	for i := range 3 {
		for j := range 3 {
			if layout[i][j] < 0 {
				layout[i][j] = layout[j][i]
			}
		}
	}
	return layout, len(f.Labels) > 2
}
