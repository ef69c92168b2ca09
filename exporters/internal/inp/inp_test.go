package inp_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dvb/dvb/exporters/internal/inp"
	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/stage"
	"github.com/dvb/dvb/internal/testing/testenv"
)

func write(t *testing.T, path string, m *mesh.Mesh, opt inp.Options) (notes []string, err error) {
	t.Helper()
	err = stage.Run(t.Context(), func(set *stage.Set) (err error) {
		notes, err = inp.Write(t.Context(), set, path, m, opt)
		return err
	})
	return notes, err
}

// text returns the file without its opening comment, and the notes.
func text(t *testing.T, m *mesh.Mesh, opt inp.Options) (content, notes string) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "out.inp")
	list := testenv.Must(write(t, path, m, opt))
	_, content, _ = strings.Cut(string(testenv.Must(os.ReadFile(path))), "\n")
	return content, strings.Join(list, "\n")
}

func wants(t *testing.T, got string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(got, part) {
			t.Errorf("there is no %q in\n%s", part, got)
		}
	}
}

func corner() *mesh.Mesh {
	m := &mesh.Mesh{Points: []float64{0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1e-5}, PointIDs: []int64{2, 4, 6, 8}}
	m.AddCell(mesh.Triangle, 3, 1, 0)
	m.AddCell(mesh.Tetra, 0, 1, 2, 3)
	m.CellIDs = []int64{1, 9}
	m.Groups = []mesh.Group{{Name: "wall", Dimension: 2, Cells: []int32{0}}}
	return m
}

func TestAFacetBecomesASurfaceAndANodeSet(t *testing.T) {
	const want = `*NODE
2,0,0,0
4,1,0,0
6,0,1,0
8,0,0,1e-05
*ELEMENT, TYPE=C3D4
9,2,4,6,8
*ELSET, ELSET=EALL
9
*NSET, NSET=wall
2,4,8
*SURFACE, NAME=wall, TYPE=ELEMENT
9,S2
`
	if got, notes := text(t, corner(), inp.Options{}); got != want || notes != "" {
		t.Errorf("got\n%s%s", got, notes)
	}
}

func TestNamesCannotBecomeKeywords(t *testing.T) {
	m := corner()
	m.Groups = nil
	for _, name := range []string{"a\n*STEP", "x, GENERATE", "2 é", "Top", "TOP", strings.Repeat("n", 200), ""} {
		m.Groups = append(m.Groups, mesh.Group{Name: name, Dimension: 3, Cells: []int32{1}})
	}
	m.PointFields = []mesh.Field{{Name: "T", Components: 1, Values: make([]float64, 4)}}
	got, notes := text(t, m, inp.Options{})
	wants(t, got, "=a__STEP\n", "=x__GENERATE\n", "=G2_e\n", "=Top\n", "=TOP_2\n",
		"="+strings.Repeat("n", 79)+"\n", "=G\n")
	wants(t, notes, `"TOP" is written as "TOP_2"`, `left out: "T"`)
}

func TestTheUserChoosesElementTypes(t *testing.T) {
	got, _ := text(t, corner(), inp.Options{ElementType: []string{"dc3d4", "wall=M3D3"}})
	wants(t, got, "TYPE=M3D3\n1,8,4,2\n", "TYPE=DC3D4\n9,", "ELSET=wall\n1\n",
		"NAME=wall, TYPE=ELEMENT\nwall,SPOS\n")
	for entry, want := range map[string]string{
		"C3D10":       "it is for tetra10 cells, and the mesh has [triangle tetra]",
		"S3":          "fits no element",
		"C3D4\n*STEP": "is no element type",
		"roof=S3":     `no group of cells named "roof"`,
	} {
		_, err := write(t, filepath.Join(t.TempDir(), "out.inp"), corner(), inp.Options{ElementType: []string{entry}})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", entry, err, want)
		}
	}
}

func TestADeckKeepsItsElementTypes(t *testing.T) {
	const deck = "*NODE\n1\n2,1\n3,0,1\n*ELEMENT,TYPE=CAX3\n1,1,2,3\n*ELEMENT,TYPE=S3R\n2,1,2,3\n"
	m := testenv.Must(formats.Read(testenv.WriteFile(t, "in.inp", deck)))
	got, _ := text(t, m, inp.Options{})
	wants(t, got, "TYPE=CAX3\n1,", "TYPE=S3R\n2,")
}

func TestTheEdgesOfShellsAreSpelledForTheSolver(t *testing.T) {
	m := &mesh.Mesh{Points: []float64{0, 0, 0, 1, 0, 0, 0, 1, 1}}
	m.AddCell(mesh.Triangle, 0, 1, 2)
	m.AddCell(mesh.Line, 2, 1)
	m.Groups = []mesh.Group{{Name: "edge", Dimension: 1, Cells: []int32{1}}}
	got, notes := text(t, m, inp.Options{})
	wants(t, got+notes, "TYPE=S3\n", "\n1,S4\n", "Options.Solver")
	got, _ = text(t, m, inp.Options{Solver: "abaqus"})
	wants(t, got, "\n1,E2\n")
}

func TestLinesAndNumbersStayShort(t *testing.T) {
	cell, _ := mesh.TypeOf(mesh.Hexahedron, 2, 27)
	m := &mesh.Mesh{Points: cell.ReferenceNodes()}
	var nodes []int32
	for k := range int32(27) {
		nodes, m.PointIDs = append(nodes, k), append(m.PointIDs, 900_000_000+2*int64(k))
	}
	m.AddCell(cell, nodes...)
	m.Points[0], m.Groups = -1.2345678901234567e-17, []mesh.Group{{Name: "all", Points: nodes}}
	got, notes := text(t, m, inp.Options{})
	wants(t, got+notes, ",-1.2345678901235e-17,", "TYPE=C3D20\n", "last digits", "written as hexahedron20")
	full, _ := text(t, m, inp.Options{ElementType: []string{"C3D27R"}})
	wants(t, full, "TYPE=C3D27R\n")
	for line := range strings.Lines(got + full) {
		if len(line) > 132 || strings.Count(line, ",") > 16 {
			t.Errorf("the line %q is too long", line)
		}
	}
}
