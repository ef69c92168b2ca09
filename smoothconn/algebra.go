package smoothconn

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/dvb/dvb/internal/expr/smooth"
	"github.com/dvb/dvb/internal/expr/symbolic"
)

// wedgeSign returns the sign that sorts the axes of mask a followed by those of mask b, or 0 if they overlap.
func wedgeSign(a, b int) float64 {
	if a&b != 0 {
		return 0
	}
	swaps := bits.OnesCount(uint(a>>1&b)) + bits.OnesCount(uint(a>>2&b))
	return float64(1 - 2*(swaps&1))
}

// derived returns a zero form, shaped like shape, that is made from the given forms.
func derived(name string, shape *smooth.Form, degree int, from ...*smooth.Form) *smooth.Form {
	f := &smooth.Form{Name: name, Indices: shape.Indices, Size: shape.Size, Degree: degree}
	for _, g := range from {
		f.Complex = f.Complex || g.Complex
		for _, source := range g.Sources {
			if !slices.Contains(f.Sources, source) {
				f.Sources = append(f.Sources, source)
			}
		}
	}
	return f
}

// accumulate adds z to one entry of the coefficient of mask.
func accumulate(f *smooth.Form, mask, entry int, z symbolic.Complex) {
	if f.Terms[mask] == nil {
		f.Terms[mask] = make([]symbolic.Complex, f.Width())
	}
	f.Terms[mask][entry] = f.Terms[mask][entry].Add(z)
}

// combine returns a + s·b, for forms of one shape.
func combine(a *smooth.Form, s complex128, b *smooth.Form) *smooth.Form {
	f := derived(a.Name, a, a.Degree, a, b)
	f.Complex = f.Complex || imag(s) != 0
	for mask := range f.Terms {
		f.Terms[mask] = slices.Clone(a.Terms[mask])
		for entry, z := range b.Terms[mask] {
			accumulate(f, mask, entry, z.Scale(s))
		}
	}
	return f
}

// wedge returns a∧b, multiplying values by scalars or as matrices.
func wedge(a, b *smooth.Form) *smooth.Form {
	shape := b
	if b.Indices == 0 {
		shape = a
	}
	f := derived(a.Name+" ∧ "+b.Name, shape, a.Degree+b.Degree, a, b)
	for m, left := range a.Terms {
		for n, right := range b.Terms {
			if sign := wedgeSign(m, n); sign != 0 && left != nil && right != nil {
				for entry := range f.Width() {
					accumulate(f, m|n, entry, product(a, b, left, right, entry).Scale(complex(sign, 0)))
				}
			}
		}
	}
	return f
}

// product returns one entry of the product of a value of a and a value of b.
func product(a, b *smooth.Form, left, right []symbolic.Complex, entry int) (sum symbolic.Complex) {
	switch {
	case a.Indices == 0:
		return left[0].Mul(right[entry])
	case b.Indices == 0:
		return left[entry].Mul(right[0])
	}
	r, columns := a.Size, len(right)/a.Size
	for k := range r {
		sum = sum.Add(left[entry/columns*r+k].Mul(right[k*columns+entry%columns]))
	}
	return sum
}

// exterior returns df, entry by entry.
func exterior(f *smooth.Form) *smooth.Form {
	df := derived("d("+f.Name+")", f, f.Degree+1, f)
	for axis := range 3 {
		partial := symbolic.Along(axis)
		for mask, term := range f.Terms {
			if sign := wedgeSign(1<<axis, mask); sign != 0 {
				for entry, z := range term {
					accumulate(df, mask|1<<axis, entry, z.Map(partial).Scale(complex(sign, 0)))
				}
			}
		}
	}
	return df
}

// hasFormulas fails for a form that is given as a Go function.
func hasFormulas(forms ...*smooth.Form) error {
	for _, f := range forms {
		if f == nil {
			return errNilForm
		}
		if f.Func != nil {
			return fmt.Errorf("%s is a Go function, and has no formulas to work on", f.Name)
		}
	}
	return nil
}

// differentiable also fails for a form that reads a mesh field.
func differentiable(forms ...*smooth.Form) error {
	for _, f := range forms {
		if err := smooth.FieldFree(f); err != nil {
			return err
		}
	}
	return hasFormulas(forms...)
}
