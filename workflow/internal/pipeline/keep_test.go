package pipeline_test

import (
	"slices"
	"testing"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/workflow/internal/pipeline"
)

func TestValuesAreKeptWhileTheGeometryStays(t *testing.T) {
	lengths := []float64{1, 1, 2, 2, 1}
	series := &mesh.Series{Times: []float64{0, 1, 2, 3, 4}, Step: func(i int) (*mesh.Mesh, error) {
		m := &mesh.Mesh{Points: []float64{0, 0, 0, lengths[i], 0, 0}}
		m.AddCell(mesh.Line, 0, 1)
		return m, nil
	}}
	type key struct{ slot int }
	var builtAt []int
	visit := func(f *pipeline.Frame) error {
		for _, slot := range []int{0, 1, 0} {
			length := testenv.Must(pipeline.Keep(f, f.Mesh, key{slot}, func() (float64, error) {
				builtAt = append(builtAt, f.Index)
				return f.Mesh.Points[3], nil
			}))
			if length != lengths[f.Index] {
				t.Errorf("step %d gets the length %v", f.Index, length)
			}
		}
		return nil
	}
	testenv.Must(0, pipeline.Each(t.Context(), pipeline.Source{Series: series}, pipeline.Options{}, visit))
	if want := []int{0, 0, 2, 2, 4, 4}; !slices.Equal(builtAt, want) {
		t.Errorf("values were built at the steps %v, want %v", builtAt, want)
	}
}
