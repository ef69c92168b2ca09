package cgns

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/codec/stage"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/testing/testenv"
)

func write(t *testing.T, m *mesh.Mesh) (path string, notes []string) {
	t.Helper()
	path = filepath.Join(t.TempDir(), "a.cgns")
	testenv.Must(0, stage.Run(t.Context(), func(set *stage.Set) (err error) {
		notes, err = Write(t.Context(), set, path, m)
		return err
	}))
	return path, notes
}

// house is a cube under a pyramid, with a group of triangles and a quadrilateral.
func house() *mesh.Mesh {
	m := &mesh.Mesh{Points: append(mesh.Hexahedron.ReferenceNodes(), 0.5, 0.5, 2)}
	m.AddCell(mesh.Pyramid, 4, 5, 6, 7, 8)
	m.AddCell(mesh.Triangle, 4, 5, 8)
	m.AddCell(mesh.Hexahedron, 0, 1, 2, 3, 4, 5, 6, 7)
	m.AddCell(mesh.Quad, 0, 1, 5, 4)
	m.AddCell(mesh.Quad, 0, 3, 2, 1)
	m.Groups = []mesh.Group{
		{Name: "front", Dimension: 2, Cells: []int32{1, 3}}, {Name: "a/b", Dimension: 2, Cells: []int32{4}},
		{Name: "attic", Dimension: 3, Cells: []int32{0}}, {Name: "ZoneBC", Points: []int32{8}},
	}
	m.CellFields = []mesh.Field{{Name: "Pressure", Components: 1, Values: []float64{1, 2, 3, 4, 5}}}
	m.PointFields = []mesh.Field{{Name: "Velocity", Components: 3, Values: m.Points}}
	return m
}

// totals gives, for each group of cells, its size and the integral of each cell field's leading component.
func totals(m *mesh.Mesh, groups ...string) (text string) {
	for _, name := range groups {
		sums := make([]float64, 1+len(m.CellFields))
		i := slices.IndexFunc(m.Groups, func(g mesh.Group) bool { return g.Name == name })
		for _, c := range m.Groups[i].Cells {
			size := vec.Norm(element.Size(m, int(c)))
			sums[0] += size
			for k, f := range m.CellFields {
				sums[1+k] += size * f.At(int(c), 0)
			}
		}
		text += fmt.Sprintf("%.10g", sums)
	}
	return text
}

func TestGroupsAndFieldsComeBack(t *testing.T) {
	path, notes := write(t, house())
	back := testenv.Must(formats.Read(path))
	if got, want := totals(back, "front", "a_b", "attic"), totals(house(), "front", "a/b", "attic"); got != want ||
		!slices.Equal(back.PointFields[0].Values, back.Points) || !strings.Contains(fmt.Sprint(notes), `"ZoneBC"`) {
		t.Errorf("got %s, want %s; the notes are %q", got, want, notes)
	}
}

func TestPolyhedraComeBack(t *testing.T) {
	duct := testenv.Must(formats.Read(testenv.Fixture(t, "solvers/duct")))
	path, _ := write(t, duct)
	back, groups := testenv.Must(formats.Read(path)), []string{"duct", "inlet", "wall", "back"}
	if got, want := totals(back, groups...), totals(duct, groups...); got != want || len(back.Faces) != 21 {
		t.Errorf("got %s with %d polyhedra, want %s", got, len(back.Faces), want)
	}
}
