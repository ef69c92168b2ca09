package casefile

import (
	"errors"
	"slices"

	"github.com/dvb/dvb/internal/expr/syntax"
	"github.com/dvb/dvb/smoothconn/formula"
)

// fillScope gives the scope of a mesh the file's definitions. A derived field
// is a definition too, so that later formulas see its values and not their means.
func (f *File) fillScope(scope *formula.Scope) error {
	scope.Define = map[string]string{}
	named := slices.Clone(f.define)
	for _, e := range f.fields {
		if _, taken := scope.Fields[e.key]; taken {
			continue // Until it is replaced, the name means the mesh's field.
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
	return nil
}

// checkDefinitions parses every definition and derived field, used or not.
func (f *File) checkDefinitions(scope *formula.Scope) error {
	for _, e := range f.fields {
		if _, taken := scope.Fields[e.key]; taken {
			return e.errorf("another field is renamed to %q; choose another name", e.key)
		}
	}
	bad, ok := errors.AsType[*formula.DefinitionError](scope.Check())
	if !ok {
		return nil
	}
	named := slices.Concat(f.define, f.fields)
	return named[slices.IndexFunc(named, func(e entry) bool { return e.key == bad.Name })].errorf("%w", bad.Err)
}
