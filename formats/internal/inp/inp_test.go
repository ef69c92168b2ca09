package inp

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

// fromBytes reads a text that has no folder to include from.
var fromBytes readtest.Reader = func(ctx context.Context, data []byte) (*mesh.Mesh, error) {
	return read(ctx, new(source.File), data)
}

func mustRead(t *testing.T, text string) *mesh.Mesh {
	t.Helper()
	m, err := fromBytes(t.Context(), []byte(text))
	if err == nil {
		err = m.Validate()
	}
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func groups(m *mesh.Mesh) string {
	var lines []string
	for _, g := range m.Groups {
		lines = append(lines, fmt.Sprintf("%s %d %v", g.Name, g.Dimension, append(g.Cells, g.Points...)))
	}
	return strings.Join(lines, "; ")
}

const flat = `*Heading
 A square, and 2*1 triangles
*node, nset=All,
10, 0., 0.
20, 1.D0
** a comment among the data
30, 20.-1, 0, 0,
40, , 1
50, 1, 1
60, 2, 1
*Element,
  Type = cps4r, ELSET="Stahl é"
7, 10, 20,
   50, 40
*ELEMENT, TYPE=CPS3, ELSET=rest
5, 20, 30, 60,
6, 20, 60, 50,
*ELSET, ELSET=both
REST, "stahl é"
*N SET, NSET=odd, GENERATE
10, 1000, 20
*NSET, NSET=corners, ELSET=Rest
*SURFACE, NAME=top
7, S3
6, s2
*SURFACE, NAME=rim
rest,
*MATERIAL, NAME=steel
*STEP
*NODE PRINT, NSET=All
U
`

func TestAFlatDeck(t *testing.T) {
	fromBytes.GivesAsSaved(t, flat, `
points [0 0 0 1 0 0 2 0 0 0 1 0 1 1 0 2 1 0]
quad [0 1 4 3]
triangle [1 2 5]
triangle [1 5 4]
line [4 3]
line [5 4]
line [1 2]
line [2 5]
ids [10 20 30 40 50 60] [7 5 6 8 9 10 11] entities [1 2 2 0 0 0 0]
group "Stahl é" 2 0 [0]
group "rest" 2 0 [1 2]
group "All" 0 0 []
group "both" 2 0 [0 1 2]
group "odd" 0 0 []
group "corners" 0 0 []
group "top" 1 0 [3 4]
group "rim" 1 0 [4 5 6]`)
	m := mustRead(t, flat)
	got := fmt.Sprint(m.Groups[4].Points, m.Groups[5].Points, m.ElementTypes, m.Notes)
	if got != "[0 2 4] [1 2 4 5] map[1:CPS4R 2:CPS3] [only the mesh is read, without: *MATERIAL, *STEP, *NODE PRINT]" {
		t.Errorf("got %s", got)
	}
}

const assembly = `*Part, name=Rod
*Node
1, 0, 0, 0
2, 1, 0, 0
*Element, type=B31
1, 1, 2
*Nset, nset=Tip
2
*End Part
*Part, name=Spare
*End Part
*Assembly, name=Assembly
*Instance, name=Rod-1, part=Rod
*End Instance
*Instance, name="Rod 2", part=ROD
1, 0, 5
1, 1, 0, 1, 1, 1, 90
*End Instance
*Node
1, 9, 9, 9
*Element, type=CONN3D2
1, Rod-1.2, "Rod 2".1
2, , 1
*Nset, nset=Tips, instance=Rod-1
Tip
*Nset, nset=Tips
"Rod 2".Tip, Assembly.Rod-1.1, 1
*Elset, elset=Second, instance="Rod 2", generate
1, 1, 1
*Surface, name=End
Second, END2
*End Assembly
`

func TestInstancesAreTranslatedAndThenTurned(t *testing.T) {
	m := mustRead(t, assembly)
	got := fmt.Sprint(m.Points, m.Nodes, m.PointIDs, m.CellIDs)
	if want := "[0 0 0 1 0 0 2 1 5 2 2 5 9 9 9] [0 1 2 3 1 2 3] [1 2 11 12 21] [1 11 21 22]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	const want = "Rod-1 1 [0]; Rod-1.Tip 0 [1]; Rod 2 1 [1]; Rod 2.Tip 0 [3]; Second 1 [1]; Tips 0 [0 1 3 4]; End 0 [3]"
	if groups(m) != want {
		t.Errorf("got %s, want %s", groups(m), want)
	}
	for _, want := range []string{"instance are left out: Spare", "no node are left out: CONN3D2", "10 above"} {
		if !strings.Contains(strings.Join(m.Notes, "\n"), want) {
			t.Errorf("the notes %q lack %q", m.Notes, want)
		}
	}
}

func TestTheSetsOfTheOnlyInstanceKeepTheirNames(t *testing.T) {
	m := mustRead(t, "*Part, name=P\n*Node, nset=A\n1\n*Node, nset=B\n2\n*End Part\n*Nset, nset=b\n1\n")
	if want := "A 0 [0]; P.B 0 [1]; b 0 [0]"; groups(m) != want {
		t.Errorf("got %s, want %s", groups(m), want)
	}
}

func TestNodesInOtherSystems(t *testing.T) {
	m := mustRead(t, `*NODE, SYSTEM=C
1, 2, 90, 3
*NODE, SYSTEM=S
2, 2, 180, 30
*SYSTEM
1, 1, 1, 1, 5, 1
1, 1, 2
*NODE
3, 1, 2, 3
4, 7, 7, 7
*SYSTEM
*NODE
4, 1, 2, 3
`)
	want := []float64{0, 2, 3, -math.Sqrt(3), 0, 1, 4, 2, 3, 1, 2, 3}
	if !slices.EqualFunc(m.Points, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-15 }) {
		t.Errorf("got %v, want %v", m.Points, want)
	}
}

const eightNodes = "*NODE\n1\n2\n3\n4\n5\n6\n7\n8\n"

// The loops are those of the manuals, which face inward, reversed.
func TestFacesAreNumberedAsInTheManuals(t *testing.T) {
	for element, want := range map[string]string{
		"C3D4 4 S1 S2 S3 S4":        "132 124 423 143",
		"C3D5 5 S1 S2 S3 S4 S5":     "1432 125 235 345 415",
		"DC3D6 6 S1 S2 S3 S4 S5":    "132 456 1254 2365 1463",
		"C3D8I 8 S1 S2 S3 S4 S5 S6": "1432 5678 1265 2376 3487 1584",
		"S4R 4 SPOS SNEG E1 E4":     "1234 1234 12 41",
		"S3 3 S1 S2 S3 S5":          "123 123 12 31",
		"CAX4 4 S1 S4 SP":           "12 41 1234",
		"B32 3 END1 END2":           "1 3",
	} {
		words := strings.Fields(element)
		text := eightNodes + "*ELEMENT, TYPE=" + words[0] + "\n1" + ",1,2,3,4,5,6,7,8"[:2*(words[1][0]-'0')] + "\n"
		for _, face := range words[2:] {
			text += "*SURFACE, NAME=" + face + "\n1, " + face + "\n"
		}
		m, got := mustRead(t, text), ""
		for _, g := range m.Groups {
			for _, p := range m.Cell(int(g.Cells[0])) {
				got += fmt.Sprint(p + 1)
			}
			got += " "
		}
		if got != want+" " {
			t.Errorf("%s gives %s, want %s", element, got, want)
		}
	}
}

func TestSurfacesCombine(t *testing.T) {
	m := mustRead(t, flat+`*SURFACE, NAME=u, COMBINE=UNION
top, rim
*SURFACE, NAME=i, COMBINE=INTERSECTION
top, rim
*SURFACE, NAME=d, COMBINE=DIFFERENCE
rim, top
*SURFACE, NAME=n, TYPE=NODE
odd, 1.
20
`)
	if want := "u 1 [3 4 5 6]; i 1 [4]; d 1 [5 6]; n 0 [0 1 2 4]"; !strings.HasSuffix(groups(m), want) {
		t.Errorf("got %s, want %s", groups(m), want)
	}
}

func TestLongCardsAreReadInPieces(t *testing.T) {
	const n = 30_000
	var nodes, elements strings.Builder
	for i := 1; i <= n; i++ {
		fmt.Fprintf(&nodes, "%d, %d.5\n", i, i)
		fmt.Fprintf(&elements, "%d, %d,\n%d\n", i, i, i%n+1)
	}
	text := "*NODE\n" + nodes.String() + "*ELEMENT, TYPE=T3D2\n" + elements.String()
	m := mustRead(t, text)
	for c := range n {
		if m.Points[3*m.Cell(c)[0]] != float64(c)+1.5 || int(m.Cell(c)[1]) != (c+1)%n {
			t.Fatalf("cell %d is %v", c, m.Cell(c))
		}
	}
	fromBytes.Refuses(t, text, map[string]string{"29000.5|x": `line 29001: expected a finite number, found "x"`})
}

func TestFaultsAreNamed(t *testing.T) {
	fromBytes.Refuses(t, flat, map[string]string{
		"   50, 40|   50, 41":      "line 11: element 7 of this *ELEMENT names node 41",
		"   50, 40|   50":          "line 13: element 7 does not have the 4 nodes of a CPS4R",
		"5, 20, 30, 60,|5, 20, 30": "line 16: element 5 does not have the 3 nodes",
		"5, 20, 30|7, 20, 30":      "line 15: this *ELEMENT defines element 7 a second time",
		"50, 1, 1|50, 1, inf":      "line 9: expected a finite number",
		"50, 1, 1|50, <h>, 1":      "*PARAMETER",
		"60, 2, 1|60 2 1":          `expected the number of a node, found "60 2 1"`,
		"7, S3|7, S5":              `line 24: element 7, a quad, has no face "S5"`,
		"10, 1000|1000, 10":        "line 21: a range is",
		"TYPE=CPS3, |":             "*ELEMENT needs TYPE=",
		"*STEP|*NMAP":              "*NMAP is not read",
		"*STEP|*INCLUDE":           "*INCLUDE needs INPUT",
	})
	fromBytes.Refuses(t, assembly, map[string]string{
		"*End Assembly|":            "line 12: *ASSEMBLY has no *END ASSEMBLY",
		"part=ROD|part=Bar":         `there is no part named "Bar"`,
		"instance=Rod-1|instance=X": `there is no instance named "X"`,
		"1, 1, 1, 90|1, 1, 0, 90":   "two different points",
	})
}

func TestSetsAndInstancesCannotGrowWithoutBound(t *testing.T) {
	var nodes strings.Builder
	for i := range 5000 {
		fmt.Fprintln(&nodes, i+1)
	}
	for _, text := range []string{
		"*NODE\n" + nodes.String() + "*NSET, NSET=a, GENERATE\n" + strings.Repeat("1,9999\n", 3500),
		"*PART, NAME=p\n*NODE\n" + nodes.String() + "*END PART\n" +
			strings.Repeat("*INSTANCE,PART=p\n*END INSTANCE\n", 999),
	} {
		if _, err := fromBytes(t.Context(), []byte(text)); !errors.Is(err, errors.ErrUnsupported) {
			t.Errorf("got %v, want a limit", err)
		}
	}
}

func TestIncludesStayInTheFolder(t *testing.T) {
	outer := t.TempDir()
	dir := filepath.Join(outer, "job")
	testenv.Must(0, os.MkdirAll(filepath.Join(dir, "Mesh"), 0o777))
	open := func(files ...string) (*mesh.Series, error) {
		for pair := range slices.Chunk(files, 2) {
			testenv.Must(0, os.WriteFile(filepath.Join(dir, pair[0]), []byte(pair[1]), 0o666))
		}
		return Open(t.Context(), testenv.Must(source.Open(t.Context(), filepath.Join(dir, "top.inp"))))
	}
	s, err := open("top.inp", "*NODE\n1\n*include, input=\"Mesh\\More nodes\"\n3\n*ELEMENT, TYPE=S3, INPUT=e",
		"Mesh/More nodes", "2, 1", "e", "1, 3, 2, 1")
	if err != nil || !slices.Equal(testenv.Must(s.Step(0)).Nodes, []int32{2, 1, 0}) {
		t.Fatalf("the included mesh is not read: %v", err)
	}
	for content, want := range map[string]string{
		"\nx, 1":                   "More nodes: line 2: expected the number of a node",
		"*INCLUDE, INPUT=../../o":  "leads outside the folder",
		"*INCLUDE, INPUT=top.inp":  "includes itself",
		"*INCLUDE, INPUT=none.inp": "none.inp: no such file",
	} {
		_, err := open("Mesh/More nodes", content, "../o", "4, 1")
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", content, err, want)
		}
	}
}

func TestDetect(t *testing.T) {
	for head, want := range map[string]bool{
		flat: true, assembly: true, "** only a comment": true,
		"title\n*NODE, NSET=a\n": true, "*MATERIAL, NAME=a": true,
		"*KEYWORD\n*NODE\n": false, "$ c\n*CONTROL_TIME\n*NODE\n": false,
		"GRID*  1\n*      0.": false, "v 0 0 0": false,
	} {
		if Detect([]byte(head)) != want {
			t.Errorf("%.30q is detected: %v", head, !want)
		}
	}
}

func TestReadingStops(t *testing.T) { fromBytes.Stops(t, flat) }

func FuzzRead(f *testing.F) { fromBytes.Fuzz(f, flat, assembly) }
