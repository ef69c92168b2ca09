package smoothconn

import (
	"fmt"
	"maps"
	"math"
	"math/bits"
	"slices"
	"strings"

	"github.com/dvb/dvb/internal/expr/smooth"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/limits"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/spell"
	"github.com/dvb/dvb/smoothconn/formula"
)

// A Kind is the type of a form's values.
type Kind int

// A value is a number, a vector, or a square matrix by rows.
const (
	Scalar Kind = iota
	Vector
	Endomorphism
)

// String returns "scalar", "vector" or "endomorphism".
func (k Kind) String() string {
	if k < Scalar || k > Endomorphism {
		return fmt.Sprintf("Kind(%d)", int(k))
	}
	return [...]string{"scalar", "vector", "endomorphism"}[k]
}

// A Form is a smooth differential form on space. It never changes.
type Form smooth.Sealed[smooth.Form]

// Terms gives a form's coefficients by key: "value" in degree 0, and otherwise
// axes in any order, such as "dx", "dzdx" or "dxdydz". An absent key is 0.
type Terms map[string][]formula.Expr

// NewForm returns the form with the given coefficients. Its name is used in messages.
func NewForm(name string, kind Kind, terms Terms) (*Form, error) {
	f := &smooth.Form{Name: name, Indices: int(kind)}
	keys := slices.Sorted(maps.Keys(terms))
	if len(keys) == 0 {
		return nil, fmt.Errorf("%s has no terms", name)
	}
	for n, key := range keys {
		axes, err := parseAxes(key)
		if err != nil {
			return nil, err
		}
		degree, entries := bits.OnesCount(uint(axes.Mask)), terms[key]
		if n == 0 {
			f.Degree, f.Size = degree, len(entries)
			if kind == Endomorphism {
				f.Size = int(math.Sqrt(float64(len(entries))))
			}
			if err := checkShape(name, kind, f.Size); err != nil {
				return nil, err
			}
		}
		switch {
		case degree != f.Degree:
			return nil, fmt.Errorf("%s mixes degrees: %s and %s", name, keys[0], key)
		case len(entries) != f.Width():
			return nil, fmt.Errorf("%s of %s has %d entries, where %d are needed", key, name, len(entries), f.Width())
		case f.Terms[axes.Mask] != nil:
			return nil, fmt.Errorf("%s gives the axes of %s twice", name, key)
		}
		for _, e := range entries {
			source := symbolic.Formula(e)
			f.Terms[axes.Mask] = append(f.Terms[axes.Mask], source.Value().Scale(complex(axes.Sign, 0)))
			f.Sources, f.Complex = append(f.Sources, source), f.Complex || e.IsComplex()
		}
	}
	return smooth.Seal[Form](f), nil
}

// FormFunc returns the form whose coefficients at x the function writes, one value
// after another, for the basis 1; or dx, dy, dz; or dy dz, dz dx, dx dy; or dx dy dz.
// A vector has size entries and an endomorphism size². The slice arrives zeroed.
// The function is called from several goroutines. Such a form cannot be differentiated.
func FormFunc[T Number](
	name string, kind Kind, degree, size int, coefficients func(x [3]float64, out []T),
) (*Form, error) {
	if coefficients == nil {
		return nil, fmt.Errorf("the function of %s is nil", name)
	}
	if degree < 0 || degree > 3 {
		return nil, fmt.Errorf("%s has degree %d, which is outside 0 to 3", name, degree)
	}
	if err := checkShape(name, kind, size); err != nil {
		return nil, err
	}
	return smooth.Seal[Form](&smooth.Form{
		Name: name, Indices: int(kind), Size: size, Degree: degree, Complex: linalg.IsComplex[T](),
		Func: func(x smooth.Point, out []complex128) { promote(out, func(out []T) { coefficients(x, out) }) },
	}), nil
}

// promote has fill write numbers of type T, and leaves them in out as complex ones.
func promote[T Number](out []complex128, fill func([]T)) {
	clear(out)
	if same, ok := any(out).([]T); ok {
		fill(same)
		return
	}
	reals := linalg.Floats(out)[:len(out)]
	fill(any(reals).([]T))
	for i, x := range slices.Backward(reals) {
		out[i] = complex(x, 0)
	}
}

func checkShape(name string, kind Kind, size int) error {
	switch {
	case kind < Scalar || kind > Endomorphism:
		return fmt.Errorf("%s has no valid kind", name)
	case size < 1 || kind == Scalar && size != 1:
		return fmt.Errorf("%s is %v-valued and cannot have %d components", name, kind, size)
	case size > limits.MaxRank:
		return fmt.Errorf("%s has rank %d, past the limit of %d", name, size, limits.MaxRank)
	}
	return nil
}

var keys = strings.Fields("value dx dy dz dxdy dydz dzdx dydx dzdy dxdz dxdydz dydzdx dzdxdy dxdzdy dydxdz dzdydx")

func parseAxes(key string) (smooth.Axes, error) {
	if !slices.Contains(keys, key) {
		return smooth.Axes{}, spell.Unknown("key", key, keys)
	}
	axes := smooth.Axes{Sign: 1}
	for i := 1; i < len(key) && key != "value"; i += 2 {
		next := 1 << (key[i] - 'x')
		axes = smooth.Axes{Mask: axes.Mask | next, Sign: axes.Sign * wedgeSign(axes.Mask, next)}
	}
	return axes, nil
}

// Degree returns the degree of the form.
func (f *Form) Degree() int { return smooth.Open(f).Degree }

// Kind returns the type of its values.
func (f *Form) Kind() Kind { return Kind(smooth.Open(f).Indices) }

// Size returns the number of components of a vector, or of rows of an endomorphism. It is 1 for a scalar.
func (f *Form) Size() int { return smooth.Open(f).Size }

// IsComplex reports whether the form needs a complex bundle.
func (f *Form) IsComplex() bool { return smooth.Open(f).Complex }
