package operators_test

import (
	"slices"
	"testing"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/testing/property"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/operators"
)

// times returns a·x for a square matrix a and a vector or matrix x.
func times[T bundle.Number](r int, a, x []T) []T {
	y := make([]T, len(x))
	linalg.MulRect(r, r, len(x)/r, y, a, x)
	return y
}

func omit(vertices []int32, i int) []int32 { return slices.Delete(slices.Clone(vertices), i, i+1) }

// dByDefinition evaluates dc on one simplex, and looks up every face by its vertices.
func dByDefinition[T bundle.Number](c bundle.Cochain[T], v []int32) []T {
	sum, e := make([]T, len(c.At(0))), c.Bundle()
	for i := range v {
		term := must(c.Eval(omit(v, i)...))
		if i == 0 && e != nil {
			term = times(e.Rank(), must(e.Between(v[0], v[1])), term)
		}
		if i == len(v)-1 && c.Kind() == hom {
			term = times(e.Rank(), term, must(e.Between(v[i-1], v[i])))
		}
		linalg.AddScaled(sum, float64(1-2*(i%2)), term)
	}
	return sum
}

func TestDerivativeByDefinition(t *testing.T) {
	property.Check(t, derivative[float64], derivative[complex128])
}

func derivative[T bundle.Number](c property.Case[T]) {
	for _, kind := range kinds {
		k := c.Degree(1)
		a, reused := c.Cochain(kind, k), c.Cochain(kind, k+1)
		if err := operators.DInto[T](reused, a); err != nil {
			c.Fatal(err)
		}
		c.Equal("DInto", reused, d(a))
		for s := range c.X.Len(k + 1) {
			property.Near(c, kind.String(), reused.At(s), dByDefinition(a, c.X.Simplex(k+1, s)), 1e-14)
		}
	}
}

func TestLargeComplex(t *testing.T) {
	rng := random.New(1)
	x := must(discretize.Triangulate(shapes.Renumber(rng, shapes.Box(10, 10, 10)))).Complex
	for rank := 1; rank <= 5; rank++ {
		e := random.Bundle[float64](rng, x, rank)
		for k := range 3 {
			for _, kind := range kinds {
				a := random.Cochain(rng, e, kind, k)
				da := d(a)
				for s := 0; s < x.Len(k+1); s += 97 {
					property.Near(t, "d", da.At(s), dByDefinition(a, x.Simplex(k+1, s)), 1e-14)
				}
			}
		}
		s := random.Cochain(rng, e, vector, 0)
		property.Near(t, "dds", d(d(s)).Values(), cup(operators.Curvature(e), s).Values(), 1e-14)
	}
}

// leibnizSides returns d(a⌣b) and da⌣b + (−1)^k a⌣db.
func leibnizSides[T bundle.Number](a, b bundle.Cochain[T]) (left, right bundle.Cochain[T]) {
	return d(cup(a, b)), plus(cup(d(a), b), a.Degree(), cup(a, d(b)))
}

func TestLeibniz(t *testing.T) { property.Check(t, leibniz[float64], leibniz[complex128]) }

func leibniz[T bundle.Number](c property.Case[T]) {
	for _, pair := range products[:4] {
		k := c.Degree(1)
		left, right := leibnizSides(c.Cochain(pair[0], k), c.Cochain(pair[1], c.Degree(k+1)))
		c.Equal(pair[0].String()+"⌣"+pair[1].String(), left, right)
	}
}

func TestLeibnizForFunctions(t *testing.T) {
	property.Check(t, leibnizForFunctions[float64], leibnizForFunctions[complex128])
}

func leibnizForFunctions[T bundle.Number](c property.Case[T]) {
	for _, pair := range [][2]bundle.Cochain[T]{
		{c.Cochain(scalar, 0), c.Vector(0)},
		{c.Cochain(scalar, 0), c.Vector(c.Degree(1))},
		{c.Cochain(scalar, 0), c.Hom(c.Degree(1))},
		{c.Hom(c.Degree(1)), c.Cochain(scalar, 0)},
	} {
		left, right := leibnizSides(pair[0], pair[1])
		c.Equal("a function times a cochain", left, right)
	}
}

func TestScalarOnTheLeftMeetsCurvature(t *testing.T) {
	property.Check(t, scalarOnTheLeft[float64], scalarOnTheLeft[complex128])
}

// For a 1-cochain w, the defect of the Leibniz rule for w⌣s is (w_01 + w_12) F_012 s_2.
func scalarOnTheLeft[T bundle.Number](c property.Case[T]) {
	w, s := c.Cochain(scalar, 1), c.Cochain(vector, 0)
	left, right := leibnizSides(w, s)
	defect := cup(operators.Curvature(c.E), s)
	for i := range c.X.Len(2) {
		for j := range defect.At(i) {
			defect.At(i)[j] *= w.At(c.X.Front(2, i, 1))[0] + w.At(c.X.Back(2, i, 1))[0]
		}
	}
	c.Equal("defect", plus(left, 1, right), defect)
}

func TestCupIsAssociative(t *testing.T) {
	property.Check(t, associative[float64], associative[complex128])
}

func associative[T bundle.Number](c property.Case[T]) {
	for _, triple := range [][3]bundle.Kind{{hom, hom, hom}, {hom, hom, vector}, {hom, vector, scalar},
		{vector, scalar, scalar}} {
		k := c.Degree(0)
		l := c.Degree(k)
		x, y, z := c.Cochain(triple[0], k), c.Cochain(triple[1], l), c.Cochain(triple[2], c.Degree(k+l))
		c.Equal("(x⌣y)⌣z", cup(cup(x, y), z), cup(x, cup(y, z)))
	}
}

func TestDSquaredIsCurvature(t *testing.T) {
	property.Check(t, dSquared[float64], dSquared[complex128])
}

func dSquared[T bundle.Number](c property.Case[T]) {
	f := operators.Curvature(c.E)
	for k := range c.X.Dim() {
		w, alpha, b := c.Cochain(scalar, k), c.Cochain(vector, k), c.Cochain(hom, k)
		c.Equal("ddw", d(d(w)), must(bundle.NewScalar[T](c.X, k+2, nil)))
		c.Equal("ddα", d(d(alpha)), cup(f, alpha))
		c.Equal("ddB", d(d(b)), plus(cup(f, b), 1, cup(b, f)))
	}
}

func TestBianchi(t *testing.T) { property.Check(t, bianchi[float64], bianchi[complex128]) }

func bianchi[T bundle.Number](c property.Case[T]) {
	c.Equal("dF", operators.D[T](operators.Curvature(c.E)), must(bundle.NewHom(c.E, 3, nil)))
}

func TestFlatBundleGivesAComplex(t *testing.T) {
	property.Check(t, flatComplex[float64], flatComplex[complex128])
}

func flatComplex[T bundle.Number](c property.Case[T]) {
	c = flat(c)
	k := c.Degree(2)
	c.Equal("F", operators.Curvature(c.E), must(bundle.NewHom(c.E, 2, nil)))
	c.Equal("ddα", d(d(c.Cochain(vector, k))), must(bundle.NewVector(c.E, k+2, nil)))
}

func TestTrivialLineIsScalarCalculus(t *testing.T) {
	property.Check(t, trivialLine[float64], trivialLine[complex128])
}

func trivialLine[T bundle.Number](c property.Case[T]) {
	c = c.On(bundle.Trivial[T](c.X, 1))
	k := c.Degree(1)
	alpha, w := c.Cochain(vector, k), c.Cochain(scalar, c.Degree(k))
	same := must(bundle.NewScalar(c.X, k, alpha.Values()))
	c.Equal("d", d(alpha), d[T](same))
	c.Equal("cup", cup(alpha, w), cup(same, w))
}

func TestPotential(t *testing.T) { property.Check(t, potential[float64], potential[complex128]) }

func potential[T bundle.Number](c property.Case[T]) {
	trivial := bundle.Trivial[T](c.X, c.E.Rank())
	a := in(trivial, operators.Potential(c.E))
	f := in(trivial, operators.Curvature(c.E))
	alpha := c.Cochain(vector, c.Degree(1))
	c.Equal("d∇ = d + A⌣", d(alpha), plus(d(in(trivial, alpha)), 0, cup(a, in(trivial, alpha))))
	c.Equal("F = dA + A⌣A", f, plus(d(a), 0, cup(a, a)))
	c.Equal("dF + A⌣F = F⌣A", plus(d(f), 0, cup(a, f)), cup(f, a))
}

func TestDifference(t *testing.T) { property.Check(t, difference[float64], difference[complex128]) }

func difference[T bundle.Number](c property.Case[T]) {
	other, alpha := random.Bundle[T](c.Rand, c.X, c.E.Rank()), c.Cochain(vector, c.Degree(1))
	c.Equal("(∇ − ∇')⌣α", cup(must(operators.Difference(c.E, other)), alpha),
		plus(d(alpha), 1, in(c.E, d(in(other, alpha)))))
	c.Equal("A = ∇ − d", operators.Potential(c.E), must(operators.Difference(c.E, bundle.Trivial[T](c.X, c.E.Rank()))))
}
