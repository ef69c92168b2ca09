package operators_test

import (
	"slices"
	"testing"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/testing/property"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/operators"
)

// A transfer is a pullback or a gauge transformation.
type transfer[T bundle.Number] interface {
	Bundle() *bundle.Bundle[T]
	Cochain(bundle.Cochain[T]) (bundle.Cochain[T], error)
}

// commutes checks that a transfer commutes with d, every cup product and F.
func commutes[T bundle.Number](c property.Case[T], t transfer[T]) {
	move := func(a bundle.Cochain[T]) bundle.Cochain[T] { return must(t.Cochain(a)) }
	for _, kind := range kinds {
		a := c.Cochain(kind, c.Degree(0))
		c.Equal("d of a "+kind.String(), d(move(a)), move(d(a)))
	}
	for _, pair := range products {
		k := c.Degree(0)
		a, b := c.Cochain(pair[0], k), c.Cochain(pair[1], c.Degree(k))
		c.Equal(pair[0].String()+"⌣"+pair[1].String(), cup(move(a), move(b)), move(cup(a, b)))
	}
	c.Equal("F", operators.Curvature(t.Bundle()), move(operators.Curvature(c.E)))
}

func TestNaturality(t *testing.T) { property.Check(t, naturality[float64], naturality[complex128]) }

func naturality[T bundle.Number](c property.Case[T]) {
	p := must(operators.NewPullback(c.Map(), c.E))
	commutes(c, p)
	c.Equal("A", operators.Potential(p.Bundle()), must(p.Cochain(operators.Potential(c.E))))
}

// framed returns the case with random frames in a space of dimension 6.
func framed[T bundle.Number](c property.Case[T]) property.Case[T] {
	return c.On(must(c.E.WithFrames(6, random.Values[T](c.Rand, c.X.Len(0)*6*c.E.Rank()))))
}

// inSpace returns the value of a section at v as a vector of the ambient space.
func inSpace[T bundle.Number](s bundle.Cochain[T], v int) []T {
	ambient, frames := s.Bundle().Frames()
	r, out := s.Bundle().Rank(), make([]T, ambient)
	linalg.MulRect(ambient, r, 1, out, frames[v*ambient*r:], s.At(v))
	return out
}

func TestPullbackByDefinition(t *testing.T) {
	property.Check(t, pullback[float64], pullback[complex128])
}

func pullback[T bundle.Number](c property.Case[T]) {
	c = framed(c)
	f, k := c.Map(), c.Degree(0)
	p, y := must(operators.NewPullback(f, c.E)), f.Source()
	image := func(k, i int) (row []int32) {
		for _, v := range y.Simplex(k, i) {
			row = append(row, f.Images(0)[v])
		}
		return row
	}
	for i := range y.Len(1) {
		property.Near(c, "transport", p.Bundle().Transport(i), must(c.E.Between(image(1, i)[0], image(1, i)[1])), 0)
	}
	a, s := c.Cochain(kinds[c.Rand.IntN(3)], k), c.Cochain(vector, 0)
	pulled, section := must(p.Cochain(a)), must(p.Cochain(s))
	for i := range y.Len(k) {
		want, err := a.Eval(image(k, i)...)
		if err != nil {
			want = make([]T, len(a.At(0)))
		}
		property.Near(c, "value", pulled.At(i), want, 0)
	}
	for v, to := range f.Images(0) {
		property.Near(c, "frame", inSpace(section, v), inSpace(s, int(to)), 0)
	}
}

func TestPullbackOfComposition(t *testing.T) {
	property.Check(t, composition[float64], composition[complex128])
}

func composition[T bundle.Number](c property.Case[T]) {
	f := c.Map()
	p := must(operators.NewPullback(f, c.E))
	g := c.On(p.Bundle()).Map()
	q, both := must(operators.NewPullback(g, p.Bundle())), must(operators.NewPullback(must(f.Compose(g)), c.E))
	property.Near(c, "transports", both.Bundle().Transports(), q.Bundle().Transports(), 0)
	a := c.Cochain(kinds[c.Rand.IntN(3)], c.Degree(0))
	c.Equal("g*f* = (f∘g)*", must(q.Cochain(must(p.Cochain(a)))), must(both.Cochain(a)))
}

func TestRestriction(t *testing.T) { property.Check(t, restriction[float64], restriction[complex128]) }

func restriction[T bundle.Number](c property.Case[T]) {
	chosen := make([][]int32, c.X.Dim()+1)
	for k := range chosen {
		chosen[k] = []int32{c.Rand.Int32N(int32(c.X.Len(k)))}
	}
	commutes(c, must(operators.NewPullback(must(c.X.Subcomplex(chosen)), c.E)))
}

func TestGaugeCovariance(t *testing.T) {
	property.Check(t, covariance[float64], covariance[complex128])
}

func covariance[T bundle.Number](c property.Case[T]) {
	c = framed(c)
	gauge := must(operators.NewGauge(c.Gauge()))
	commutes(c, gauge)
	s, alpha := c.Cochain(vector, 0), c.Cochain(vector, c.Degree(1))
	for v := range c.X.Len(0) {
		property.Near(c, "a section in space", inSpace(must(gauge.Cochain(s)), v), inSpace(s, v), 1e-14)
	}
	c.Equal("alternated d", must(operators.AlternatedD(must(gauge.Cochain(alpha)))),
		must(gauge.Cochain(must(operators.AlternatedD(alpha)))))
}

func TestGaugeOfPotential(t *testing.T) {
	property.Check(t, gaugeOfPotential[float64], gaugeOfPotential[complex128])
}

func gaugeOfPotential[T bundle.Number](c property.Case[T]) {
	trivial, change := bundle.Trivial[T](c.X, c.E.Rank()), c.Gauge()
	gauged := must(operators.NewGauge(change)).Bundle()
	g, inverse := in(trivial, change), must(bundle.NewHom(trivial, 0, nil))
	for v := range c.X.Len(0) {
		linalg.Inverse(c.E.Rank(), inverse.At(v), g.At(v))
	}
	a, f := in(trivial, operators.Potential(c.E)), in(trivial, operators.Curvature(c.E))
	c.Equal("gAg⁻¹ − (dg)g⁻¹", operators.Potential(gauged), plus(cup(cup(g, a), inverse), 1, cup(d(g), inverse)))
	c.Equal("gFg⁻¹", operators.Curvature(gauged), cup(cup(g, f), inverse))
}

func TestBundleMapFactors(t *testing.T) { property.Check(t, factors[float64], factors[complex128]) }

// The map tested is a gauge transformation, followed by the projection of f*E ⊕ L onto f*E, followed by f*E → E.
func factors[T bundle.Number](c property.Case[T]) {
	f, r := c.Map(), c.E.Rank()
	pulled, y := must(operators.NewPullback(f, c.E)).Bundle(), f.Source()
	var transports, matrices []T
	for edge := range y.Len(1) {
		for row := range slices.Chunk(pulled.Transport(edge), r) {
			transports = append(append(transports, row...), 0)
		}
		transports = append(append(transports, make([]T, r)...), 2)
	}
	g := c.On(must(bundle.New(y, r+1, transports))).Gauge()
	source, inverse := must(operators.NewGauge(g)).Bundle(), make([]T, (r+1)*(r+1))
	for v := range y.Len(0) {
		linalg.Inverse(r+1, inverse, g.At(v))
		matrices = append(matrices, inverse[:r*(r+1)]...)
	}
	phi := must(operators.NewBundleMap(f, source, c.E, matrices, 1e-13))

	p, psi := phi.Factor()
	product := must(p.Map().Compose(psi))
	if product.Source() != source || product.Target() != c.E || !slices.Equal(product.Base().Images(0), f.Images(0)) {
		c.Fatal("the factors compose to a map between other bundles")
	}
	for v := range int32(y.Len(0)) {
		property.Near(c, "φ = p∘ψ", product.At(v), phi.At(v), 0)
	}
	alpha := c.On(source).Vector(c.Degree(1))
	c.Equal("dψ = ψd", operators.D[T](must(psi.Push(alpha))), must(psi.Push(operators.D[T](alpha))))
	if _, err := phi.Push(alpha); err == nil {
		c.Fatal("a map that does not cover the identity pushed a cochain")
	}
}
