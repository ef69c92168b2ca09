package bundle

import (
	"fmt"

	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/linalg"
)

// A Kind tells the three types of cochain apart.
type Kind int

// The kinds of [Scalar], [Vector] and [Hom].
const (
	ScalarKind Kind = iota
	VectorKind
	HomKind
)

func (k Kind) valid() bool { return k >= ScalarKind && k <= HomKind }

// String returns "scalar", "vector" or "hom", or text such as "Kind(7)" for a number that is no kind.
func (k Kind) String() string {
	if !k.valid() {
		return fmt.Sprintf("Kind(%d)", int(k))
	}
	return [...]string{"scalar", "vector", "hom"}[k]
}

// Width returns the number of entries in one value, for fibres of the given rank. It is 0 if k is no kind.
func (k Kind) Width(rank int) int {
	if !k.valid() {
		return 0
	}
	return [...]int{1, rank, rank * rank}[k]
}

// A Cochain is a *[Scalar], a *[Vector] or a *[Hom].
type Cochain[T Number] interface {
	Kind() Kind
	Complex() *simplicial.Complex
	// Bundle is nil for a scalar cochain.
	Bundle() *Bundle[T]
	Degree() int
	Values() []T
	At(i int) []T
	Eval(vertices ...int32) ([]T, error)

	sealed()
}

// A Scalar cochain has a number on each k-simplex.
type Scalar[T Number] struct{ cochain[T] }

// A Vector cochain has, on each k-simplex, a vector in the fibre at its origin.
type Vector[T Number] struct{ cochain[T] }

// A Hom cochain has, on each simplex [0…k], a map from the fibre at k to the fibre at 0.
type Hom[T Number] struct{ cochain[T] }

type cochain[T Number] struct {
	kind          Kind
	complex       *simplicial.Complex
	bundle        *Bundle[T]
	degree, width int
	values        []T
}

// NewScalar returns the scalar cochain with the given values, which it keeps. Nil values mean zero.
// The degree may exceed the dimension of x; then there are no values.
func NewScalar[T Number](x *simplicial.Complex, degree int, values []T) (*Scalar[T], error) {
	c := &Scalar[T]{cochain[T]{ScalarKind, x, nil, degree, 1, values}}
	return checked(c, c.init())
}

// NewVector is [NewScalar] with r entries for each simplex.
func NewVector[T Number](e *Bundle[T], degree int, values []T) (*Vector[T], error) {
	c := &Vector[T]{cochain[T]{VectorKind, e.Complex(), e, degree, e.Rank(), values}}
	return checked(c, c.init())
}

// NewHom is [NewScalar] with an r×r matrix for each simplex.
func NewHom[T Number](e *Bundle[T], degree int, values []T) (*Hom[T], error) {
	c := &Hom[T]{cochain[T]{HomKind, e.Complex(), e, degree, e.Rank() * e.Rank(), values}}
	return checked(c, c.init())
}

// NewCochain calls [NewScalar], [NewVector] or [NewHom], for a kind known only at run time.
// Even a scalar one takes its complex from e, so the nil bundle of another scalar cochain will not do.
func NewCochain[T Number](e *Bundle[T], kind Kind, degree int, values []T) (c Cochain[T], err error) {
	if e == nil && kind == ScalarKind {
		return nil, fmt.Errorf("%w, as that of a scalar cochain is; give its complex to NewScalar", errNoBundle)
	}
	switch kind {
	case ScalarKind:
		c, err = NewScalar(e.complex, degree, values)
	case VectorKind:
		c, err = NewVector(e, degree, values)
	case HomKind:
		c, err = NewHom(e, degree, values)
	default:
		err = fmt.Errorf("%d is no kind of cochain", int(kind))
	}
	return checked(c, err)
}

func checked[C any](c C, err error) (C, error) {
	if err != nil {
		var none C
		return none, err
	}
	return c, nil
}

func (c *cochain[T]) init() (err error) {
	switch {
	case c.complex == nil && c.kind == ScalarKind:
		return errNoComplex
	case c.complex == nil:
		return errNoBundle
	}
	c.values, err = sized(c.kind, c.degree, c.complex.Len(c.degree)*c.width, c.values)
	return err
}

// sized returns the n entries of a cochain: values, or zeros if that is nil.
func sized[T Number](kind Kind, degree, n int, values []T) ([]T, error) {
	switch {
	case degree < 0:
		return nil, fmt.Errorf("degree %d is negative", degree)
	case values == nil:
		return huge.Make[T](n), nil
	case len(values) != n:
		return nil, fmt.Errorf("a %v %d-cochain here has %d entries, not %d", kind, degree, n, len(values))
	}
	return values, nil
}

func (c *cochain[T]) sealed() {}

// Kind returns the type of the values.
func (c *cochain[T]) Kind() Kind { return c.kind }

// Complex returns the complex that the cochain lives on.
func (c *cochain[T]) Complex() *simplicial.Complex { return c.complex }

// Bundle returns the bundle that holds the values, or nil for a scalar cochain.
func (c *cochain[T]) Bundle() *Bundle[T] { return c.bundle }

// Degree returns k.
func (c *cochain[T]) Degree() int { return c.degree }

// Values returns the values of all k-simplices, one after another. They may be changed in place.
func (c *cochain[T]) Values() []T { return c.values }

// At returns the part of Values that belongs to k-simplex i.
func (c *cochain[T]) At(i int) []T { return c.values[i*c.width : (i+1)*c.width : (i+1)*c.width] }

// Eval returns a copy of the value on the simplex with the given vertices. Permuting
// them multiplies the value by the sign, and does not move it to another fibre.
func (c *cochain[T]) Eval(vertices ...int32) ([]T, error) {
	i, sign := c.complex.Index(vertices...)
	if sign == 0 || len(vertices) != c.degree+1 {
		return nil, fmt.Errorf("%v is not a %d-simplex of the complex", vertices, c.degree)
	}
	value := make([]T, c.width)
	linalg.AddScaled(value, float64(sign), c.At(i))
	return value, nil
}
