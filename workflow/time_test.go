package workflow_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/workflow"
)

// ramp has T = t·x on the unit square, at uneven times, and the whole numbers "tag" that stay as they are.
func ramp() workflow.Source {
	times := []float64{0, 1, 2, 6, 10}
	return workflow.FromSeries(&mesh.Series{Times: times, Step: func(i int) (*mesh.Mesh, error) {
		m := strip(1)
		for k := range m.PointFields[0].Values {
			m.PointFields[0].Values[k] *= times[i]
		}
		m.CellFields = []mesh.Field{{Name: "tag", Components: 1, Ints: []int64{1<<60 + 1, 2}}}
		return m, nil
	}})
}

func TestStepsAndReductionsOverTime(t *testing.T) {
	for _, c := range []struct {
		steps, overTime, text string
		want                  []float64
	}{
		{"1:3", "", "2*T", []float64{1, 2, 6}},
		{"::2", "", "2*T", []float64{0, 2, 10}},
		{"-2:", "", "2*T", []float64{6, 10}},
		{"", "mean", "2*T", []float64{5}},
		{"1:3", "mean", "2*T", []float64{3.5}},
		{"2:2", "mean", "2*T", []float64{2}},
		{"1:", "min", "2*T", []float64{1}},
		{"", "max", "2*T", []float64{10}},
		{"", "max", "dip", []float64{-1}},
	} {
		o := workflow.Options{Steps: c.steps, OverTime: c.overTime, Fields: []string{"dip=-abs(time - 5)"}}
		got := totalsOf(t, ramp(), o, c.text)
		if !slices.EqualFunc(got, c.want, func(a, b float64) bool { return math.Abs(a-b) < 1e-13 }) {
			t.Errorf("%+v: got %v", c, got)
		}
	}
	series := testenv.Must(ramp().Series(t.Context(), workflow.Options{OverTime: "mean"}))
	if tags := testenv.Must(series.Step(0)).CellFields[0].Ints; series.Times != nil || tags[0] != 1<<60+1 {
		t.Errorf("the mean has the times %v and the tags %v", series.Times, tags)
	}
}

func TestBadChoicesOfStepsAreErrors(t *testing.T) {
	for want, o := range map[string]workflow.Options{
		"is not FROM:TO":     {Steps: "3"},
		"not positive":       {Steps: "0:3:0"},
		"no steps from 3":    {Steps: "3:1"},
		"there is no step 5": {Steps: "0:5"},
		"neither":            {Steps: "0:1", Step: new(0)},
		"mean":               {OverTime: "meen"},
	} {
		if _, err := ramp().Info(t.Context(), workflow.InfoOptions{Options: o}); err == nil ||
			!strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
