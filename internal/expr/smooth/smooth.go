// Package smooth holds the insides of smoothconn's connections and forms, for the integrators to read.
package smooth

import (
	"fmt"

	"github.com/dvb/dvb/internal/expr/symbolic"
)

// A Point is a position in space.
type Point = [3]float64

// A Form is a differential form on space, with values that are numbers, vectors or matrices.
type Form struct {
	// Name stands for the form in messages.
	Name string
	// A value has Indices (0, 1 or 2) indices that each run to Size.
	Indices, Size int
	Degree        int
	Complex       bool

	// Terms[m] is the coefficient of the axes in the bit mask m, in increasing order. Nil is zero.
	Terms [8][]symbolic.Complex
	// Func, if not nil, replaces Terms. It fills one coefficient for each element of Basis.
	Func func(x Point, coefficients []complex128)
	// Sources are the formulas that the form was made from.
	Sources []symbolic.Formula
}

// An Axes is a signed product of dx, dy and dz in increasing order.
type Axes struct {
	Mask int
	Sign float64
}

// Basis lists for each degree: 1; dx, dy, dz; dy dz, dz dx, dx dy; dx dy dz.
var Basis = [4][]Axes{{{0, 1}}, {{1, 1}, {2, 1}, {4, 1}}, {{6, 1}, {5, -1}, {3, 1}}, {{7, 1}}}

// Width returns the number of entries in one value.
func (f *Form) Width() int { return [...]int{1, f.Size, f.Size * f.Size}[f.Indices] }

// Fields lists the components of mesh fields that the forms read. A form may be nil.
func Fields(forms ...*Form) (fields []symbolic.Variable) {
	var nodes []*symbolic.Node
	for _, f := range forms {
		if f == nil {
			continue
		}
		for _, term := range f.Terms {
			for _, z := range term {
				nodes = append(nodes, z.Re, z.Im)
			}
		}
	}
	for _, v := range symbolic.Variables(nodes...) {
		if v.Field != "" {
			fields = append(fields, v)
		}
	}
	return fields
}

// FieldFree fails if f reads a mesh field, which has no derivative. f may be nil.
func FieldFree(f *Form) error {
	if fields := Fields(f); len(fields) > 0 {
		return fmt.Errorf("%s reads the mesh field %q, which has no smooth meaning", f.Name, fields[0].Field)
	}
	return nil
}

// A Connection is ∇ = d + A on vectors of Size components.
type Connection struct {
	Size    int
	Complex bool
	// Potential is A. It is nil for a connection known only by its transport.
	Potential *Form
	// Transport, if not nil, is used in place of integrating A. It sets u to the
	// transport along the segment, from the fibre at its end to that at its start.
	Transport func(start, end Point, u []complex128) error
	// Curvature, if not nil, replaces dA + A∧A.
	Curvature *Form
	// Projector, if not nil, has the fibre as its range; otherwise the fibre is all Size components.
	Projector *Form
	// Metric, if not nil, is the metric that A preserves.
	Metric *Form
	// Encloses, if not nil, reports whether a simplex holds a singularity that its edges miss.
	Encloses func(corners []Point) bool
}

// IsTrivial reports whether A has no terms, so that transport is the identity and needs no points.
func (c *Connection) IsTrivial() bool {
	a := c.Potential
	return a != nil && a.Func == nil && c.Transport == nil && c.Projector == nil && c.Metric == nil &&
		a.Terms[1] == nil && a.Terms[2] == nil && a.Terms[4] == nil
}

// Sealed wraps a value so that a public type defined as Sealed reveals nothing of it.
type Sealed[V any] struct{ value *V }

// Seal returns v as the public type P.
func Seal[P ~struct{ value *V }, V any](v *V) *P { return &P{v} }

// Open returns the inside of p, or nil if p is nil.
func Open[P ~struct{ value *V }, V any](p *P) *V {
	if p == nil {
		return nil
	}
	return Sealed[V](*p).value
}
