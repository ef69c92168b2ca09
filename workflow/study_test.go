package workflow_test

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/workflow"
)

// levels saves a block at each of some sizes.
func levels(t *testing.T, b block, sizes ...int) (paths []string) {
	for _, b.n = range sizes {
		paths = append(paths, save(t, b.mesh()))
	}
	return paths
}

func study(t *testing.T, paths []string, o workflow.StudyOptions) *workflow.StudyReport {
	t.Helper()
	report, err := workflow.Study(t.Context(), paths, o)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func TestBilinearInterpolantOfASquare(t *testing.T) {
	b := block{kind: mesh.Quad, rng: random.New(1), fields: map[string]func(point) []float64{
		"T": func(x point) []float64 { return []float64{x[0] * x[0]} },
		"p": func(x point) []float64 { return []float64{x[0]*x[0] + 7} },
	}}
	dir := t.TempDir()
	o := workflow.StudyOptions{Exact: []string{"T=x^2", "p=x^2"}, UpToConstant: []string{"p"}, Output: dir}
	o.Expect = []string{"T=2", "T.h1=1.19", "T.max=2.21"}
	paths := levels(t, b, 4, 2, 8)
	r := study(t, paths, o)
	f := r.Fields["T"]
	for i, h := range []float64{0.5, 0.25, 0.125} {
		got := []float64{f.H[i], f.L2[i], f.H1[i], f.Max[i], r.Fields["p"].L2[i]}
		near(t, h, got, 1e-14, h, h*h/math.Sqrt(30), h/math.Sqrt(3), h*h/4, h*h/math.Sqrt(180))
	}
	near(t, "orders", []float64{*f.L2Order, *f.H1Order, *f.MaxOrder}, 1e-12, 2, 1, 2)
	if err := r.Unmet(); err == nil || err.Error() != "T.max has order 2.00, where 2.21 is expected" {
		t.Errorf("the expectations give %v", err)
	}
	finest := testenv.Must(formats.Read(filepath.Join(dir, "level_2.vtu")))
	everywhere(t, finest, "T_error", 1e-14, f.L2[2])

	study(t, paths[:2], o)
	if _, err := os.Stat(filepath.Join(dir, "level_2.vtu")); err == nil {
		t.Error("a rerun with two levels leaves the third")
	}
	o.Refine = 1
	if _, err := workflow.Study(t.Context(), paths, o); err == nil || !strings.Contains(err.Error(), "run the solver") {
		t.Errorf("refining a solver's field gives %v", err)
	}
}

func TestInterpolantsConvergeAtTheOrderOfTheirCells(t *testing.T) {
	for _, name := range []string{"line4", "triangle6", "quad8", "tetra", "wedge", "pyramid"} {
		kind := typeNamed(name)
		b := block{kind: kind, bend: wobble(kind.Dimension()), rng: random.New(2)}
		b.fields = map[string]func(point) []float64{
			"u": func(x point) []float64 { return []float64{math.Exp(x[0] + x[1]), x[2], 1} },
		}
		sizes := [][]int{1: {16, 32}, {8, 16}, {4, 8}}[kind.Dimension()]
		o := workflow.StudyOptions{Exact: []string{"u=[exp(x + y), z, 1]"}}
		f := study(t, levels(t, b, sizes...), o).Fields["u"]
		p := float64(kind.Order())
		near(t, name, []float64{*f.L2Order, *f.H1Order}, 0.15, p+1, p)
	}
}

// On a tilted plane, the part of the exact gradient across the plane is no error.
func TestGradientsOnASurfaceAreTangential(t *testing.T) {
	b := block{kind: mesh.Triangle, bend: func(x point) point { return point{x[0], x[1], x[0] + x[1]} }}
	b.fields = map[string]func(point) []float64{"T": func(x point) []float64 { return []float64{x[2]} }}
	r := study(t, levels(t, b, 2, 3), workflow.StudyOptions{Exact: []string{"T=z"}, Expect: []string{"T.h1=9"}})
	near(t, "H1", r.Fields["T"].H1, 1e-14, 0, 0)
	if r.Unmet() != nil || r.Fields["T"].L2Order != nil {
		t.Errorf("an exact field gives %v", r.Unmet())
	}
}

func TestExactValuesGiveResultsAMeaning(t *testing.T) {
	b := block{kind: mesh.Triangle, fields: map[string]func(point) []float64{
		"q": func(x point) []float64 { return []float64{math.Sin(x[0] + x[1]), x[1] * x[1], 0} },
	}}
	o := workflow.StudyOptions{Options: workflow.Options{Results: []string{"div=d(flux(q))"}}, Output: t.TempDir()}
	paths := levels(t, b, 8, 16)
	if _, err := workflow.Study(t.Context(), paths, o); err == nil || !strings.Contains(err.Error(), "Options.Exact") {
		t.Errorf("with no exact value: %v", err)
	}
	o.Exact = []string{"q=[sin(x + y), y^2]"}
	r := study(t, paths, o)
	near(t, "orders", []float64{*r.Results["div"].Order, *r.Fields["q"].L2Order}, 0.05, 1, 2)
	finest := testenv.Must(formats.Read(filepath.Join(o.Output, "level_1.vtu")))
	if slices.Max(values(t, finest, "q_error")) <= 0 || slices.Max(values(t, finest, "div_error")) <= 0 {
		t.Error("the level does not show both errors")
	}
}

// The first three rows are the examples of Celik et al., Table 1.
func TestGridConvergenceIndex(t *testing.T) {
	for _, c := range []struct {
		cells     [3]int
		values    [3]float64
		behaviour string
		want      []float64
	}{
		{[3]int{6, 4, 3}, [3]float64{6.063, 5.972, 5.863}, "converges", []float64{1.53, 6.1685, 0.022}},
		{[3]int{30, 15, 7}, [3]float64{10.788, 10.725, 10.605}, "converges", []float64{0.75, 10.8801, 0.011}},
		{[3]int{30, 15, 7}, [3]float64{6.0042, 5.9624, 6.0909}, "oscillates", []float64{1.51, 6.0269, 0.005}},
		{[3]int{8, 4, 2}, [3]float64{4, 2, 1}, "diverges", nil},
		{[3]int{8, 4, 2}, [3]float64{4, 1, 2}, "oscillates", nil},
		{[3]int{21, 20, 10}, [3]float64{1, 1.1, 2}, "too close", nil},
	} {
		var paths []string
		for i, value := range c.values {
			constant := map[string]func(point) []float64{"v": func(point) []float64 { return []float64{value} }}
			paths = append(paths, levels(t, block{kind: mesh.Line, fields: constant}, c.cells[i])...)
		}
		r := study(t, paths, workflow.StudyOptions{Quantities: []string{"phi=v"}, Expect: []string{"phi=0.9"}})
		q := r.Quantities["phi"]
		if string(q.Behaviour) != c.behaviour || (q.Order == nil) != (c.want == nil) {
			t.Fatalf("%v: got %+v", c.values, q)
		}
		if (r.Unmet() == nil) != (c.behaviour == "converges") {
			t.Errorf("%v: the expectation gives %v", c.values, r.Unmet())
		}
		if c.want != nil {
			near(t, "the order", []float64{*q.Order}, 5e-3, c.want[0])
			near(t, "the limit", []float64{*q.Extrapolated}, 5e-5, c.want[1])
			near(t, "the index", []float64{*q.GCI}, 5e-4, c.want[2])
		}
	}
}
