// Package smoothconn describes smooth connections and bundle-valued forms on
// space, and differentiates them symbolically. Package discretize puts them on a mesh.
//
// A connection is ∇ = d + A, with curvature F = dA + A∧A. Matrices are given by rows.
package smoothconn

import (
	"errors"
	"fmt"

	"github.com/dvb/dvb/internal/expr/smooth"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/smoothconn/formula"
)

// Number is the field of the fibres.
type Number interface{ float64 | complex128 }

// A Connection is a smooth connection on a vector bundle over space. It never changes.
type Connection smooth.Sealed[smooth.Connection]

// connectionName stands for a connection's own formulas in messages.
const connectionName = "the connection"

// Size returns the number of components of the connection's vector forms. It is
// the rank, except where the fibre is the range of a projector.
func (c *Connection) Size() int { return smooth.Open(c).Size }

// IsComplex reports whether the connection needs a complex bundle.
func (c *Connection) IsComplex() bool { return smooth.Open(c).Complex }

// Trivial returns ∇ = d on a bundle of the given rank.
func Trivial(rank int) (*Connection, error) {
	if err := checkShape(connectionName, Endomorphism, rank); err != nil {
		return nil, err
	}
	return FromPotential(smooth.Seal[Form](&smooth.Form{Name: connectionName, Indices: 2, Size: rank, Degree: 1}))
}

// FromPotential returns ∇ = d + A for an endomorphism-valued 1-form A, from [NewForm] or [FormFunc].
func FromPotential(a *Form) (*Connection, error) {
	if smooth.Open(a) == nil {
		return nil, errors.New("the potential is nil")
	}
	if a.Kind() != Endomorphism || a.Degree() != 1 {
		return nil, fmt.Errorf("a potential is an endomorphism 1-form, not a %v %d-form", a.Kind(), a.Degree())
	}
	return smooth.Seal[Connection](&smooth.Connection{
		Size: a.Size(), Complex: a.IsComplex(), Potential: smooth.Open(a),
	}), nil
}

// FromTransport returns the connection whose transport along a segment the function
// writes into u: the rank×rank matrix from the fibre at end to the fibre at start,
// which is near I + A(end − start). Curved paths are followed by extrapolating over chords.
// The slice arrives zeroed. The function is called from several goroutines.
func FromTransport[T Number](rank int, transport func(start, end [3]float64, u []T) error) (*Connection, error) {
	if err := checkShape(connectionName, Endomorphism, rank); err != nil {
		return nil, err
	}
	if transport == nil {
		return nil, errors.New("the transport function is nil")
	}
	return smooth.Seal[Connection](&smooth.Connection{
		Size: rank, Complex: linalg.IsComplex[T](),
		Transport: func(start, end smooth.Point, u []complex128) (err error) {
			promote(u, func(u []T) { err = transport(start, end, u) })
			return err
		},
	}), nil
}

// Projector returns the connection on the range of an N×N orthogonal projector p,
// with A = [p, dp]: a Berry connection, or the tangent bundle of an implicit
// surface. Its forms have N components, and are projected. p may read point fields of the mesh.
func Projector(p []formula.Expr) (*Connection, error) {
	f, err := definingMatrix("the projector", p)
	if err != nil {
		return nil, err
	}
	dp := exterior(f)
	a := combine(wedge(f, dp), -1, wedge(dp, f))
	a.Name = connectionName
	return smooth.Seal[Connection](&smooth.Connection{
		Size: f.Size, Complex: f.Complex, Potential: a, Projector: f,
	}), nil
}

// definingMatrix returns a matrix function whose derivatives give a potential.
func definingMatrix(name string, entries []formula.Expr) (*smooth.Form, error) {
	form, err := NewForm(name, Endomorphism, Terms{"value": entries})
	if err != nil {
		return nil, err
	}
	return smooth.Open(form), nil
}
