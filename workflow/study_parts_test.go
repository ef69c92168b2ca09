package workflow_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/edit"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/workflow"
)

// writeLevelInParts writes a plate with the field T = x² + xy, whole and in three parts without ids.
func writeLevelInParts(t *testing.T, n int) (whole, pattern string) {
	m := shapes.Plate(n, n)
	field := mesh.Field{Name: "T", Components: 1}
	for p := range slices.Chunk(m.Points, 3) {
		field.Values = append(field.Values, p[0]*p[0]+p[0]*p[1])
	}
	m.PointFields = []mesh.Field{field}
	whole, pattern = fmt.Sprint(n, ".vtu"), fmt.Sprint(n, "_%d.vtu")
	testenv.Must(exporters.Write(t.Context(), whole, m, exporters.Options{}))
	var cells [3][]int32
	for c := range m.Types {
		cells[3*c/m.NumCells()] = append(cells[3*c/m.NumCells()], int32(c))
	}
	for i := range cells {
		part, _ := edit.Subset(m, cells[i])
		testenv.Must(exporters.Write(t.Context(), fmt.Sprintf(pattern, i), part, exporters.Options{}))
	}
	return whole, pattern
}

func TestStudyOfPartsIsThatOfTheWhole(t *testing.T) {
	t.Chdir(t.TempDir())
	var wholes, patterns []string
	for _, n := range []int{4, 2, 8} {
		whole, pattern := writeLevelInParts(t, n)
		wholes, patterns = append(wholes, whole), append(patterns, pattern)
	}
	numbers := func(r *workflow.StudyReport) []float64 {
		f := r.Fields["T"]
		return slices.Concat(f.H, f.L2, f.H1, f.Max, r.Quantities["q"].Values, []float64{float64(r.Cells[2])})
	}
	for _, o := range []workflow.StudyOptions{
		{Exact: []string{"T=x^2+x*y"}},
		{Exact: []string{"T=x^2+x*y+7+y"}, UpToConstant: []string{"T"}},
		{Exact: []string{"T=x^2+x*y"}, Options: workflow.Options{Groups: []string{"boundary"}}},
	} {
		o.Quantities = []string{"q=flux(grad(T))"}
		want := numbers(testenv.Must(workflow.Study(t.Context(), wholes, o)))
		o.Parts = true
		t.Setenv("PMI_SIZE", "2")
		t.Setenv("PMI_RANK", "1")
		if _, err := workflow.Study(t.Context(), patterns, o); !errors.Is(err, workflow.ErrLeftToAnother) {
			t.Fatalf("the earlier of two processes gives %v", err)
		}
		t.Setenv("PMI_RANK", "0")
		got := numbers(testenv.Must(workflow.Study(t.Context(), patterns, o)))
		if !slices.EqualFunc(got, want, func(x, y float64) bool { return math.Abs(x-y) <= 1e-12*math.Abs(y) }) {
			t.Errorf("%v gives\n%v, want\n%v", o.Exact, got, want)
		}
	}
}
