package nastran

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats/internal/readtest"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/testing/testenv"
)

var decode readtest.Reader = func(ctx context.Context, data []byte) (*mesh.Mesh, error) {
	return read(ctx, new(source.File), data)
}

const (
	bracket = `SOL 101
CEND
SET 1 = 5, 6
BEGIN BULK
$HMNAME PROP                   7"côté"
CQUAD4        11       7      10      20      30      40     45.
ctria3,12,8,10,20,40 $ a comment
GRID          10              0.      0.      0.
GRID	20		1.5-3	0.	0.
GRID*                 30                          1.5D+0            -2.0*G30
$ between the two halves
*G30                1.+1
grid,40,,.5,1.E2
CBAR    13      9       10      20      0.      0.      1.
RBE2    14      10      123456  20
+       30
$ Elements and Element Properties for region : web
PSHELL  8       1       .1
SET3,5,GRID,20,THRU,35
SET3    6       ELEM    13      11
ENDDATA
`
	bracketMesh = `points [0 0 0 0.0015 0 0 1.5 -2 10 0.5 100 0]
quad [0 1 2 3]
triangle [0 1 3]
line [0 1]
ids [10 20 30 40] [11 12 13] entities [1 2 3]
group "côté" 2 7 [0]
group "web" 2 8 [1]
group "property_9" 1 9 [2]
group "set_5" 0 5 []
group "set_6" 1 6 [2]
group "set_6" 2 6 [0]`
)

func TestADeckInEveryFieldFormat(t *testing.T) {
	m := decode.Gives(t, bracket, bracketMesh)
	if !slices.Equal(m.Groups[3].Points, []int32{1, 2}) || m.ElementTypes[3] != "CBAR" {
		t.Errorf("got the set %v and the types %v", m.Groups[3], m.ElementTypes)
	}
	if !slices.Equal(m.Notes, []string{"these cards are not read: PSHELL, RBE2"}) {
		t.Errorf("the notes are %q", m.Notes)
	}
	crlf := strings.ReplaceAll(bracket, "\n", "\r\n")
	for _, saved := range []string{"\uFEFF" + crlf, strings.ReplaceAll(bracket, "\n", "  \n\n"), bracket + "GRID x"} {
		decode.Gives(t, saved, bracketMesh)
	}
}

func TestReals(t *testing.T) {
	for field, want := range map[string]float64{
		"7.0": 7, ".7E1": 7, "0.7+1": 7, ".70+1": 7, "7.E+0": 7, "70.-1": 7, "-1.5-3": -0.0015, "+2.D-1": 0.2,
		"1.0E 01": 10, "3": 3, "": 0, "1.5 -3": 0.0015,
	} {
		if got, ok := parseReal([]byte(field)); !ok || got != want {
			t.Errorf("%q gives %v, %v, want %v", field, got, ok, want)
		}
	}
	for _, field := range []string{"1. 2.", "1.-", "nan", "inf", "1.+999", "x", "-", "1..2"} {
		if got, ok := parseReal([]byte(field)); ok {
			t.Errorf("%q gives %v", field, got)
		}
	}
}

func grids(points [][3]float64) (deck string) {
	for i, x := range points {
		deck += fmt.Sprintf("GRID,%d,,%v,%v,%v\n", i+1, x[0], x[1], x[2])
	}
	return deck
}

func TestContinuations(t *testing.T) {
	cube := grids(readtest.Means(mesh.Hexahedron, "0 1 2 3 4 5 6 7"))
	const first = "CHEXA   1       1       1       2       3       4       5       6       "
	for _, card := range []string{
		first + "+A\n+A      7       8",
		first + "\n        7       8",
		first + "+\n$ note\n\n+       7       8",
		first + "A1\nA1      7       8",
		first + "\n,7,8",
		first + "+A\n+B      7       8",
		"+A      7       8\n" + first + "+A",
		first + "+A\n+B      1       1\n+A      7       8",
		"CHEXA,1,1,1,2,3,4,5,6,+A\n+A,7,8",
		"CHEXA,1,1,1,2,3,4,5,6,\n,7,8",
		"CHEXA,1,1,1,2,3,4,5,6,\n        7,8",
		"CHEXA,1,1,1,2,3,4,5,6,7,8",
		"CHEXA,1,1,1,2,3,4,5,6\n,7,8\n,CORDM,2",
		"CHEXA 1 1 1 2 3 4 5 6 7 8",
		"CHEXA\t1\t1\t1\t2\t3\t4\t5\t6\n\t7\t8",
		"CHEXA*,1,1,1,2,*\n*,3,4,5,6\n*,7,8",
		fmt.Sprintf("CHEXA*  %16d%16d%16d%16d\n*       %16d%16d%16d%16d\n+       7       8", 1, 1, 1, 2, 3, 4, 5, 6),
	} {
		decode.GivesReference(t, card+"\n"+cube, mesh.Hexahedron, 8)
	}
}

// The grids are listed as the Quick Reference Guide draws them.
func TestMidNodesLieWhereTheManualSays(t *testing.T) {
	for _, c := range []struct {
		card  string
		shape mesh.CellType
		grids string
	}{
		{"CBEAM3", mesh.Line, "0 1 01"},
		{"CTRIA6", mesh.Triangle, "0 1 2 01 12 02"},
		{"CTRIAX6", mesh.Triangle, "0 01 1 12 2 02"},
		{"CQUAD8", mesh.Quad, "0 1 2 3 01 12 23 03"},
		{"CQUAD", mesh.Quad, "0 1 2 3 01 12 23 03 0123"},
		{"CTETRA", mesh.Tetra, "0 1 2 3 01 12 02 03 13 23"},
		{"CPYRAM", mesh.Pyramid, "0 1 2 3 4 01 12 23 03 04 14 24 34"},
		{"CPENTA", mesh.Wedge, "0 1 2 3 4 5 01 12 02 03 14 25 34 45 35"},
		{"CHEXA", mesh.Hexahedron, "0 1 2 3 4 5 6 7 01 12 23 03 04 15 26 37 45 56 67 47"},
	} {
		points, card := readtest.Means(c.shape, c.grids), c.card+",1,1"
		for i := range points {
			card += fmt.Sprint(",", i+1)
		}
		decode.GivesReference(t, grids(points)+card, c.shape, len(points))
	}
}

func TestAnElementWithSomeMidNodesKeepsItsCorners(t *testing.T) {
	deck := grids(readtest.Means(mesh.Quad, "0 1 2 3 12")) + "CQUAD8,1,1,1,2,3,4,,5\n,,,.1,.1,.1,.1"
	m := testenv.Must(decode(t.Context(), []byte(deck)))
	readtest.Says(t, m, "1 elements lack some")
	if m.Types[0] != mesh.Quad {
		t.Errorf("got a %v", m.Types[0])
	}
}

func TestCoordinateSystems(t *testing.T) {
	// System 1 stands at (1, 2, 3) with its z along the basic x, and its x along the basic y. The others build on it.
	const deck = `GRDSET,,2
GRID,1,1,1.,2.,3.
GRID,2,,2.,90.,5.
GRID,3,3,2.,60.,180.
GRID,4,4,1.,0.,0.
GRID,5,0,0.,0.,0.
GRID,6,0,0.,0.,-1.
CORD2S,3,2,1.,90.,0.,1.,90.,1.
,2.,90.,0.
CORD2C,2,1,0.,0.,0.,0.,0.,1.
,1.,0.,0.
CORD2R,1,,1.,2.,3.,9.,2.,3.
,5.,7.,3.
CORD1R,9,6,5,1,4,5,6,1`
	want := []float64{4, 3, 5, 6, 2, 5, 2, 2, 4 - math.Sqrt(3), 0.8, 0.6, 0, 0, 0, 0, 0, 0, -1}
	m := testenv.Must(decode(t.Context(), []byte(deck)))
	if !slices.EqualFunc(m.Points, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-14 }) {
		t.Errorf("got %v, want %v", m.Points, want)
	}
	decode.Refuses(t, deck, map[string]string{
		"CORD2R,1,,|CORD2R,1,3,": "system 1 is defined in terms of itself",
		"GRID,4,4|GRID,4,7":      "GRID 4: no CORD1 or CORD2 card defines the coordinate system 7",
		",5.,7.,3.|,5.,2.,3.":    "lie on a line",
		"4,5,6,1|4,5,6,8":        "names GRID 8",
		"CORD1R,9|CORD1R,2":      "line 14: CORD1R: the coordinate system 2 is defined twice",
	})
}

// At θ = 60° and φ = 30° every sine differs from its cosine: r (sin θ cos φ, sin θ sin φ, cos θ) is (3, √3, 2).
func TestSphericalCoordinates(t *testing.T) {
	m := testenv.Must(decode(t.Context(), []byte("CORD2S,1,,0.,0.,0.,0.,0.,1.\n,1.,0.,0.\nGRID,1,1,4.,60.,30.")))
	want := []float64{3, math.Sqrt(3), 2}
	if !slices.EqualFunc(m.Points, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-14 }) {
		t.Errorf("got %v, want %v", m.Points, want)
	}
}

func TestReplication(t *testing.T) {
	decode.Gives(t, "GRID,1,,0.,5.\n=,*1,=,*(.5),==\n=2\nCROD,1,3,1,2\n=,*(1),=,*1,*1\n=(1)", `
points [0 5 0 0.5 5 0 1 5 0 1.5 5 0]
line [0 1]
line [1 2]
line [2 3]
ids [1 2 3 4] [1 2 3] entities [1 1 1]
group "property_3" 1 3 [0 1 2]`)
}

func TestABlankPropertyHasItsDefault(t *testing.T) {
	decode.Gives(t, "GRID,1\nGRID,2,,1.\nCROD,5,,1,2\nCROD,6,,1,2\nCBAR,7,,1,2\nCONROD,8,2,1,4\nPROD,6\nBAROR,,3", `
points [0 0 0 1 0 0]
line [0 1]
line [0 1]
line [0 1]
line [1 0]
ids [1 2] [5 6 7 8] entities [1 1 2 3]
group "property_3" 1 3 [2]
group "property_6" 1 6 [1]`)
}

func TestSuperelementsHaveTheirOwnNumbers(t *testing.T) {
	const rod = "GRID,1\nGRID,2,,1.\nCROD,1,1,1,2\n"
	m := decode.Gives(t, "BEGIN BULK\n"+rod+"GRID,1\nBEGIN SUPER = 4\n"+rod, `
points [0 0 0 1 0 0 0 0 0 1 0 0]
line [0 1]
line [2 3]
group "property_1" 1 1 [0 1]
group "super_4" 1 0 [1]`)
	readtest.Says(t, m, "2 parts", "1 GRID cards repeat", "no ENDDATA")
}

func TestRefusals(t *testing.T) {
	decode.Refuses(t, bracket, map[string]string{
		"1.5-3|1.5-x":        `line 9: GRID: expected a finite number in field 4`,
		"10,20,40|10,20,41":  "element 12 names GRID 41",
		"10,20,40|10,20":     "line 7: CTRIA3: expected a positive id in field 6, found a blank",
		"grid,40|grid,30":    "GRID 30 is given twice",
		"grid,40|grid,4.":    "expected a whole number",
		"ENDDATA|INCLUDE 'a": "no closing quote",

		"ctria3,12,8,10,20,40|CTETRA,1,1,1,2,3,4,5,6,7,8,9,10,11": "more than 10 grids",
	})
	err := newReader(t.Context(), 1000).readFile(new(source.File), []byte("GRID,1\n=,*1\n=99999999"))
	if !errors.Is(err, errors.ErrUnsupported) {
		t.Errorf("endless replication gives %v", err)
	}
	decode.Stops(t, bracket)
	decode.Truncated(t, bracket, func(_ string, m *mesh.Mesh) bool {
		return strings.Contains(strings.Join(m.Notes, " "), "no ENDDATA")
	})
}

func TestIncludes(t *testing.T) {
	outside := t.TempDir()
	dir := filepath.Join(outside, "model")
	if err := os.MkdirAll(filepath.Join(dir, "mesh"), 0o777); err != nil {
		t.Fatal(err)
	}
	open := func(files map[string]string) (*mesh.Mesh, error) {
		for name, content := range files {
			if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o666); err != nil {
				t.Fatal(err)
			}
		}
		s, err := Open(t.Context(), testenv.Must(source.Open(t.Context(), filepath.Join(dir, "main.bdf"))))
		if err != nil {
			return nil, err
		}
		return s.Step(0)
	}
	m := testenv.Must(open(map[string]string{
		"main.bdf": "INCLUDE 'absent.alt'\nCEND\nBEGIN BULK\ninclude 'mesh\\\n  grids.bdf'\nCROD,1,1,1,2",

		"mesh/grids.bdf": "GRID,1\nINCLUDE more.bdf $ beside this file",
		"mesh/more.bdf":  "GRID,2,,1.",
		"../private.bdf": "GRID,2,,1.",
	}))
	readtest.Says(t, m, "absent.alt")
	if m.NumPoints() != 2 || m.NumCells() != 1 {
		t.Errorf("got %s", readtest.Describe(m))
	}
	for content, want := range map[string]string{
		"INCLUDE '../../private.bdf'": "outside the folder",
		"INCLUDE 'grids.bdf'":         "includes itself",
		"INCLUDE 'absent.bdf'":        "absent.bdf",
		"\nGRID,x":                    `INCLUDE "more.bdf": line 2: GRID`,
	} {
		_, err := open(map[string]string{"mesh/more.bdf": content})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", content, err, want)
		}
	}
	if _, err := open(map[string]string{"main.bdf": "INCLUDE 'gone'\nGRID,1\nBEGIN BULK"}); err == nil {
		t.Error("a deck without its include is accepted")
	}
}

func FuzzRead(f *testing.F) {
	decode.Fuzz(f, bracket,
		"GRID,1,1,1.\n=,*1,==\n=2\nCORD2C,1,,,,,,,1.,+A\nCORD1S,2,1,2,3\n+A,1.\nBEGIN SUPER=1\nGRID,1")
}
