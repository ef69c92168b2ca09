// Package field evaluates formulas on a mesh: at points, as integrals and fluxes, and as new fields.
//
// Formulas are those of package [formula], and read the mesh's fields by name: "norm(u)", "-k*grad(T)". They are
// evaluated on the cells as the mesh has them, through their own shape functions, so curved cells stay curved. A
// polygon or a polyhedron is a fan of simplices about the mean of its points. A derivative is taken within each cell.
//
// Results do not depend on the number of threads.
package field

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/locate"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/measure"
	"github.com/dvb/dvb/smoothconn/formula"
)

// An Evaluator evaluates formulas on one mesh, which must pass [mesh.Mesh.Validate] and must not change. It finds the
// boundary and builds a locator when they are needed, and keeps them. It is not safe for concurrent use.
type Evaluator struct {
	// Scope has the fields of the mesh. Add any definitions to it before the first formula is evaluated.
	Scope *formula.Scope
	// Tolerance bounds the error of an integral, relative to the integral of the absolute value. 0 stands for 1e-9.
	Tolerance float64

	mesh *mesh.Mesh
	// facets is what [Evaluator.sides] has found, and skinNotes what it has to tell.
	facets    *adjacency.Region
	skinNotes []string
	locator   *locate.Locator
}

// On returns the evaluator for a mesh.
func On(m *mesh.Mesh) *Evaluator {
	return &Evaluator{Scope: Scope(m), mesh: m, locator: locate.New(m, nil)}
}

func (e *Evaluator) tolerance() float64 { return cmp.Or(e.Tolerance, 1e-9) }

func (e *Evaluator) parse(text string) (measure.Formula, error) {
	shape, entries, err := e.Scope.ParseArray(text)
	f := measure.Formula{Shape: shape, Complex: slices.ContainsFunc(entries, formula.Expr.IsComplex)}
	for _, entry := range entries {
		f.Entries = append(f.Entries, symbolic.Formula(entry).Value())
	}
	return f, err
}

// Derive returns a copy of the mesh with a formula as a further field, or with a complex one as name_re and name_im.
// The copy shares the mesh's arrays.
//
// The field is on the points if the formula reads only the position and the values of point fields. Otherwise it has
// the mean over each cell. Vectors and matrices of the plane get zeros to be those of space. Where there is no finite
// value the field has none, and the copy's Notes say so.
func (e *Evaluator) Derive(ctx context.Context, name, text string) (*mesh.Mesh, error) {
	f, err := e.parse(text)
	if err != nil {
		return nil, err
	}
	for _, made := range f.Fields(name, nil) {
		if _, taken := e.Scope.Fields[made.Name]; taken {
			return nil, fmt.Errorf("the mesh has a field %q already", made.Name)
		}
	}
	m, notes, err := measure.Derivation{Name: name, Formula: f, Tolerance: e.tolerance()}.Apply(ctx, e.mesh)
	if err != nil {
		return nil, err
	}
	m.Notes = slices.Concat(m.Notes, notes)
	return m, nil
}
