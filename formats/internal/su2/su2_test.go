package su2

import (
	"fmt"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats/internal/readtest"
	"github.com/dvb/dvb/formats/mesh"
)

var decode readtest.Reader = Read

const (
	duct = `%
% Problem dimension
NDIME= 2
NPOIN=5 5
0 0 0
1 0
% a comment among the points
1 1 2
0 1 3
2 .5 4
NELEM = 2 % mixed
9 0 1 2 3 0
5	1 4 2
NMARK= 2
MARKER_TAG= entrée
MARKER_ELEMS= 1
3 3 0
MARKER_TAG= wall
MARKER_ELEMS= 2
3 0 1
3 1 4
FFD_NBOX= 1
FFD_CORNER_POINTS= 1
0.5 -0.25
`
	ductMesh = `points [0 0 0 1 0 0 1 1 0 0 1 0 2 0.5 0]
quad [0 1 2 3]
triangle [1 4 2]
line [3 0]
line [0 1]
line [1 4]
group "entrée" 1 0 [2]
group "wall" 1 0 [3 4]`

	zone1 = "NDIME= 2\nNELEM= 1\n5 0 1 2\nNPOIN= 3\n0 0\n1 0\n0 1\nNMARK= 1\nMARKER_TAG= wall\nMARKER_ELEMS= 1\n3 0 1\n"
	zones = "NZONE= 2\nIZONE= 1\n" + zone1 + "IZONE= 2\n" + zone1
)

func TestMarkersAreGroups(t *testing.T) {
	decode.GivesAsSaved(t, duct, ductMesh)
	readtest.Says(t, decode.Gives(t, duct, ductMesh), "FFD boxes")
}

func TestZonesLieSideBySide(t *testing.T) {
	const want = `points [0 0 0 1 0 0 0 1 0 0 0 0 1 0 0 0 1 0]
triangle [0 1 2]
line [0 1]
triangle [3 4 5]
line [3 4]
group "wall" 1 0 [1 3]
group "zone_1" 2 1 [0]
group "zone_2" 2 2 [2]`
	decode.Gives(t, zones, want)
	decode.Gives(t, zone1+zone1, want)
	decode.Truncated(t, zones, func(_ string, m *mesh.Mesh) bool {
		return strings.Contains(strings.Join(m.Notes, " "), "cut short")
	})
}

func TestNodeOrders(t *testing.T) {
	for _, c := range []struct {
		number int
		shape  mesh.CellType
		nodes  string
	}{
		{13, mesh.Wedge, "0 2 1 3 5 4"},
		{13, mesh.Wedge, "0 1 2 3 4 5"},
		{14, mesh.Pyramid, "0 1 2 3 4"},
		{24, mesh.Tetra, "0 1 2 3 01 12 20 03 13 23"},
		{105, mesh.Triangle, "0 01 1 02 12 2"},
		{205, mesh.Triangle, "0 001 011 1 002 012 112 022 122 2"},
		{30109, mesh.Quad, "0 01 1 03 0123 12 3 23 2"},
		{110, mesh.Tetra, "0 01 1 02 12 2 03 13 23 3"},
		{113, mesh.Wedge, "0 01 1 02 12 2 03 0134 14 0235 1245 25 3 34 4 35 45 5"},
	} {
		points := readtest.Means(c.shape, c.nodes)
		file, cell := fmt.Sprintln("NDIME= 3\nNMARK= 0\nNPOIN=", len(points)), fmt.Sprint("NELEM= 1\n", c.number)
		for i, x := range points {
			file += fmt.Sprintln(x[0], x[1], x[2])
			cell += fmt.Sprint(" ", i)
		}
		decode.GivesReference(t, file+cell, c.shape, len(points))
	}
}

func TestRefusals(t *testing.T) {
	decode.Refuses(t, duct, map[string]string{
		"9 0 1 2 3 0|9 0 1 2":  "line 12: an element of type 9 needs 4 nodes",
		"9 0 1 2 3|7 0 1 2 3":  "line 12: there is no element type 7",
		"1 0\n|1\n":            "line 6: point 1 of 5 has 1 coordinates",
		"NPOIN=5 5|NPOIN=4":    "line 10: expected a keyword",
		"NPOIN=5|NPOIN=500":    "cannot fit",
		"3 1 4|3 1 5":          "point 5",
		"NMARK= 2|NMARK= 3":    "a marker is missing",
		"NDIME= 2|NDIME= 4":    "NDIME is 4",
		"MARKER_TAG= wall\n|":  "has no MARKER_TAG",
		"2 .5|2 nan":           "not finite",
		"NELEM = 2|NELEM= two": "expected the number of elements",
	})
	decode.Stops(t, duct)
}

func FuzzRead(f *testing.F) { decode.Fuzz(f, duct, zones) }
