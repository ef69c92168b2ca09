package check

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/operators"
)

var defaults = Options{Seed: 1, Tolerance: 1e-9}

func triangulate(m *mesh.Mesh) *discretize.Triangulation { return sure(discretize.Triangulate(m)) }

func abstract(x *simplicial.Complex) *discretize.Triangulation {
	return &discretize.Triangulation{Complex: x}
}

func simplex(n int) *simplicial.Complex {
	row := make([]int32, n+1)
	for i := range row {
		row[i] = int32(i)
	}
	return sure(simplicial.Of(row))
}

// passes runs the check, which must succeed with room to spare.
func passes[T bundle.Number](t *testing.T, on *discretize.Triangulation, e *bundle.Bundle[T], o Options) *Report {
	t.Helper()
	r := sure(Run(t.Context(), on, e, o))
	for _, id := range r.Identities {
		if !id.OK || id.Residual > MaxResidual/20 {
			t.Errorf("%s has residual %g", id.Name, id.Residual)
		}
	}
	if _, err := json.Marshal(r); err != nil || !r.OK {
		t.Errorf("ok is %v, and the JSON error %v", r.OK, err)
	}
	return r
}

func noted(r *Report, text string) bool { return strings.Contains(strings.Join(r.Notes, "\n"), text) }

func TestIdentitiesHold(t *testing.T) {
	for dim := 1; dim <= 5; dim++ {
		rng := random.New(uint64(dim))
		x := random.Complex(rng, dim)
		for _, r := range []*Report{
			passes(t, abstract(x), random.Bundle[float64](rng, x, 6-dim), defaults),
			passes(t, abstract(x), random.Bundle[complex128](rng, x, 1+dim%3), defaults),
		} {
			if r.Unitary || r.Flat != (dim == 1) || noted(r, "patch") != (dim == 5) {
				t.Errorf("dimension %d: %+v", dim, r)
			}
		}
	}
}

func TestLowDimensionsAreVacuous(t *testing.T) {
	for x, want := range map[*simplicial.Complex]int{
		sure(simplicial.Of()): 0, simplex(0): 1, simplex(1): 11, simplex(2): 17, simplex(3): 20,
	} {
		r, tested := passes(t, abstract(x), bundle.Trivial[float64](x, 2), defaults), 0
		for _, id := range r.Identities {
			if !id.Vacuous {
				tested++
			}
		}
		if tested != want || len(r.Identities) != 20 || !r.Flat || !r.Unitary || (r.Holonomy == nil) != (x.Dim() < 2) ||
			r.Notes != nil {
			t.Errorf("dimension %d: %d identities tested, want %d; %+v", x.Dim(), tested, want, r)
		}
	}
}

func TestHighDimension(t *testing.T) {
	x := simplex(9)
	r := passes(t, abstract(x), random.Bundle[float64](random.New(1), x, 1), defaults)
	if !noted(r, "up to dimension 6") || !noted(r, "of the 252 simplices of dimension 4") {
		t.Errorf("notes: %q", r.Notes)
	}
}

// stretched returns a bundle whose transports have sizes up to 10^±size and condition numbers near 10^condition.
func stretched(x *simplicial.Complex, size, condition float64) *bundle.Bundle[float64] {
	rng := random.New(1)
	var transports []float64
	for range x.Len(1) {
		scale, u := math.Pow(10, size*(2*rng.Float64()-1)), make([]float64, 4)
		sin, cos := math.Sincos(7 * rng.Float64())
		linalg.Mul(2, u, []float64{cos, -sin, sin, cos}, []float64{scale, 0, 0, scale * math.Pow(10, -condition)})
		transports = append(transports, u...)
	}
	return sure(bundle.New(x, 2, transports))
}

func TestBadlyConditionedTransports(t *testing.T) {
	box := triangulate(shapes.Box(2, 2, 1))
	for _, c := range [][2]float64{{0, 6}, {8, 0}, {8, 12}, {75, 3}, {0, 14.9}} {
		passes(t, box, stretched(box.Complex, c[0], c[1]), defaults)
	}
	_, err := Run(t.Context(), box, stretched(box.Complex, 200, 0), defaults)
	if err == nil || !strings.Contains(err.Error(), "the transport on edge [") {
		t.Errorf("got %v for transports whose products overflow", err)
	}
}

// A fault spoils one operator, and names an identity that must notice.
type fault struct {
	identity string
	spoil    func(ops *calculus[float64])
}

// spoilD changes the derivative of one kind of cochain.
func spoilD(kind bundle.Kind, change func(c, dc bundle.Cochain[float64])) func(*calculus[float64]) {
	return func(ops *calculus[float64]) {
		ops.d = func(c bundle.Cochain[float64]) bundle.Cochain[float64] {
			dc := operators.D[float64](c)
			if c.Kind() == kind {
				change(c, dc)
			}
			return dc
		}
	}
}

func flipFacet1(c, dc bundle.Cochain[float64]) {
	x, n := c.Complex(), dc.Degree()
	for s := range x.Len(n) {
		linalg.AddScaled(dc.At(s), 2, c.At(int(x.Facets(n)[s*(n+1)+1])))
	}
}

func dropTransports(c, dc bundle.Cochain[float64]) {
	trivial := bundle.Trivial[float64](c.Complex(), c.Bundle().Rank())
	copy(dc.Values(), operators.D[float64](sure(bundle.NewCochain(trivial, c.Kind(), c.Degree(), c.Values()))).Values())
}

func negated[C valued[float64]](c C) C {
	linalg.Scale(c.Values(), -1)
	return c
}

func faults() map[string]fault {
	type cochain = bundle.Cochain[float64]
	right := library[float64]()
	return map[string]fault{
		"one sign in dw":     {"leibniz", spoilD(scalar, flipFacet1)},
		"one sign in dα":     {"curvature", spoilD(vector, flipFacet1)},
		"one sign in dB":     {"leibniz-hom", spoilD(hom, flipFacet1)},
		"every sign in dα":   {"leibniz-function", spoilD(vector, func(_, dc cochain) { negated(dc) })},
		"no transport in dα": {"gauge-d", spoilD(vector, dropTransports)},
		"no transport in dB": {"gauge-d", spoilD(hom, dropTransports)},
		"a NaN in dα": {"leibniz", spoilD(vector,
			func(_, dc cochain) { copy(dc.Values(), []float64{math.NaN()}) })},
		"the sign of the cup": {"gauge-potential", func(ops *calculus[float64]) {
			ops.cup = func(a, b cochain) cochain { return negated(right.cup(a, b)) }
		}},
		"no U_02 in F": {"potential-curvature", func(ops *calculus[float64]) {
			ops.curvature = func(e *bundle.Bundle[float64]) *bundle.Hom[float64] {
				f := right.curvature(e)
				for s := range e.Complex().Len(2) {
					linalg.AddScaled(f.At(s), 1, e.Transport(e.Complex().Edge(2, s, 0, 2)))
				}
				return f
			}
		}},
		"the sign of A": {"gauge-potential", func(ops *calculus[float64]) {
			ops.potential = func(e *bundle.Bundle[float64]) *bundle.Hom[float64] { return negated(right.potential(e)) }
		}},
		"the sign of f*": {"natural-cup", func(ops *calculus[float64]) {
			ops.pull = func(p *operators.Pullback[float64], c cochain) cochain { return negated(right.pull(p, c)) }
		}},
		"a gauge that moves nothing": {"gauge-d", func(ops *calculus[float64]) {
			ops.gauge = func(g *operators.Gauge[float64], c cochain) cochain {
				return sure(bundle.NewCochain(g.Bundle(), c.Kind(), c.Degree(), c.Values()))
			}
		}},
		"the sign of the coarse dα": {"coarsen-d", func(ops *calculus[float64]) {
			ops.coarseD = func(c *bundle.CoarseVector[float64]) *bundle.CoarseVector[float64] {
				return negated(right.coarseD(c))
			}
		}},
		"the sign of the coarse dB": {"coarsen-hom", func(ops *calculus[float64]) {
			ops.coarseDHom = func(c *bundle.CoarseHom[float64]) *bundle.CoarseHom[float64] {
				return negated(right.coarseDHom(c))
			}
		}},
		"a shift of the coarse F": {"coarsen-curvature", func(ops *calculus[float64]) {
			ops.coarseCurvature = func(e *bundle.Coarse[float64]) *bundle.CoarseHom[float64] {
				f := right.coarseCurvature(e)
				for i := range f.Values() {
					f.Values()[i] += 1e-6
				}
				return f
			}
		}},
	}
}

func TestWrongOperatorFails(t *testing.T) {
	box := triangulate(shapes.Box(1, 1, 1))
	for kind, e := range map[string]*bundle.Bundle[float64]{
		"trivial":           bundle.Trivial[float64](box.Complex, 1),
		"curved":            random.Bundle[float64](random.New(1), box.Complex, 3),
		"badly conditioned": stretched(box.Complex, 6, 10),
	} {
		for name, f := range faults() {
			ops := library[float64]()
			f.spoil(&ops)
			r := sure(run(t.Context(), box, e, defaults, ops))
			noticed := slices.ContainsFunc(r.Identities, func(id Identity) bool {
				return id.Name == f.identity && !id.OK
			})
			if _, err := json.Marshal(r); r.OK || !noticed || err != nil {
				t.Errorf("%s bundle, %s: ok is %v, %s failed is %v, and the JSON error %v",
					kind, name, r.OK, f.identity, noticed, err)
			}
		}
	}
}

func TestPiecesCoverTheComplex(t *testing.T) {
	x := triangulate(shapes.Union(shapes.Box(2, 1, 1), shapes.Cube(), shapes.Circle(5))).Complex
	label := make([]float64, x.Len(1))
	for edge := range label {
		label[edge] = float64(edge + 1)
	}
	e, all, seen, tetrahedra := sure(bundle.New(x, 1, label)), skeletonOf(x, maxDim), map[float64]bool{}, 0
	for first := 0; first < all.count; first += 5 {
		piece := restrict(e, all, first, 5)
		tetrahedra += piece.Complex().Len(3)
		for _, u := range piece.Transports() {
			seen[u] = true
		}
	}
	if all.count != 12+12+5 || tetrahedra != 12 || len(seen) != x.Len(1) {
		t.Errorf("%d maximal simplices, %d tetrahedra, %d of %d edges", all.count, tetrahedra, len(seen), x.Len(1))
	}
}

func TestLargeMeshIsTheSameOnAnyThreads(t *testing.T) {
	box := triangulate(shapes.Box(14, 14, 14))
	e := random.Bundle[float64](random.New(1), box.Complex, 1)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	one := passes(t, box, e, defaults)
	runtime.GOMAXPROCS(3)
	three := passes(t, box, e, defaults)
	if !reflect.DeepEqual(one, three) || !noted(one, "of the 16464 simplices of dimension 3") {
		t.Errorf("on one thread %+v, and on three %+v", one, three)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Run(ctx, box, e, defaults); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after cancelling", err)
	}
}

func TestVerdictsFollowTheTolerance(t *testing.T) {
	x := simplex(2)
	e := sure(bundle.New(x, 1, []float64{1 + 1e-7, 1, 1}))
	for tolerance, want := range map[float64]bool{1e-7: true, 1e-9: false} {
		r := passes(t, abstract(x), e, Options{Tolerance: tolerance})
		if r.Flat != want || r.Unitary != want || math.Abs(r.Curvature-1e-7) > 1e-15 {
			t.Errorf("tolerance %g: %+v", tolerance, r)
		}
	}
}

func BenchmarkRun(b *testing.B) {
	box := triangulate(shapes.Renumber(random.New(1), shapes.Box(55, 55, 55)))
	e := bundle.Trivial[float64](box.Complex, 3)
	for b.Loop() {
		sure(Run(b.Context(), box, e, defaults))
	}
}
