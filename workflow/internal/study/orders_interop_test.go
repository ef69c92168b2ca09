//go:build interop

package study_test

import (
	"math"
	"os"
	"testing"

	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/workflow/internal/casefile"
	"github.com/dvb/dvb/workflow/internal/pipeline"
	"github.com/dvb/dvb/workflow/internal/results"
	"github.com/dvb/dvb/workflow/internal/study"
)

const exact = -1

func checkOrders(
	t *testing.T,
	meshes []string,
	refine int,
	text string,
	scheme results.Scheme,
	want map[string]float64,
) {
	t.Helper()
	opt := pipeline.Options{Scheme: scheme, Note: func(note string) { t.Error(note) }}
	opt.Case = testenv.Must(casefile.Parse("case.toml", []byte(text)))
	var sources []pipeline.Source
	for _, path := range meshes {
		sources = append(sources, pipeline.Source{Path: path})
	}
	report, err := study.Run(t.Context(), sources, study.Options{Options: opt, Refine: refine})
	if err != nil {
		t.Fatal(err)
	}
	if len(report.Results) != len(want) {
		t.Errorf("%s: the results are %v", scheme, report.Names)
	}
	for name, order := range want {
		switch r := report.Results[name]; {
		case r.Exact != (order == exact):
			t.Errorf("%s, %s: exact is %v, with errors %.2g", scheme, name, r.Exact, r.RMS)
		case r.Exact:
		case math.Abs(*r.Order-order) > 0.25 || r.Converges != (order > 0):
			t.Errorf("%s, %s: order %.2f, want %g", scheme, name, *r.Order, order)
		case order == 0 && math.Abs(r.Alternatives[results.Alternated]-1) > 0.25:
			t.Errorf("%s: the alternatives are %v", name, r.Alternatives)
		default:
			t.Logf("%s, %s: %.2f", scheme, name, *r.Order)
		}
	}
}

func TestInteropTableOfOrders(t *testing.T) {
	read := func(name string) string { return string(testenv.Must(os.ReadFile(testenv.Fixture(t, "study/"+name)))) }
	cube, common := read("cube.geo"), read("orders.toml")
	meshes := []string{testenv.Gmsh(t, cube, "-3", "-clmax", "0.1"), testenv.Gmsh(t, cube, "-3", "-clmax", "0.2")}
	const wedge = "aw = 'cup(alpha, w)'\n"
	const fineOnly = "sw = 'cup(s, w)'\nlogF = 'logF'\ndB = 'd(B)'\n" +
		"[forms.B]\ndx = [['x', 1, 0], [0, 'y*z', 'sin(z)'], ['y^2', 0, 1]]\n"
	checkOrders(
		t,
		meshes,
		0,
		common+wedge+fineOnly,
		results.Fine,
		map[string]float64{
			"ds":      exact,
			"dalpha":  1,
			"dbeta":   1,
			"dB":      1,
			"F":       2,
			"logF":    3,
			"dds":     1,
			"ddalpha": 0,
			"sw":      1,
			"aw":      0,
		},
	)
	checkOrders(
		t,
		meshes,
		0,
		common+wedge,
		results.Alternated,
		map[string]float64{"ds": exact, "dalpha": 2, "dbeta": 2, "dds": 2, "ddalpha": 1, "aw": 1},
	)
	checkOrders(
		t,
		meshes,
		0,
		common,
		results.Coarse,
		map[string]float64{"ds": exact, "dalpha": 2, "dbeta": 2, "dds": 2, "ddalpha": 1},
	)
	checkOrders(
		t,
		meshes,
		0,
		"[connection]\nkind = 'potential'\ndx = 'i*y*z^2'\ndz = 'sin(x*y)'\n[results]\nlogF = 'logF'",
		results.Fine,
		map[string]float64{"F": 2, "logF": exact},
	)
	checkOrders(
		t,
		meshes[1:],
		1,
		common,
		results.Alternated,
		map[string]float64{"ds": exact, "dalpha": 2, "dbeta": 2, "dds": 2, "ddalpha": 1},
	)
}

// Refining a second-order sphere from Gmsh must keep its curved cells, on which d of a section stays exact.
func TestInteropCurvedCells(t *testing.T) {
	sphere := testenv.Gmsh(
		t,
		`SetFactory("OpenCASCADE"); Sphere(1) = {0, 0, 0, 1};`,
		"-2",
		"-order",
		"2",
		"-clmax",
		"0.5",
	)
	const text = "[connection]\nkind = 'sphere'\n[forms.s]\nvalue = ['y*z', 1, 'x']\n" +
		"[forms.a]\ndx = ['z', 'x*y', 1]\n[results]\nds = 'd(s)'\nda = 'd(a)'"
	checkOrders(t, []string{sphere}, 2, text, results.Fine, map[string]float64{"F": 2, "ds": exact, "da": 1})
	checkOrders(t, []string{sphere}, 1, text, results.Coarse, map[string]float64{"ds": exact, "da": 2})
}
