package measure_test

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/discretize/field"
	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/measure"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
)

func parse(m *mesh.Mesh, texts ...string) (nodes []*symbolic.Node) {
	for _, text := range texts {
		nodes = append(nodes, symbolic.Formula(testenv.Must(field.Scope(m).Parse(text))).Value().Re)
	}
	return nodes
}

func integrate(t *testing.T, m *mesh.Mesh, opt measure.Options, texts ...string) *measure.Integrals {
	t.Helper()
	sums, err := measure.Integrate(t.Context(), adjacency.Top(m), parse(m, texts...), opt)
	if err != nil {
		t.Fatal(err)
	}
	return sums
}

// box returns [0, 1]^dim in cells of a type, with the inner points moved by up to about a share of a step.
func box(kind mesh.CellType, n int, share float64) *mesh.Mesh {
	rng := rand.New(rand.NewPCG(uint64(kind), uint64(n)))
	return shapes.Move(shapes.Tiled(kind, n), func(p [3]float64) [3]float64 {
		for d := range kind.Dimension() {
			if p[d] > 0 && p[d] < 1 {
				p[d] += share * (rng.Float64() - 0.5) / float64(n*kind.Order()*kind.Order())
			}
		}
		return p
	})
}

// The field is random inside the box and equals x on its boundary, so by Gauss its x derivative integrates to the
// size. No tolerance helps here: the plain rule alone must be exact.
func TestGradientsAreExactOnEveryBentCell(t *testing.T) {
	for _, kind := range shapes.CellTypes() {
		// Those two have nodes on some sides only, so the tiling does not conform.
		if kind.Order() > 3 || kind.String() == "quad6" || kind.String() == "wedge12" {
			continue
		}
		for _, height := range []float64{1, 1e-6} {
			rng, dim := rand.New(rand.NewPCG(1, 2)), kind.Dimension()
			m := shapes.WithField(box(kind, 2, 0.1), "f", func(p [3]float64) []float64 {
				if slices.Contains(p[:dim], 0) || slices.Contains(p[:dim], 1) {
					return p[:1]
				}
				return []float64{rng.Float64()}
			})
			for i := dim - 1; dim > 1 && i < len(m.Points); i += 3 {
				m.Points[i] *= height
			}
			sums := integrate(t, m, measure.Options{Tolerance: 1}, "grad(f)[0]", "x*x", "grad(f*f)[0]")
			size, got := sums.Total()
			want := map[bool]float64{true: height, false: 1}[dim > 1]
			if miss := math.Abs(size-want) + math.Abs(got[0]-want) + math.Abs(3*got[1]-want) +
				math.Abs(got[2]-want); !(miss < 1e-12*want) || sums.Accuracy != 0 {
				t.Errorf("%v: the size is %v and the integrals %v, good to %v", kind, size, got, sums.Accuracy)
			}
		}
	}
}

// Each integral must claim some digits, and have them. Where a jump or a kink grazes
// a box or meets another, a sliver can escape both of the rules that are compared.
func TestHardIntegralsAreAsGoodAsTheyClaim(t *testing.T) {
	kinds := []string{"hexahedron", "tetra10", "tetra", "wedge"}
	for i, c := range []struct {
		formula            string
		want, goal, sliver float64
	}{
		{"exp(x)*cos(5*y)", (math.E - 1) * math.Sin(5) / 5, 1e-9, 0},
		{"abs(x - 0.3)", 0.29, 1e-9, 0},
		{"x + 2*y + 3*z < 0.9 ? 1 : 0", 0.729 / 36, 1e-9, 0},
		{"norm([x, y])", (math.Sqrt2 + math.Asinh(1)) / 3, 1e-9, 0},
		{"1/norm([x, y, z])", 1.5*math.Log(2+math.Sqrt(3)) - math.Pi/4, 1e-9, 0},
		{"1/sqrt(x)", 2, 1e-6, 0},
		{"floor(3.3*x)", (1 + 2 + 3*0.3) / 3.3, 1e-6, 0},
		{"(x-0.4)^2 + (y-0.45)^2 + (z-0.5)^2 < 0.01 ? 1 : 0", 4e-3 * math.Pi / 3, 1e-6, 1e-8},
		{"x^2 + y^2 + z^2 < 0.5 ? 1 : 0", math.Pi / 6 * math.Pow(0.5, 1.5), 1e-6, 1e-8},
		{"abs(norm([x, y]) - 0.5)", (math.Sqrt2+math.Asinh(1))/3 - 0.5 + math.Pi/48, 1e-6, 1e-8},
		{"max(x, max(y, z))", 0.75, 1e-6, 1e-8},
	} {
		for k, kind := range kinds {
			// The costly ones take one kind each, as all do in a short run.
			if (testing.Short() || c.goal > 1e-9) && (i+k)%4 != 0 {
				continue
			}
			sums := integrate(t, box(shapes.Type(kind), 2, 0.2), measure.Options{Tolerance: 1e-9}, c.formula)
			_, got := sums.Total()
			_, errors := sums.Errors()
			miss := math.Abs(got[0] - c.want)
			if !(miss <= 2*errors[0]+c.sliver+1e-13) || sums.Accuracy > c.goal || sums.Missed != "" {
				t.Errorf("%s on %s is off by %.0e, and claims %.0e %s", c.formula, kind, miss, errors[0], sums.Missed)
			}
		}
	}
}

// The field is (1 + step)·x on a box of 5 × 5 × 4.
func TestAKinkInAFieldIsExact(t *testing.T) {
	series := testenv.Must(formats.Open(t.Context(), testenv.Fixture(t, "faults/ten-steps.e"), formats.Options{}))
	for step := range series.Len() {
		slope := float64(1 + step)
		want := 10 * (2.3*2.3 + (5*slope-2.3)*(5*slope-2.3)) / slope
		m := testenv.Must(series.Step(step))
		_, got := integrate(t, m, measure.Options{Tolerance: 1e-9}, "abs(f0 - 2.3)").Total()
		if !(math.Abs(got[0]/want-1) < 1e-13) {
			t.Errorf("step %d has the total %v, want %v", step, got[0], want)
		}
	}
}

// The greatest eigenvalue of [[a, b, 0], [b, 0, 0], [0, 0, 0]] is a/2 + √(a²/4 + b²). By the Lode angle it has a clamp
// that is touched, but never crossed, where b = 0.
func TestAPrincipalStressKeepsSixDigits(t *testing.T) {
	m := box(shapes.Type("tetra10"), 2, 0.2)
	scope := field.Scope(m)
	scope.Define = map[string]string{
		"a": "x - 0.6", "b": "0.1*(y - 0.3)", "s": "[[a, b, 0], [b, 0, 0], [0, 0, 0]] - a/3*I", "J2": "inner(s, s)/2",
		"angle": "acos(max(-1, min(1, 3*sqrt(3)/2*det(s)/J2^1.5)))/3",
	}
	var totals []float64
	for _, text := range []string{"a/3 + 2*sqrt(J2/3)*cos(angle)", "a/2 + sqrt(a^2/4 + b^2)"} {
		nodes := []*symbolic.Node{symbolic.Formula(testenv.Must(scope.Parse(text))).Value().Re}
		sums := testenv.Must(measure.Integrate(t.Context(), adjacency.Top(m), nodes, measure.Options{Tolerance: 1e-6}))
		_, got := sums.Total()
		if totals = append(totals, got[0]); sums.Missed != "" {
			t.Errorf("%s %s", text, sums.Missed)
		}
	}
	if !(math.Abs(totals[0]/totals[1]-1) < 2e-6) {
		t.Errorf("the two formulas give %v", totals)
	}
}

func TestAnIntegralThatDivergesClaimsNoDigits(t *testing.T) {
	sums := integrate(t, shapes.Tiled(mesh.Line, 2), measure.Options{Tolerance: 1e-9}, "1/x")
	if sums.Accuracy < 0.01 || !strings.Contains(sums.Missed, "line") {
		t.Errorf("the accuracy is %v, with the note %q", sums.Accuracy, sums.Missed)
	}
}

// A corner pushed through to (c, c, c) gives the Jacobian 1 − (1 − c)(xy + yz + zx), which is linear in z.
func TestAFoldedCellHasTheSizeOfBothSheets(t *testing.T) {
	m := shapes.Tiled(mesh.Hexahedron, 1)
	copy(m.Points[3*m.Nodes[6]:], []float64{0.2, 0.2, 0.2})
	const n = 1000
	want := 0.0
	for i := range n * n {
		x, y := (float64(i%n)+0.5)/n, (float64(i/n)+0.5)/n
		bottom := 1 - 0.8*x*y
		if top := bottom - 0.8*(x+y); top >= 0 {
			want += (bottom + top) / 2 / (n * n)
		} else {
			want += (bottom*bottom + top*top) / (bottom - top) / 2 / (n * n)
		}
	}
	sums := integrate(t, m, measure.Options{Tolerance: 1e-9})
	if size, _ := sums.Total(); !(math.Abs(size-want) < 3e-7) || sums.Accuracy > 1e-9 {
		t.Errorf("the size is %v, good to %v; want %v", size, sums.Accuracy, want)
	}
}

func TestRoundingIsNotMistakenForDoubt(t *testing.T) {
	m := shapes.WithField(box(mesh.Hexahedron, 4, 0.3), "u", func(p [3]float64) []float64 {
		return []float64{1e3 - p[1], p[0], 0}
	})
	for _, opt := range []measure.Options{{Tolerance: 1e-9}, {Tolerance: 1e-9, Means: true}} {
		sums := integrate(t, m, opt, "abs(div(u))", "sin(x)*div(u)", "norm(grad(u) + transpose(grad(u)))")
		if _, got := sums.Total(); sums.Accuracy > 1e-9 || slices.Max(got) > 1e-11 {
			t.Errorf("a rotation has the strains %v, good to %v", got, sums.Accuracy)
		}
	}
}

// The cells near 0 hold next to nothing of the total, and yet each of their means is an answer.
func TestEveryMeanHasItsDigitsHoweverSmallItsCell(t *testing.T) {
	m := shapes.Move(shapes.Tiled(mesh.Line, 8), func(p [3]float64) [3]float64 {
		return [3]float64{math.Pow(1e-16, 1-p[0])}
	})
	sums := integrate(t, m, measure.Options{Tolerance: 1e-9, Means: true}, "log(x)")
	for c := range m.NumCells() {
		a, b := m.Points[3*c], m.Points[3*c+3]
		want := (b*math.Log(b)-a*math.Log(a))/(b-a) - 1
		if size, got := sums.On(c); !(math.Abs(got[0]/size-want) < 1e-7) {
			t.Errorf("the mean over cell %d is %v, want %v", c, got[0]/size, want)
		}
	}
}

func TestThreadsDoNotChangeATotal(t *testing.T) {
	m := shapes.Union(box(mesh.Quad, 30, 0.3), box(mesh.Triangle, 30, 0.3))
	total := func(threads int) []float64 {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(threads))
		_, values := integrate(t, m, measure.Options{Tolerance: 1e-9}, "norm([x - 0.3, y - 0.4])", "x*x < y").Total()
		return values
	}
	if one, four := total(1), total(4); !slices.Equal(one, four) {
		t.Errorf("one thread gives %v, and four %v", one, four)
	}
}

func TestExtremesIgnoreWhereACellHasCollapsed(t *testing.T) {
	m := &mesh.Mesh{Points: []float64{0.1, 0, 0, 1, 0.1, 0, 0.3, 1, 0, 0, 0.2, 1, 1.1, 0, 1.3, 0.1, 0.9, 0.7}}
	m.AddCell(mesh.Hexahedron, 0, 1, 2, 2, 3, 4, 5, 5)
	shapes.WithField(m, "T", func(p [3]float64) []float64 { return []float64{3*p[0] - 4*p[1]} })
	_, all, err := measure.Extremes(t.Context(), adjacency.Top(m), parse(m, "norm(grad(T))")[0])
	if err != nil || !(math.Abs(all.Min-5)+math.Abs(all.Max-5) < 1e-12) {
		t.Errorf("the range is %v (%v), want 5 alone", all, err)
	}
}
