package workflow_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/edit"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/workflow"
)

// A straight cell with all the nodes of order p holds the polynomials of degree p. Any curved cell holds the affine.
func TestProbesAreExactForWhatCellsHold(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, kind := range shapes.CellTypes() {
		if kind == mesh.Vertex || kind.Order() > 4 || testing.Short() && kind.Order() > 2 {
			continue
		}
		for _, bulge := range []float64{0, 0.2} {
			degree := 1.0
			if bulge == 0 && element.Complete(kind.Linear(), kind.Order()).Type == kind {
				degree = float64(kind.Order())
			}
			// The sides of the box stay where they are.
			m := shapes.Move(shapes.Tiled(kind, 2), func(p [3]float64) [3]float64 {
				return [3]float64{p[0] + bulge*p[0]*(1-p[0])*(1+p[1]*p[2]+p[1]), p[1], p[2]}
			})
			f := func(p [3]float64) []float64 { return []float64{math.Pow(0.3+p[0]-p[1]/2+p[2]/3, degree)} }
			o := workflow.ProbeOptions{Points: make([][3]float64, 12)}
			for i := range len(o.Points) * kind.Dimension() {
				o.Points[i%12][i/12] = float64(rng.IntN(17)) / 16
			}
			report := testenv.Must(workflow.FromMesh(shapes.WithField(m, "f", f)).Probe(t.Context(), []string{"f"}, o))
			for _, row := range report.Rows {
				if want := f(row.Point)[0]; row.Value == nil || row.Gap != 0 || math.Abs(row.Value[0]-want) > 1e-13 {
					t.Errorf("%s with the bulge %g: got %+v, want %v", kind, bulge, row, want)
				}
			}
		}
	}
}

func TestAProbeFindsABeamBesideASolid(t *testing.T) {
	m := shapes.Union(shapes.Box(1, 1, 1), shapes.Move(shapes.Tiled(mesh.Line, 2), func(p [3]float64) [3]float64 {
		return [3]float64{1 + p[0], 1, 1}
	}))
	m = shapes.WithField(m, "T", func(p [3]float64) []float64 { return p[:1] })
	o := workflow.ProbeOptions{At: []string{"1.01,1,1", "1.75,1,1.01", "1.75,1,1.1"}}
	rows := testenv.Must(workflow.FromMesh(m).Probe(t.Context(), []string{"T"}, o)).Rows
	if got := fmt.Sprintf("%.6g", []any{rows[0].Value, rows[1].Value, rows[1].Gap, rows[2].Value}); got !=
		"[[1.01] [1.75] 0.01 []]" {
		t.Errorf("got %s", got)
	}
}

// inThreeParts writes a cube with a field on its points and one on its cells, whole and in parts.
func inThreeParts(t *testing.T) (whole, pattern string) {
	m := shapes.WithField(shapes.Tiled(mesh.Hexahedron, 4), "T", func(p [3]float64) []float64 {
		return []float64{p[0]*p[0] + p[1]*p[2]}
	})
	m.CellFields = []mesh.Field{{Name: "k", Components: 1}}
	parts := make([][]int32, 3)
	for c := range m.Types {
		m.CellFields[0].Values = append(m.CellFields[0].Values, float64(c*c%7))
		parts[c*c%5%3] = append(parts[c*c%5%3], int32(c))
	}
	parts[2], parts[1] = parts[1][:9], parts[1][9:]
	dir := t.TempDir()
	for i, cells := range parts {
		part, _ := edit.Subset(m, cells)
		testenv.Must(exporters.Write(t.Context(), filepath.Join(dir, fmt.Sprint(i, ".vtu")), part, exporters.Options{}))
	}
	whole = filepath.Join(dir, "whole.vtu")
	testenv.Must(exporters.Write(t.Context(), whole, m, exporters.Options{}))
	return whole, filepath.Join(dir, "%d.vtu")
}

func TestQuestionsHaveTheSameAnswersInParts(t *testing.T) {
	whole, pattern := inThreeParts(t)
	common := workflow.Options{Select: []string{
		"half=cells: x < 0.5", "top=facets: z > 0.99", "edge=points: x + y < 0.01", "along=cut: x - 0.5",
		"slant=cut: x + y/3 - 0.6 - z/7",
	}}
	// same compares lists of numbers, in any order.
	same := func(what string, answer func(path string, parts bool) []string) {
		got, want := answer(pattern, true), answer(whole, false)
		slices.Sort(got)
		if slices.Sort(want); !slices.Equal(got, want) || len(want) == 0 {
			t.Errorf("%s: the parts give\n%q, and the whole\n%q", what, got, want)
		}
	}
	rounded := func(values ...[]float64) (text string) {
		for _, x := range slices.Concat(values...) {
			text += fmt.Sprintf("%.7f ", x+1.23456789e-9*math.Pi)
		}
		return text
	}
	for _, groups := range [][]string{nil, {"half"}, {"top"}, {"edge"}, {"along"}, {"slant"}} {
		common.Groups = groups
		totals := []string{"sum(T)", "min(T - z)", "max(T)", "T*k"}
		if slices.Equal(groups, []string{"along"}) || slices.Equal(groups, []string{"slant"}) {
			totals = append(totals, "flux(k*grad(T))", "point(k)")
		}
		same(fmt.Sprint("totals on ", groups), func(path string, parts bool) (lines []string) {
			o := workflow.IntegrateOptions{Options: common, Parts: parts}
			if groups == nil {
				o.Lines = []string{"0,0.5,0.1:1,0.5,0.8"}
			}
			for _, r := range testenv.Must(workflow.Integrate(t.Context(), path, totals, o)).Rows {
				if lines = append(lines, r.Name+rounded(r.Value, []float64{r.Size})); r.At != nil {
					lines = append(lines, r.Name+rounded(r.At[:]))
				}
			}
			return lines
		})
		same(fmt.Sprint("probes on ", groups), func(path string, parts bool) (lines []string) {
			o := workflow.ProbeOptions{Options: common, Parts: parts}
			if groups == nil {
				o.Lines = []string{"-0.25,0.5,0.5:1.25,0.5,0.5:13", "0.5,0.25,1.001:1,1,1.001:3"}
			}
			formulas := []string{"T", "k*grad(T)", "point(k)*inside(half)"}
			for _, r := range testenv.Must(workflow.Probe(t.Context(), path, formulas, o)).Rows {
				lines = append(lines, r.Name+rounded(r.Point[:], r.Value))
			}
			return lines
		})
	}
}

func TestThePlaceOfAnExtremeDoesNotDependOnTheNumbering(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for _, kind := range []string{"hexahedron", "tetra10"} {
		for _, h := range []float64{1, 1e-6} {
			m := shapes.Move(shapes.Renumber(rng, shapes.Tiled(shapes.Type(kind), 2)), func(p [3]float64) [3]float64 {
				return [3]float64{p[0], p[1], h * p[2]}
			})
			totals := []string{"max(z)", "min((x - 0.3)^2 - y)"}
			rows := testenv.Must(workflow.FromMesh(m).Integrate(t.Context(), totals, workflow.IntegrateOptions{})).Rows
			got, want := fmt.Sprintf("%.9g %.9g", *rows[0].At, *rows[1].At), fmt.Sprintf("[0 0 %g] [0.3 1 0]", h)
			if got != want {
				t.Errorf("%s: the places are %s, want %s", kind, got, want)
			}
		}
	}
}

func ExampleSource_Probe() {
	m := &mesh.Mesh{Points: []float64{0, 0, 0, 1, 0, 0, 0, 1, 0}}
	m.AddCell(mesh.Triangle, 0, 1, 2)
	m.PointFields = []mesh.Field{{Name: "T", Components: 1, Values: []float64{20, 120, 20}}}
	o := workflow.ProbeOptions{Points: [][3]float64{{0.25, 0.25}, {1, 1}}}
	report, err := workflow.FromMesh(m).Probe(context.Background(), []string{"T"}, o)
	if err != nil {
		log.Fatal(err)
	}
	for _, row := range report.Rows {
		fmt.Println(row.Point, row.Value)
	}
	// Output:
	// [0.25 0.25 0] [45]
	// [1 1 0] []
}
