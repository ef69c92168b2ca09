package workflow_test

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/workflow"
)

// solutionOf returns the report of a problem, and the mesh that it writes.
func solutionOf(t *testing.T, m *mesh.Mesh, o workflow.SolveOptions) (*workflow.SolveReport, *mesh.Mesh) {
	t.Helper()
	o.Output = filepath.Join(t.TempDir(), "solution.vtu")
	r, err := workflow.FromMesh(m).Solve(t.Context(), o)
	if err != nil {
		t.Fatal(err)
	}
	return r, testenv.Must(formats.Read(o.Output))
}

// worstMiss returns the largest miss over the points, from the value that a field has there.
func worstMiss(m *mesh.Mesh, name string, miss func(p vec.Point, value []float64) float64) (worst float64) {
	f := m.PointFields[slices.IndexFunc(m.PointFields, func(f mesh.Field) bool { return f.Name == name })]
	for p := range m.NumPoints() {
		worst = max(worst, math.Abs(miss(vec.Point(m.Points[3*p:]), f.Values[p*f.Components:][:f.Components])))
	}
	return worst
}

// withPoints adds a group of the points that meet a condition.
func withPoints(m *mesh.Mesh, name string, holds func(p vec.Point) bool) *mesh.Mesh {
	g := mesh.Group{Name: name}
	for p := range int32(m.NumPoints()) {
		if holds(vec.Point(m.Points[3*p:])) {
			g.Points = append(g.Points, p)
		}
	}
	m.Groups = append(m.Groups, g)
	return m
}

func TestLoadsAndReactionsPassThePatchTest(t *testing.T) {
	const a = "[[3, 1, 0.5], [1, 2, 0], [0.5, 0, 1]]"
	for _, name := range []string{"tetra", "hexahedron", "tetra10"} {
		for _, thickness := range []float64{1, 1e-6} {
			m := shapes.Move(shapes.Renumber(random.New(1), shapes.Tiled(shapes.Type(name), 3)),
				func(p vec.Point) vec.Point {
					return vec.Point{p[0], p[1], thickness * p[2]}
				})
			withPoints(m, "left", func(p vec.Point) bool { return p[0] == 0 })
			r, out := solutionOf(t, m, workflow.SolveOptions{
				Stiffness: a, Fixed: []string{"left"}, Value: "x + 2*y", Load: "dot([5, 5, 0.5], normal)",
			})
			miss := worstMiss(out, "solution", func(p vec.Point, s []float64) float64 { return s[0] - p[0] - 2*p[1] })
			// The loads on the broad faces of a thin plate cancel, but for their rounding.
			rounding := 1e-13 / thickness
			if miss > rounding || math.Abs(r.Energy/thickness-15) > 100*rounding ||
				math.Abs(r.Reactions[0].Value[0]/thickness+5) > 1e-8 {
				t.Errorf("%s of thickness %g: off by %.2g, with %+v", name, thickness, miss, r)
			}
		}
	}
}

func TestSourcesKeepTheirJumpsAndPointsTheirLoads(t *testing.T) {
	m := withPoints(shapes.Plate(8, 8), "left", func(p vec.Point) bool { return p[0] == 0 })
	withPoints(m, "right", func(p vec.Point) bool { return p[0] == 1 })
	withPoints(m, "well", func(p vec.Point) bool { return p == vec.Point{0.25, 0.5} })
	for _, c := range []struct {
		workflow.SolveOptions
		left, right float64
	}{
		{workflow.SolveOptions{Source: "x < 0.5 ? 8 : 0"}, -3, -1},
		{workflow.SolveOptions{Load: "4*inside(well)"}, -3, -1},
		{workflow.SolveOptions{Load: "1 + 4*inside(well)"}, -4, -2},
		{workflow.SolveOptions{Value: "6*inside(right)", Stiffness: "x < 0.5 ? 1 : 3"}, -9, 9},
	} {
		c.Fixed = []string{"left", "right"}
		r, _ := solutionOf(t, m, c.SolveOptions)
		if math.Abs(r.Reactions[0].Value[0]-c.left)+math.Abs(r.Reactions[1].Value[0]-c.right) > 1e-12 {
			t.Errorf("%+v has the reactions %v", c, r.Reactions)
		}
	}
}

// With A = i dθ, the section exp(−iθ)u solves the problem whose data are those of u, times exp(−iθ).
func TestAProblemDoesNotDependOnItsGauge(t *testing.T) {
	m := shapes.Plate(6, 6)
	for _, periodic := range []string{"", "x"} {
		var energies []float64
		for _, k := range []string{"0", "2*pi"} {
			o := workflow.SolveOptions{Potential: "2", Source: "exp(-i*k*(x + y^2))*y", Load: "exp(-i*k*(x + y^2))*3"}
			o.Connection, o.Set, o.Periodic = "potential:dx=i*(k + 1),dy=2*i*k*y", []string{"k=" + k}, periodic
			r, _ := solutionOf(t, m, o)
			energies = append(energies, r.Energy)
		}
		if math.Abs(energies[1]/energies[0]-1) > 1e-6 {
			t.Errorf("with the periodic sides %q, the energies are %v", periodic, energies)
		}
	}
}

func TestTheVectorHeatMethodConvergesToTransportAlongGreatCircles(t *testing.T) {
	var misses []float64
	for level := 2; level <= 4; level++ {
		m := shapes.Icosphere(level)
		pole := vec.Point(m.Points)
		start := vec.Unit(vec.Cross(pole, vec.Point{1, 2, 3}))
		withPoints(m, "seed", func(p vec.Point) bool { return p == pole })
		o := workflow.SolveOptions{Potential: fmt.Sprint(int(1) << (2 * level))}
		o.Load = fmt.Sprintf("inside(seed)*[%v, %v, %v]", start[0], start[1], start[2])
		o.Connection, o.Fields = "levi-civita", []string{"fibre=solution/norm(solution)"}
		_, out := solutionOf(t, m, o)
		misses = append(misses, worstMiss(out, "fibre", func(p vec.Point, fibre []float64) float64 {
			if vec.Dot(p, pole) < -0.5 {
				return 0 // All great circles meet at the far pole.
			}
			want := vec.AddScaled(start, -vec.Dot(p, start)/(1+vec.Dot(p, pole)), vec.AddScaled(p, 1, pole))
			return vec.Distance(want, vec.Point(fibre))
		}))
	}
	if misses[1] > 0.7*misses[0] || misses[2] > 0.7*misses[1] || misses[2] > 0.02 {
		t.Errorf("the directions are off by %.3g", misses)
	}
	t.Log(misses)
}

func TestDirectionFieldsFollowTheBoundary(t *testing.T) {
	sin, cos := math.Sincos(math.Pi / 6)
	rng := random.New(2)
	square := shapes.Move(shapes.MixWinding(rng, shapes.Renumber(rng, shapes.Plate(6, 6))),
		func(p vec.Point) vec.Point {
			return vec.Point{cos*p[0] - sin*p[1], sin*p[0] + cos*p[1]}
		})
	o := workflow.SolveOptions{Fixed: []string{"boundary"}, Value: "tangent"}
	o.Connection = "levi-civita:symmetry=4"
	r, out := solutionOf(t, square, o)
	miss := worstMiss(out, "solution_direction1", func(_ vec.Point, v []float64) float64 {
		return math.Hypot(math.Remainder(math.Atan2(v[1], v[0])-math.Pi/6, math.Pi/2), vec.Norm(vec.Point(v))-1)
	})
	if miss > 1e-12 || r.Energy > 1e-20 {
		t.Errorf("the cross field is off by %.2g, with the energy %g", miss, r.Energy)
	}

	// The smoothest vector field that runs around a disc is (−y, x), and so it is around a circle of edges.
	o.Connection = "levi-civita"
	disc := shapes.Renumber(rng, shapes.Disc(4))
	_, out = solutionOf(t, disc, o)
	swirl := func(p vec.Point, v []float64) float64 { return vec.Distance(vec.Point(v), vec.Point{-p[1], p[0]}) }
	if miss := worstMiss(out, "solution", swirl); miss > 1e-12 {
		t.Errorf("the vector field is off by %.2g", miss)
	}
	circle := mesh.Group{Name: "circle", Dimension: 1}
	isOn := func(p int32) bool { return math.Abs(vec.Norm(vec.Point(disc.Points[3*p:]))-0.5) < 1e-9 }
	for c := range disc.NumCells() {
		if ends := slices.DeleteFunc(slices.Clone(disc.Cell(c)),
			func(p int32) bool { return !isOn(p) }); len(ends) == 2 {
			circle.Cells = append(circle.Cells, int32(disc.NumCells()))
			disc.AddCell(mesh.Line, ends...)
		}
	}
	disc.Groups, disc.CellIDs, o.Fixed = []mesh.Group{circle}, nil, []string{"circle"}
	_, out = solutionOf(t, disc, o)
	if miss := worstMiss(out, "solution", func(p vec.Point, v []float64) float64 {
		if vec.Norm(p) > 0.51 {
			return 0
		}
		return swirl(vec.Scale(2, p), v)
	}); miss > 1e-12 {
		t.Errorf("within the circle, the vector field is off by %.2g", miss)
	}
}

func TestProblemsThatAreRefused(t *testing.T) {
	rim := []string{"boundary"}
	for want, o := range map[string]workflow.SolveOptions{
		"must balance":                    {Source: "1"},
		"needs a group to hold":           {Value: "1"},
		"needs the levi-civita":           {Fixed: rim, Value: "tangent"},
		"not positive definite":           {Fixed: rim, Stiffness: "[[1, 2], [2, 1]]"},
		"not symmetric":                   {Fixed: rim, Stiffness: "[[2, 1], [0, 2]]"},
		"a number or a 3×3 tensor":        {Fixed: rim, Stiffness: "[1, 2]"},
		"has 2 components":                {Fixed: rim, Source: "1", Load: "[1, 2]"},
		"Options.Source: expected a numb": {Fixed: rim, Source: "[[1, 0], [0, 1]]"},
	} {
		_, err := workflow.FromMesh(shapes.Plate(3, 3)).Solve(t.Context(), o)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one with %q", err, want)
		}
	}
}
