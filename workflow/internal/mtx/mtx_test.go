package mtx_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/stage"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/operators/hodge"
	"github.com/dvb/dvb/workflow/internal/mtx"
)

// export writes the named operator as dir/name.mtx.
func export[T bundle.Number](t testing.TB, dir, name string, x *discretize.Triangulation, e *bundle.Bundle[T]) error {
	op, err := mtx.Parse(name)
	if err != nil {
		return err
	}
	metric := func() (*hodge.Metric[T], error) { return hodge.New(t.Context(), x, e, 0) }
	m, err := mtx.New(op, mtx.Source[T]{Base: x, Bundle: e, Metric: metric})
	if err != nil {
		return err
	}
	return stage.Run(t.Context(), func(set *stage.Set) error { return m.Write(set, filepath.Join(dir, name+".mtx")) })
}

// triangle has its right angle at the point with the lowest id.
func triangle() *discretize.Triangulation {
	m := &mesh.Mesh{Points: []float64{3, 0, 0, 0, 0, 0, 0, 3, 0}, PointIDs: []int64{20, 10, 30}}
	m.AddCell(mesh.Triangle, 0, 1, 2)
	return testenv.Must(discretize.Triangulate(m))
}

func TestFilesOfOneTriangle(t *testing.T) {
	x, dir := triangle(), t.TempDir()
	e := testenv.Must(bundle.New(x.Complex, 1, []complex128{1i, -1, 1}))
	for _, name := range []string{"d0", "d1", "laplacian", "mass"} {
		if err := export(t, dir, name, x, e); err != nil {
			t.Fatal(err)
		}
	}
	for file, want := range map[string]string{
		"d0.mtx":        "\n3 3 6\n1 2 0 1\n1 1 -1 0\n2 3 -1 0\n2 1 -1 0\n3 3 1 0\n3 2 -1 0\n",
		"d1.mtx":        "\n1 3 3\n1 3 0 1\n1 2 -1 0\n1 1 1 0\n",
		"laplacian.mtx": "\n3 3 7\n1 1 1 0\n2 2 0.5 0\n3 3 0.5 0\n1 2 0 -0.5\n2 1 0 0.5\n1 3 0.5 0\n3 1 0.5 -0\n",
		"mass.mtx": "real general\n% mass at rank 1: rows are on 0-simplices, columns on 0-simplices\n" +
			"3 3 3\n1 1 1.5\n2 2 1.5\n3 3 1.5\n",
		"d1.rows.csv":    "simplex,component,vertex0,vertex1,vertex2,id0,id1,id2\n0,0,0,1,2,10,20,30\n",
		"d1.columns.csv": "simplex,component,vertex0,vertex1,id0,id1\n0,0,0,1,10,20\n1,0,0,2,10,30\n2,0,1,2,20,30\n",
	} {
		if got := string(testenv.Must(os.ReadFile(filepath.Join(dir, file)))); !strings.HasSuffix(got, want) {
			t.Errorf("%s is\n%s\nand should end in\n%s", file, got, want)
		}
	}
}

func TestOnlyDNeedsNoMetric(t *testing.T) {
	x := triangle()
	abstract := &discretize.Triangulation{Complex: x.Complex}
	e := testenv.Must(bundle.New(x.Complex, 1, []float64{2, 3, 4}))
	if err := export(t, t.TempDir(), "d1", abstract, e); err != nil {
		t.Error(err)
	}
	for want, err := range map[string]error{
		"abstract":                export(t, t.TempDir(), "star1", abstract, e),
		"not unitary":             export(t, t.TempDir(), "laplacian", x, e),
		"d2 needs 3-simplices":    export(t, t.TempDir(), "d2", x, e),
		"star3 needs 3-simplices": export(t, t.TempDir(), "star3", x, e),
		`no operator "d-1"`:       export(t, t.TempDir(), "d-1", x, e),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
