package casefile

import (
	"errors"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/expr/syntax"
	"github.com/dvb/dvb/smoothconn/formula"
)

// fillScope gives a scope the fields of m and the file's definitions. A derived field
// is a definition too, so that later formulas see its values and not their means.
func (f *File) fillScope(scope *formula.Scope, m *mesh.Mesh) error {
	scope.Define, scope.Fields, scope.Tensors = map[string]string{}, map[string]int{}, map[string][3][3]int{}
	if m != nil {
		for _, field := range slices.Concat(m.CornerFields, m.CellFields, m.PointFields) {
			scope.Fields[field.Name] = field.Components
			delete(scope.Tensors, field.Name)
			if layout, ok := tensorLayout(field); ok {
				scope.Tensors[field.Name] = layout
			}
		}
	}
	named := slices.Clone(f.define)
	for _, e := range f.fields {
		if _, taken := scope.Fields[e.key]; taken {
			return e.errorf("the mesh has a field %q already; choose another name", e.key)
		}
		isTaken := func(d entry) bool { return d.key == e.key }
		isBuiltIn := slices.Contains([]string{"x", "y", "z", "pi", "i"}, e.key)
		if syntax.IsName(e.key) && !isBuiltIn && !slices.ContainsFunc(f.define, isTaken) {
			named = append(named, e)
		}
	}
	for _, e := range named {
		var err error
		if scope.Define[e.key], err = e.arrayText(); err != nil {
			return err
		}
	}
	if bad, ok := errors.AsType[*formula.DefinitionError](scope.Check()); ok {
		return named[slices.IndexFunc(named, func(e entry) bool { return e.key == bad.Name })].errorf("%w", bad.Err)
	}
	return nil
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
