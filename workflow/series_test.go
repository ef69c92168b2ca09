package workflow_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/workflow"
)

// The steps of a series share what they can, and each must still come out as it does alone.
func TestAStepOfASeriesIsThatStepAlone(t *testing.T) {
	dir := t.TempDir()
	in, all, one := filepath.Join(dir, "in.pvd"), filepath.Join(dir, "all.pvd"), filepath.Join(dir, "one.vtu")
	// The field changes at every step, and the mesh at the last.
	step := func(i int) (*mesh.Mesh, error) {
		m := shapes.Move(shapes.Plate(4, 4), func(p [3]float64) [3]float64 {
			return [3]float64{p[0] * float64(1+i/2), p[1]}
		})
		m.Groups = []mesh.Group{{Name: "some", Dimension: 2, Cells: []int32{0, 1, 2, 3, 9}}}
		return withPointValues(m, "T", func(_, y float64) []float64 { return []float64{y*y + float64(i)*y} }), nil
	}
	series := &mesh.Series{Times: []float64{0, 1, 2}, Step: step}
	testenv.Must(exporters.WriteSeries(t.Context(), in, series, exporters.Options{}))
	for _, o := range []workflow.Options{
		{Connection: "potential:dx=i*y"},
		{Connection: "potential:dx=i*y", Periodic: "x"},
		{Connection: "potential:dx=i*y", Groups: []string{"some"}},
		{Connection: "potential:dx=i*y*time"},
		{Connection: "potential:dx=i*a", Set: []string{"a=2*b", "b=T"}},
		{Connection: "direction:n=[T,x,1]"},
	} {
		o.Results = []string{"slope=d(T)"}
		testenv.Must(0, workflow.Convert(t.Context(), in, all, o))
		steps := testenv.Must(formats.Open(t.Context(), all, formats.Options{}))
		for i := range series.Times {
			o.Step = &i
			testenv.Must(0, workflow.Convert(t.Context(), in, one, o))
			got, want := testenv.Must(steps.Step(i)), testenv.Must(formats.Read(one))
			for _, f := range slices.Concat(want.PointFields, want.CellFields) {
				if f.Values != nil {
					near(t, fmt.Sprint(o.Connection, ", step ", i, ": ", f.Name), values(t, got, f.Name), 0,
						f.Values...)
				}
			}
		}
	}
}

func TestASweepReadsItsInputOnce(t *testing.T) {
	path := save(t, shapes.Plate(2, 2))
	o := workflow.SweepOptions{Sweep: []string{"a=1:3:3"}}
	r, err := workflow.Sweep(t.Context(), o, func(o workflow.Options) (*workflow.IntegrateReport, error) {
		defer func() { _ = os.Remove(path) }()
		return workflow.Integrate(t.Context(), path, []string{"x^a"}, workflow.IntegrateOptions{Options: o})
	})
	if err != nil || len(r.Steps) != 3 {
		t.Fatal(r, err)
	}
	for _, step := range r.Steps {
		if step.Report == nil {
			t.Fatal(step.Error)
		}
		near(t, step.Set, step.Report.Rows[0].Value, 1e-9, 1/(1+step.Set["a"]))
	}
}
