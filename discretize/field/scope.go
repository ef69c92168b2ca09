package field

import (
	"slices"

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
	scope.Lists, scope.Labels = map[string]bool{}, map[string][]string{}
	for _, field := range slices.Concat(m.CornerFields, m.CellFields, m.PointFields) {
		meaning := field.Meaning()
		scope.Fields[field.Name], scope.Labels[field.Name] = field.Components, field.Labels
		scope.Lists[field.Name] = meaning.Rows == 0
		delete(scope.Tensors, field.Name)
		if meaning.Rows == 3 {
			scope.Tensors[field.Name] = meaning.Entries
		}
	}
	return scope
}
