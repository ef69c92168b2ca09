package workflow_test

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/edit"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/workflow"
)

// shattered gives each cell points of its own.
func shattered(m *mesh.Mesh) *mesh.Mesh {
	apart := *m
	apart.Points, apart.PointFields = submesh.Rows(m.Points, 3, m.Nodes), submesh.Fields(m.PointFields, m.Nodes)
	apart.Nodes = nil
	for p := range m.Nodes {
		apart.Nodes = append(apart.Nodes, int32(p))
	}
	return &apart
}

func TestCellsWithPointsOfTheirOwnHaveTheSameTotals(t *testing.T) {
	expressions := []string{"flux(grad(T))", "d(flux(grad(T)))", "dot(normal, normal)"}
	for _, name := range someTypes {
		kind := typeNamed(name)
		b := block{kind: kind, n: 2, bend: wobble(kind.Dimension()), rng: random.New(4), shift: point{1e4}}
		b.fields = map[string]func(point) []float64{
			"T": func(x point) []float64 { return []float64{math.Exp(2*x[0]) + x[1]*x[2]} },
		}
		var told []string
		m := b.mesh()
		want := integrate(t, save(t, m), notes(&told), expressions...)
		if told != nil {
			t.Errorf("%s: a sound mesh has the notes %q", name, told)
		}
		for i, row := range integrate(t, save(t, shattered(m)), notes(&told), expressions...) {
			near(t, name+" "+row.Name, row.Value, 1e-9, want[i].Value...)
		}
		if !strings.Contains(fmt.Sprint(told), "touch without sharing their points") {
			t.Errorf("%s: the notes are %q", name, told)
		}
	}
}

// beside returns the unit square or cube in coarse cells, and next to it another in finer ones.
func beside(kind mesh.CellType, coarse, fine int) *mesh.Mesh {
	right := block{kind: kind, n: fine, shift: point{1}}
	return shapes.Union(block{kind: kind, n: coarse}.mesh(), right.mesh())
}

func sizeOfBoundary(t *testing.T, path string, parts bool) []float64 {
	t.Helper()
	o := workflow.IntegrateOptions{Options: workflow.Options{Groups: []string{"boundary"}}, Parts: parts}
	return testenv.Must(workflow.Integrate(t.Context(), path, []string{"1"}, o)).Rows[0].Value
}

func TestFacetsAtHangingNodesAreNoBoundary(t *testing.T) {
	for kind, want := range map[mesh.CellType]float64{
		mesh.Triangle: 6, mesh.Quad: 6, mesh.Tetra: 10, mesh.Hexahedron: 10, mesh.Wedge: 10,
	} {
		for _, fine := range []int{4, 6} {
			m := shapes.Renumber(random.New(5), beside(kind, 2, fine))
			near(t, kind, sizeOfBoundary(t, save(t, m), false), 1e-12, want)
		}
	}
	// The twist warps the faces between the cubes. It keeps the volume, which is the flux of [x, 0, 0].
	twist := func(p point) point { return point{p[0] + 0.3*p[1]*p[2], p[1], p[2]} }
	var told []string
	path := save(t, shapes.Move(beside(mesh.Hexahedron, 1, 2), twist))
	near(t, "twisted", integrate(t, path, notes(&told), "flux([x, 0, 0])")[0].Value, 1e-12, 2)
	if len(told) != 1 {
		t.Errorf("the notes are %q", told)
	}
}

func TestThinLayersAndGapsKeepTheirFaces(t *testing.T) {
	film := shapes.Move(block{kind: mesh.Hexahedron, n: 1}.mesh(), func(p point) point {
		return point{p[0], p[1], 1e-7 * p[2]}
	})
	near(t, "a film", sizeOfBoundary(t, save(t, film), false), 1e-13, 2+4e-7)
	left, right := block{kind: mesh.Quad, n: 1}, block{kind: mesh.Quad, n: 1, shift: point{1.001}}
	near(t, "a gap", sizeOfBoundary(t, save(t, shapes.Union(left.mesh(), right.mesh())), false), 1e-13, 8)
}

func TestSeamsAcrossParts(t *testing.T) {
	t.Chdir(t.TempDir())
	m := shattered(beside(mesh.Hexahedron, 2, 4))
	var cells [3][]int32
	rng := random.New(6)
	for c := range m.Types {
		part := rng.IntN(len(cells))
		cells[part] = append(cells[part], int32(c))
	}
	for i := range cells {
		part, _ := edit.Subset(m, cells[i])
		testenv.Must(exporters.Write(t.Context(), fmt.Sprintf("%d.vtu", i), part, exporters.Options{}))
	}
	near(t, "the boundary", sizeOfBoundary(t, "%d.vtu", true), 1e-12, 10)
}

func TestBoundariesOfAwkwardFiles(t *testing.T) {
	for name, c := range map[string]struct {
		flux, size float64
		note       string
	}{
		"collapsed.inp":            {3, 6, ""},
		"collapsed-quads.inp":      {2, 4, ""},
		"graded.inp":               {3, 6, ""},
		"thin-layers.su2":          {6e-5, 2 + 6e-5, ""},
		"hex-under-two-wedges.inp": {6, 10, "touch"},
		"same-place.inp":           {1, 3 + math.Sqrt(3), "overlap"},
	} {
		var told []string
		path := filepath.Join(testenv.Root(t), "fixtures", "faults", name)
		near(t, name, integrate(t, path, notes(&told), "flux([x, y, z])")[0].Value, 1e-13, c.flux)
		near(t, name, sizeOfBoundary(t, path, false), 1e-13, c.size)
		told = slices.DeleteFunc(told, func(note string) bool { return !strings.HasPrefix(note, "some cells") })
		if len(told) != min(len(c.note), 1) || !strings.Contains(fmt.Sprint(told), c.note) {
			t.Errorf("%s: the notes are %q", name, told)
		}
	}
}

func TestAConversionHasTheBoundaryOfATotal(t *testing.T) {
	path := save(t, beside(mesh.Hexahedron, 1, 1))
	for group, want := range map[string]float64{"boundary": 10, "seams": 2} {
		out, o := filepath.Join(t.TempDir(), "skin.vtu"), workflow.Options{Groups: []string{group}}
		if err := workflow.Convert(t.Context(), path, out, o); err != nil {
			t.Fatal(err)
		}
		near(t, group, integrate(t, out, workflow.Options{}, "1")[0].Value, 1e-13, want)
		near(t, group, integrate(t, path, o, "1")[0].Value, 1e-13, want)
	}
}

func TestCutsBetweenPartsAreNoSeams(t *testing.T) {
	t.Chdir(t.TempDir())
	m := block{kind: mesh.Hexahedron, n: 4}.mesh()
	var cells [4][]int32
	for c := range int32(m.NumCells()) {
		part := c%4/2 + c/32*2
		cells[part] = append(cells[part], c)
	}
	for i := range cells {
		part, _ := edit.Subset(m, cells[i])
		testenv.Must(exporters.Write(t.Context(), fmt.Sprintf("%d.vtu", i), part, exporters.Options{}))
	}
	var told []string
	o := workflow.IntegrateOptions{Options: notes(&told), Parts: true}
	near(t, "the flux", testenv.Must(workflow.Integrate(t.Context(), "%d.vtu", []string{"flux([x, y, z])"}, o)).
		Rows[0].Value, 1e-13, 3)
	if strings.Contains(fmt.Sprint(told), "some cells") {
		t.Errorf("the notes are %q", told)
	}
}
