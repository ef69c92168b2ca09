package exodus_test

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/exporters/internal/exodus"
	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/stage"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
)

func write(t *testing.T, s *mesh.Series) (path, notes string, err error) {
	t.Helper()
	path = filepath.Join(t.TempDir(), "out.e")
	err = stage.Run(t.Context(), func(set *stage.Set) error {
		list, err := exodus.Write(t.Context(), set, path, s)
		notes = strings.Join(list, "\n")
		return err
	})
	return path, notes, err
}

func again(t *testing.T, s *mesh.Series) (back *mesh.Series, notes string) {
	t.Helper()
	path, notes, err := write(t, s)
	if err != nil {
		t.Fatal(err)
	}
	return testenv.Must(formats.Open(t.Context(), path, formats.Options{})), notes
}

func steps(times []float64, meshes ...*mesh.Mesh) *mesh.Series {
	return &mesh.Series{Times: times, Step: func(i int) (*mesh.Mesh, error) { return meshes[i], nil }}
}

func groups(m *mesh.Mesh) string {
	var lines []string
	for _, g := range m.Groups {
		lines = append(lines, fmt.Sprintf("%s %d %v%v", g.Name, g.Tag, g.Cells, g.Points))
	}
	return strings.Join(lines, "; ")
}

func TestAFileOfTheLibraryIsWrittenAsItWasRead(t *testing.T) {
	s := testenv.Must(formats.Open(t.Context(), testenv.Fixture(t, "solvers/plate.e"), formats.Options{}))
	back, notes := again(t, s)
	describe := func(m *mesh.Mesh) string {
		fields := slices.Concat(m.PointFields, m.CellFields, m.GlobalFields)
		slices.SortFunc(fields, func(a, b mesh.Field) int { return strings.Compare(a.Name, b.Name) })
		return fmt.Sprint(m.Points, m.Nodes, m.PointIDs, m.CellIDs, m.Groups[:5], fields)
	}
	for i := range s.Len() {
		got, want := describe(testenv.Must(back.Step(i))), describe(testenv.Must(s.Step(i)))
		if got != want || notes != "" || !slices.Equal(back.Times, s.Times) {
			t.Errorf("step %d is\n%s\nwant\n%s\n%s", i, got, want, notes)
		}
	}
}

func TestGroupsThatAreNoBlockAreElementSets(t *testing.T) {
	m := &mesh.Mesh{Points: []float64{0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0}, CellIDs: []int64{5, 1 << 40, 7, 8}}
	m.AddCell(mesh.Triangle, 0, 1, 2)
	m.AddCell(mesh.Quad, 0, 1, 2, 3)
	m.AddCell(mesh.Triangle, 0, 2, 3)
	m.AddCell(mesh.Triangle, 0, 1, 3)
	m.Groups = []mesh.Group{
		{Name: "all", Dimension: 2, Cells: []int32{0, 1, 2, 3}},
		{Name: "mixed", Dimension: 2, Cells: []int32{0, 1, 3}},
		{Name: "one", Dimension: 2, Tag: 9, Cells: []int32{2}}, {Name: "none", Dimension: 1},
	}
	s, _ := again(t, mesh.Still(m))
	back := testenv.Must(s.Step(0))
	const want = "mixed_tri3 1 [0 1][]; mixed_quad4 2 [2][]; one 9 [3][]; " +
		"all 1 [0 1 2 3][]; mixed 2 [0 1 2][]; none 1 [][]"
	if groups(back) != want || !slices.Equal(back.CellIDs, []int64{5, 8, 1 << 40, 7}) || s.Times != nil {
		t.Errorf("got %s with the ids %v, want %s", groups(back), back.CellIDs, want)
	}
}

func TestASecondGroupOfShellsIsASideSet(t *testing.T) {
	m := shapes.Cube()
	m.Groups = []mesh.Group{
		{Name: "hull", Dimension: 2, Tag: 1, Cells: []int32{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}},
		{Name: "wet", Dimension: 2, Tag: 2, Cells: []int32{3, 4}},
	}
	path, _, err := write(t, mesh.Still(m))
	content := testenv.Must(os.ReadFile(testenv.Must(path, err)))
	back := testenv.Must(formats.Read(path))
	if !bytes.Contains(content, []byte("side_ss1")) || groups(back) != groups(m) {
		t.Errorf("the groups are %s", groups(back))
	}
}

func TestAFieldMayBeInSomeStepsAndTimesMayRepeat(t *testing.T) {
	first, second := shapes.Cube(), shapes.Cube()
	second.GlobalFields = []mesh.Field{{
		Name: "S", Components: 6, Labels: strings.Fields("S11 S12 S13 S22 S23 S33"),
		Values: []float64{1, 2, 3, 4, 5, 6},
	}}
	s, notes := again(t, steps([]float64{7, 7}, first, second))
	absent, present := testenv.Must(s.Step(0)).GlobalFields, testenv.Must(s.Step(1)).GlobalFields
	got := fmt.Sprint(s.Times, present[0].Name, present[0].Values, present[1].Labels, present[1].Values)
	if got != "[0 1]source_time[7] [xx yy zz xy yz zx] [1 4 6 2 5 3]" || !math.IsNaN(absent[1].Values[0]) ||
		!strings.Contains(notes, "do not increase") {
		t.Errorf("got %s\n%s", got, notes)
	}
}

func TestOtherCellsGoOnInAnotherFile(t *testing.T) {
	moved := shapes.Cube()
	moved.Points[0] = -1
	if _, notes := again(t, steps([]float64{0, 1}, shapes.Cube(), moved)); !strings.Contains(notes, "the points move") {
		t.Errorf("the notes are %q", notes)
	}
	cube, box := shapes.Cube(), shapes.Box(1, 1, 1)
	cube.GlobalFields = []mesh.Field{{Name: "energy", Components: 1, Values: []float64{1}}}
	s, notes := again(t, steps([]float64{0, 1, 2, 3}, cube, box, box, cube))
	if !slices.Equal(s.Times, []float64{0, 1, 2, 3}) || !strings.Contains(notes, "out.e-s003") {
		t.Fatalf("the times are %v, and the notes %q", s.Times, notes)
	}
	for i, want := range []*mesh.Mesh{cube, box, box, cube} {
		if got := testenv.Must(s.Step(i)); !slices.Equal(got.Types, want.Types) {
			t.Errorf("step %d has the cells %v", i, got.Types)
		}
	}
}
