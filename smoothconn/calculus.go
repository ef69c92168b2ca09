package smoothconn

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/dvb/dvb/internal/expr/smooth"
)

// Potential returns the 1-form A. Where the fibre is the range of a projector, A
// depends on a choice of frames, and it is an error to ask for it.
func (c *Connection) Potential() (*Form, error) {
	conn := smooth.Open(c)
	switch {
	case conn.Potential == nil:
		return nil, errNoPotential
	case conn.Projector != nil:
		return nil, errors.New("the potential A has no smooth meaning where the fibre is the range of a projector")
	}
	return smooth.Seal[Form](conn.Potential), nil
}

var (
	errNoPotential = errors.New("a connection given by its transport has no potential")
	errNilForm     = errors.New("a form is nil")
)

// Curvature returns the 2-form F = dA + A∧A.
func (c *Connection) Curvature() (*Form, error) {
	conn := smooth.Open(c)
	if conn.Curvature != nil {
		return smooth.Seal[Form](conn.Curvature), nil
	}
	a := conn.Potential
	if a == nil {
		return nil, errNoPotential
	}
	if err := differentiable(a); err != nil {
		return nil, err
	}
	f := combine(exterior(a), 1, wedge(a, a))
	f.Name = "F"
	return smooth.Seal[Form](f), nil
}

// D returns the exterior covariant derivative of a k-form:
// dw for a scalar, dα + A∧α for a vector, and dB + A∧B − (−1)^k B∧A for an endomorphism.
func (c *Connection) D(form *Form) (*Form, error) {
	f, a := smooth.Open(form), smooth.Open(c).Potential
	if err := c.fits(f); err != nil {
		return nil, err
	}
	if err := differentiable(f); err != nil {
		return nil, err
	}
	if form.Kind() == Scalar {
		return smooth.Seal[Form](exterior(f)), nil
	}
	if a == nil {
		return nil, errNoPotential
	}
	if err := hasFormulas(a); err != nil {
		return nil, err
	}
	f = c.project(f)
	df := combine(exterior(f), 1, wedge(a, f))
	if form.Kind() == Endomorphism {
		df = combine(df, complex(float64(2*(f.Degree&1)-1), 0), wedge(f, a))
	}
	return smooth.Seal[Form](df), nil
}

// Wedge returns a∧b. A scalar multiplies anything, and an endomorphism acts on what follows it.
func (c *Connection) Wedge(a, b *Form) (*Form, error) {
	f, g := smooth.Open(a), smooth.Open(b)
	if err := cmp.Or(c.fits(f), c.fits(g), hasFormulas(f, g)); err != nil {
		return nil, err
	}
	if a.Kind() == Vector && b.Kind() != Scalar {
		return nil, fmt.Errorf("the vector form %s cannot multiply the %v form %s", f.Name, b.Kind(), g.Name)
	}
	return smooth.Seal[Form](wedge(c.project(f), c.project(g))), nil
}

// Scale returns s·f.
func (f *Form) Scale(s complex128) (*Form, error) {
	a := smooth.Open(f)
	return smooth.Seal[Form](derived(a.Name, a, a.Degree)).AddScaled(s, f)
}

// AddScaled returns f + s·g, for forms of one kind, size and degree.
func (f *Form) AddScaled(s complex128, g *Form) (*Form, error) {
	a, b := smooth.Open(f), smooth.Open(g)
	if err := hasFormulas(a, b); err != nil {
		return nil, err
	}
	if a.Indices != b.Indices || a.Size != b.Size || a.Degree != b.Degree {
		return nil, fmt.Errorf("%s and %s differ in kind, size or degree", a.Name, b.Name)
	}
	return smooth.Seal[Form](combine(a, s, b)), nil
}

func (c *Connection) fits(f *smooth.Form) error {
	if f == nil {
		return errNilForm
	}
	if f.Indices > 0 && f.Size != c.Size() {
		return fmt.Errorf("%s has %d components, but the connection needs %d", f.Name, f.Size, c.Size())
	}
	return nil
}

// project returns pα or pBp where the fibre is the range of p, and f itself otherwise.
func (c *Connection) project(f *smooth.Form) *smooth.Form {
	p := smooth.Open(c).Projector
	if p == nil || f.Indices == 0 {
		return f
	}
	projected := wedge(p, f)
	if f.Indices == 2 {
		projected = wedge(projected, p)
	}
	projected.Name = f.Name
	return projected
}
