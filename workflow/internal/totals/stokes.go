package totals

import (
	"fmt"
	"math/cmplx"
	"slices"

	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/internal/expr/smooth"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/measure"
	"github.com/dvb/dvb/workflow/internal/casefile"
	"github.com/dvb/dvb/workflow/internal/results"
)

// On a trivial bundle, the sum of a form's cochain over a region is the form's integral, and the sum of its d is the
// integral over the region's boundary. Neither needs the cells split, so both hold on their true shapes.

// A functional gives the total of a cochain over an oriented region. That will count with a
// factor of some magnitude, and so will its error in the accuracy of the request.
type functional func(region *adjacency.Region, magnitude float64) ([]complex128, error)

// stokes is the algebra of functionals.
type stokes struct{ *request }

func (r *request) form(name string) *smooth.Form {
	i := slices.IndexFunc(r.Spec.Forms, func(f casefile.Form) bool { return f.Name == name })
	if i < 0 {
		return nil
	}
	return smooth.Open(r.Spec.Forms[i].Form)
}

func (s stokes) Named(name string) (functional, error) {
	f, element := s.form(name), geometric(symbolic.Element)
	integrand := measure.Formula{Entries: make([]symbolic.Complex, f.Width()), Complex: f.Complex}
	for d, axes := range smooth.Basis[f.Degree] {
		for i, z := range f.Terms[axes.Mask] {
			term := z.Scale(complex(axes.Sign, 0)).Mul(symbolic.Complex{Re: element[d]})
			integrand.Entries[i] = integrand.Entries[i].Add(term)
		}
	}
	return func(region *adjacency.Region, magnitude float64) ([]complex128, error) {
		_, values, err := s.integrate(region, integrand.Nodes())
		if err == nil {
			s.sum.Accuracy += magnitude * slices.Max(s.missed)
		}
		return joined(values, f.Complex), err
	}, nil
}

// Apply is given only d.
func (s stokes) Apply(_ *results.Operator, args ...functional) (functional, error) {
	return func(region *adjacency.Region, magnitude float64) ([]complex128, error) {
		if region.Dim < region.Mesh.Dimension() {
			return args[0](region.Chain(), magnitude)
		}
		skin := region.OrientedSkin()
		s.Tell(skin.Notes...)
		return args[0](skin.Outer, magnitude)
	}, nil
}

func (stokes) Scale(s complex128, a functional) (functional, error) {
	return func(region *adjacency.Region, magnitude float64) ([]complex128, error) {
		values, err := a(region, magnitude*cmplx.Abs(s))
		for i := range values {
			values[i] *= s
		}
		return values, err
	}, nil
}

func (stokes) AddScaled(a functional, s complex128, b functional) (functional, error) {
	return func(region *adjacency.Region, magnitude float64) ([]complex128, error) {
		values, err := a(region, magnitude)
		if err != nil {
			return nil, err
		}
		others, err := b(region, magnitude*cmplx.Abs(s))
		if err == nil && len(others) != len(values) {
			return nil, fmt.Errorf("cannot add values of %d and %d components", len(values), len(others))
		}
		for i, other := range others {
			values[i] += s * other
		}
		return values, err
	}, nil
}
