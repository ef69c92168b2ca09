package formula

import (
	"errors"
	"fmt"

	"github.com/expr-lang/expr/ast"

	"github.com/dvb/dvb/internal/expr/symbolic"
)

// MeshFunctions are the parts of formulas that need the cells of a mesh. Each method
// takes the entries of a value, and returns as many. Package field gives a scope those of its mesh.
type MeshFunctions interface {
	// Inside is inside(group): 1 in a group, and 0 elsewhere.
	Inside(group string) (Expr, error)
	// Cell is cell(f): the mean on each cell.
	Cell(f []Expr) ([]Expr, error)
	// Point is point(f, groups…): a continuous field, recovered on each of the groups apart.
	Point(f []Expr, groups []string) ([]Expr, error)
	// Slopes gives a meaning to the derivatives of cell fields in the result of grad, div or curl.
	Slopes(f []Expr) []Expr
}

var meshFunctions = []string{"inside", "cell", "point"}

// onMesh applies one of the meshFunctions.
func (w *walker) onMesh(name string, args []ast.Node) (array, error) {
	functions := w.scope.Mesh
	switch {
	case functions == nil:
		return array{}, fmt.Errorf("%s needs a mesh", name)
	case len(args) == 0 || len(args) > 1 && name != "point":
		return array{}, wrongCount(name, 1, len(args))
	case name == "inside":
		groups, err := groupNames(args)
		if err != nil {
			return array{}, err
		}
		e, err := functions.Inside(groups[0])
		return scalar(symbolic.Formula(e).Value()), err
	}
	w.scope.placing++
	a, err := w.walk(args[0])
	w.scope.placing--
	if err != nil {
		return a, err
	}
	groups, err := groupNames(args[1:])
	if err != nil {
		return a, err
	}
	entries := a.exprs(args[0].String())
	if name == "cell" {
		entries, err = functions.Cell(entries)
	} else {
		entries, err = functions.Point(entries, groups)
	}
	return array{shape: a.shape, entries: values(entries)}, err
}

func groupNames(args []ast.Node) (names []string, err error) {
	for _, arg := range args {
		name, ok := arg.(*ast.StringNode)
		if !ok {
			return nil, errors.New(`a group is named as steel, or in quotes as "a name"`)
		}
		names = append(names, name.Value)
	}
	return names, nil
}

// exprs returns the entries as formulas of the given text.
func (a array) exprs(text string) (entries []Expr) {
	for _, z := range a.entries {
		entries = append(entries, Expr(symbolic.NewFormula(z, text, z.Im != nil)))
	}
	return entries
}

func values(entries []Expr) (list []value) {
	for _, e := range entries {
		list = append(list, symbolic.Formula(e).Value())
	}
	return list
}
