package workflow_test

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/edit"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/workflow"
)

// solved returns a box with a scalar and a vector on its points, a field on its cells, and two groups.
func solved(kind string) *mesh.Mesh {
	m := shapes.Tiled(shapes.Type(kind), 3)
	shapes.WithField(m, "T", func(x [3]float64) []float64 { return []float64{math.Sin(x[0] + 2*x[1] - x[2])} })
	shapes.WithField(m, "u", func(x [3]float64) []float64 { return []float64{x[1], x[0] * x[2], 1 / (1 + x[0])} })
	k := mesh.Field{Name: "k", Components: 1}
	m.Groups = []mesh.Group{{Name: "steel", Dimension: m.Dimension()}, {Name: "air", Dimension: m.Dimension()}}
	for c := range int32(m.NumCells()) {
		k.Values = append(k.Values, math.Sqrt(float64(c)))
		g := &m.Groups[2*int(c)/m.NumCells()]
		g.Cells = append(g.Cells, c)
	}
	m.CellFields = []mesh.Field{k}
	return m
}

// shuffled numbers the points and cells anew, and winds some the other way.
func shuffled(m *mesh.Mesh) *mesh.Mesh {
	rng := random.New(5)
	order := func(n int) (olds, news []int32) {
		news = make([]int32, n)
		for i, old := range rng.Perm(n) {
			olds, news[old] = append(olds, int32(old)), int32(i)
		}
		return olds, news
	}
	points, newPoints := order(m.NumPoints())
	cells, newCells := order(m.NumCells())
	out := &mesh.Mesh{
		Points:      submesh.Rows(m.Points, 3, points),
		PointFields: submesh.Fields(m.PointFields, points), CellFields: submesh.Fields(m.CellFields, cells),
	}
	for _, c := range cells {
		out.AddCell(m.Types[c], submesh.Rows(newPoints, 1, m.Cell(int(c)))...)
	}
	for _, g := range m.Groups {
		g.Cells = slices.Sorted(slices.Values(submesh.Rows(newCells, 1, g.Cells)))
		out.Groups = append(out.Groups, g)
	}
	return edit.Rewind(out, func(int) bool { return rng.IntN(2) == 0 })
}

func diff(t *testing.T, a, b *mesh.Mesh, o workflow.DiffOptions) *workflow.DiffReport {
	t.Helper()
	return testenv.Must(workflow.FromMesh(a).Diff(t.Context(), workflow.FromMesh(b), o))
}

func TestResultEqualsItselfInEveryFormatAndPartition(t *testing.T) {
	for _, kind := range []string{"tetra10", "hexahedron", "triangle"} {
		m, dir := solved(kind), t.TempDir()
		if kind == "hexahedron" {
			m.Groups = nil // Some formats then make one up.
		}
		var paths []string
		for _, extension := range strings.Fields(".vtu .vtk .vtm .pvd .vtkhdf .xdmf .msh .e .med .mesh") {
			paths = append(paths, filepath.Join(dir, "whole"+extension))
			testenv.Must(exporters.Write(t.Context(), paths[len(paths)-1], shuffled(m), exporters.Options{}))
		}
		for part, cells := range slices.Collect(slices.Chunk(adjacency.Top(m).Cells, 2*m.NumCells()/5)) {
			piece, _ := edit.Subset(m, cells)
			path := filepath.Join(dir, fmt.Sprintf("part%d.vtu", part))
			testenv.Must(exporters.Write(t.Context(), path, piece, exporters.Options{}))
		}
		for _, path := range append(paths, filepath.Join(dir, "part%d.vtu")) {
			o := workflow.DiffOptions{Rtol: []string{"1e-15"}}
			r := testenv.Must(workflow.FromFile(path).Diff(t.Context(), workflow.FromMesh(m), o))
			if !r.Equal || !r.SameMesh || len(r.Fields) != 3 {
				t.Errorf("%s in %s: %+v", kind, filepath.Base(path), r)
			}
		}
	}
}

func TestOneChangedValueIsFoundAndPlaced(t *testing.T) {
	for _, flatten := range []float64{1, 1e-6} {
		gold := solved("hexahedron")
		for i := 2; i < len(gold.Points); i += 3 {
			gold.Points[i] *= flatten
		}
		// Each cell has points of its own, of which just one is changed.
		changed := shattered(shuffled(gold))
		changed.PointFields[0].Values[77] += 1e-5
		for _, r := range []*workflow.DiffReport{
			diff(t, changed, gold, workflow.DiffOptions{}), diff(t, gold, changed, workflow.DiffOptions{}),
		} {
			f := r.Fields["T"]
			if r.Equal || !r.SameMesh || f.OK || !r.Fields["u"].OK || !r.Fields["k"].OK {
				t.Fatalf("got %+v and %+v", r, f)
			}
			near(t, "the change", []float64{*f.Max}, 1e-15, 1e-5)
			near(t, "its place", f.At[:], 0, changed.Points[3*77:][:3]...)
		}
		// The square of a trilinear shape function has the mean 1/27.
		r := diff(t, changed, gold, workflow.DiffOptions{Atol: []string{"T=2e-5"}, Rtol: []string{"0"}})
		near(t, "the norm", []float64{*r.Fields["T"].L2 / math.Sqrt(flatten)}, 1e-13, 1e-5/27)
		if !r.Equal {
			t.Errorf("within the tolerance: %+v", r)
		}
	}
}

func TestPlacesMayBeRounded(t *testing.T) {
	rounded := shuffled(solved("tetra10"))
	for i, x := range rounded.Points {
		rounded.Points[i] = float64(float32(x))
	}
	if r := diff(t, rounded, shattered(solved("tetra10")), workflow.DiffOptions{}); !r.Equal || !r.SameMesh {
		t.Errorf("got %+v", r)
	}
}

func TestWhatIsMissingIsADifference(t *testing.T) {
	for want, spoil := range map[string]func(*mesh.Mesh){
		`the field "k" is missing from A`:   func(m *mesh.Mesh) { m.CellFields = nil },
		`the group "air" is missing from A`: func(m *mesh.Mesh) { m.Groups = m.Groups[:1] },
		`"air" has other members`:           func(m *mesh.Mesh) { m.Groups[1].Cells = m.Groups[1].Cells[1:] },
		`"u" has a number in only one`:      func(m *mesh.Mesh) { m.PointFields[1].Values[4] = math.NaN() },
		`"T" has a number in only one`:      func(m *mesh.Mesh) { m.PointFields[0].Values[4] = math.Inf(1) },
	} {
		m := solved("triangle")
		spoil(m)
		r := diff(t, m, shuffled(solved("triangle")), workflow.DiffOptions{})
		if r.Equal || len(r.Differences) != 1 || !strings.Contains(r.Differences[0], want) {
			t.Errorf("got %q, want %s", r.Differences, want)
		}
		if !diff(t, m, shuffled(m), workflow.DiffOptions{}).Equal {
			t.Errorf("%s: the spoilt result differs from itself", want)
		}
	}
}

// warming returns the series on a mesh in which T is time × x.
func warming(m *mesh.Mesh, times ...float64) workflow.Source {
	return workflow.FromSeries(&mesh.Series{Times: times, Step: func(i int) (*mesh.Mesh, error) {
		own := *m
		return shapes.WithField(&own, "T", func(x [3]float64) []float64 { return []float64{times[i] * x[0]} }), nil
	}})
}

func TestStepsAreMatchedByTime(t *testing.T) {
	out := filepath.Join(t.TempDir(), "difference.pvd")
	a, b := warming(shapes.Plate(2, 2), 0.5, 1+2e-6, 2), warming(shapes.Plate(2, 2), 0, 0.5, 1, 2)
	r := testenv.Must(a.Diff(t.Context(), b, workflow.DiffOptions{Output: out}))
	if want := []string{"the step at time 0 is missing from A"}; r.Equal || !slices.Equal(r.Differences, want) {
		t.Errorf("got %+v", r)
	}
	f := r.Fields["T"]
	near(t, "the worst", []float64{*f.Max, *f.Time, f.At[0], *f.Allowed}, 1e-15, 2e-6, 1+2e-6, 1, 2e-6)
	written := testenv.Must(formats.Open(t.Context(), out, formats.Options{}))
	near(t, "the times", written.Times, 0, 0.5, 1+2e-6, 2)
	near(t, "a − b", []float64{slices.Max(testenv.Must(written.Step(1)).PointFields[0].Values)}, 1e-15, 2e-6)
}

func TestDifferentMeshesAreComparedWhereTheyOverlap(t *testing.T) {
	linear := func(m *mesh.Mesh, shift float64) *mesh.Mesh {
		m = shapes.Move(m, func(x [3]float64) [3]float64 { return [3]float64{x[0] + shift, x[1], x[2]} })
		return shapes.WithField(m, "T", func(x [3]float64) []float64 { return []float64{1 + x[0] - 2*x[2]} })
	}
	coarse, fine := linear(shapes.Box(1, 1, 1), 0), linear(shapes.Tiled(mesh.Hexahedron, 4), 0.3)
	if r := diff(t, coarse, fine, workflow.DiffOptions{}); !r.Equal || r.SameMesh {
		t.Errorf("a linear field: %+v", r)
	}
	// No node of the coarse mesh sees this one.
	const middle = 2 + 5*2 + 25*2
	fine.PointFields[0].Values[middle] += 0.25
	f := diff(t, coarse, fine, workflow.DiffOptions{}).Fields["T"]
	near(t, "a bump", append(f.At[:], *f.Max), 1e-14, append(slices.Clone(fine.Points[3*middle:][:3]), 0.25)...)
	if r := diff(t, coarse, linear(shapes.Box(1, 1, 1), 3), workflow.DiffOptions{}); r.Equal {
		t.Errorf("meshes that do not overlap: %+v", r)
	}
}

// The two interpolants of x² differ by h²/4 in the middle of each coarse line, whose ends are nodes of both.
func TestNormBetweenDifferentMeshes(t *testing.T) {
	a, b := interpolant(shapes.Tiled(mesh.Line, 2), 0), interpolant(shapes.Tiled(mesh.Line, 4), 0)
	f := testenv.Must(a.Diff(t.Context(), b, workflow.DiffOptions{})).Fields["T"]
	near(t, "max and L2", []float64{*f.Max, *f.L2}, 1e-14, 1.0/16, 0.25/math.Sqrt(48))
}
