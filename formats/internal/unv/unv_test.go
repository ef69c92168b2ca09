package unv

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats/internal/readtest"
	"github.com/dvb/dvb/formats/mesh"
)

var decode readtest.Reader = func(ctx context.Context, data []byte) (*mesh.Mesh, error) {
	s, err := ReadSeries(ctx, data)
	if err != nil {
		return nil, err
	}
	return s.Step(0)
}

const (
	plate = `    -1
   164
         1  SI: Meter (newton)         2
    -1
    -1
  2411
        10         1         1        11
   0.0000000000000000D+00   0.0000000000000000D+00   0.0000000000000000D+00
        20         1         1        11
   1.5000000000000000E+00   0.0000000000000000E+00   0.0000000000000000E+00
    -1
    -1
    15
        30         0         0         8 0.00000E+000-1.00000E+000-2.50000E-001
    -1
    -1
  2412
         1        11         2         1         7         2
         0         1         1
        10        20
         2       161         3         1         7         1
        30
         5        91         4         1         7         3
        10        20        30
    -1
    -1
  2437
        -1
    -1
    -1
  2467
         3         0         0         0         0         0         0         4
côté gauche
         8         5         0         0         8         2         0         0
         7        30         0         0         8         1         0         0
    -1
    -1
  2429
         4         0         0         0         0         0         0         1
old
         8         5
    -1
`
	plateMesh = `points [0 0 0 1.5 0 0 0 -1 -0.25]
line [0 1]
triangle [0 1 2]
ids [10 20 30] [1 5] entities [2 4]
group "côté gauche" 1 3 [0]
group "côté gauche" 2 3 [1]
group "côté gauche" 0 3 []
group "old" 2 4 [1]`
)

func TestNodesElementsAndGroups(t *testing.T) {
	decode.GivesAsSaved(t, plate, plateMesh)
	m := decode.Gives(t, plate, plateMesh)
	readtest.Says(t, m, "not read: 2437", "1 elements are left out, of the types 161", "loses 1 members")
	if !slices.Equal(m.Groups[2].Points, []int32{2}) {
		t.Errorf("got the group %v", m.Groups[2])
	}
}

func TestMidNodesGoRoundEachLayer(t *testing.T) {
	for _, c := range []struct {
		descriptor int
		shape      mesh.CellType
		nodes      string
	}{
		{22, mesh.Line, "0 01 1"},
		{42, mesh.Triangle, "0 01 1 12 2 02"},
		{93, mesh.Triangle, "0 001 011 1 112 122 2 022 002"},
		{95, mesh.Quad, "0 01 1 12 2 23 3 03"},
		{45, mesh.Quad, "0 01 1 12 2 23 3 03 0123"},
		{118, mesh.Tetra, "0 01 1 12 2 02 03 13 23 3"},
		{114, mesh.Pyramid, "0 01 1 12 2 23 3 03 04 14 24 34 4"},
		{113, mesh.Wedge, "0 01 1 12 2 02 03 14 25 3 34 4 45 5 35"},
		{116, mesh.Hexahedron, "0 01 1 12 2 23 3 03 04 15 26 37 4 45 5 56 6 67 7 47"},
	} {
		points := readtest.Means(c.shape, c.nodes)
		file, cell := "-1\n2411\n", fmt.Sprintln("-1\n-1\n2412\n1", c.descriptor, "1 1 7", len(points))
		if c.shape == mesh.Line {
			cell += "0 1 1\n"
		}
		for i, x := range points {
			file += fmt.Sprintln(i+1, "1 1 11\n", x[0], x[1], x[2])
			cell += fmt.Sprint(" ", i+1)
		}
		decode.GivesReference(t, file+cell+"\n-1", c.shape, len(points))
	}
}

func TestOtherUnitsAndSystemsAreNoted(t *testing.T) {
	const frames = "-1\n164\n5 mm 2\n1.0D+03 1 1\n-1\n-1\n2420\n1\npart\n1 0 8\nCS\n1 0 0\n0 1 0\n0 0 1\n0 0 4\n-1\n"
	readtest.Says(t, decode.Gives(t, frames+plate, plateMesh), "1000 make a metre", "local coordinate systems")
}

func TestEveryLayoutIsAPermutation(t *testing.T) {
	for _, l := range slices.Concat(lines, faces, solids, cubicTriangle) {
		sorted := slices.Compact(slices.Sorted(slices.Values(l.to)))
		if len(sorted) != l.cell.NumNodes() || sorted[0] != 0 {
			t.Errorf("the %v has the nodes %v", l.cell, l.to)
		}
	}
}

// results has a temperature at two times, one of them in the old form, a complex stress, and values at corners.
const results = `    -1
  2414
         1
Temperature at 0.5
         1
NONE
NONE
NONE
NONE
NONE
         2         4         1         5         2         1
         0         0         1         0         0         0         1         0
         0         0
  5.00000E-01  0.00000E+00  0.00000E+00  0.00000E+00  0.00000E+00  0.00000E+00
  0.00000E+00  0.00000E+00  0.00000E+00  0.00000E+00  0.00000E+00  0.00000E+00
        30
  3.00000E+02
        10
 -1.00000E+02
    -1
    -1
    55
title
NONE
NONE
NONE
NONE
         2         4         1         5         2         1
         2         1         1         2
  2.00000E+00
        20
  7.00000E+00
    -1
    -1
  2414
2
S
2
a
b
c
d
e
1 1 4 2 5 6
0 0 0 0 0 0 0 0
0 0
0 0 0 0 0 0
0 0 0 0 0 0
5 6
1 -1 2 -2 3 -3 4 -4 5 -5 6 -6
    -1
    -1
  2414
3
q
3
a
b
c
d
e
1 1 1 94 2 1
0 0 0 0 0 0 0 0
0 0
0 0 0 0 0 0
0 0 0 0 0 0
5 1 3 1
1 2 3
1 2 2 1
9
    -1
`

func TestResultsAreFieldsAndSteps(t *testing.T) {
	s, err := ReadSeries(t.Context(), []byte(plate+results))
	if err != nil || !slices.Equal(s.Times, []float64{0.5, 2}) {
		t.Fatalf("got %v and %v", s, err)
	}
	for i, temperature := range []string{"-100 NaN 300", "NaN 7 NaN"} {
		m, err := s.Step(i)
		want := plateMesh + `
point field "temperature" 1 [` + temperature + `]
cell field "S_re" 6 [NaN NaN NaN NaN NaN NaN 1 2 3 4 5 6]
cell field "S_im" 6 [NaN NaN NaN NaN NaN NaN -1 -2 -3 -4 -5 -6]
corner field "q" 1 [9 9 1 2 3]
`
		if err != nil || readtest.Describe(m) != want || m.CellFields[0].Labels[2] != "yy" {
			t.Errorf("step %d is %s with %v", i, readtest.Describe(m), err)
		}
	}
	unfit := strings.NewReplacer("5 6\n1", "5 12\n1", "5 1 3 1", "6 1 3 1").Replace(results)
	m, err := decode(t.Context(), []byte(plate+unfit))
	if err != nil {
		t.Fatal(err)
	}
	readtest.Says(t, m, `"S" is left out; in it, line 14`, `"q" is left out, since it does not fit`)
}

func TestRefusals(t *testing.T) {
	decode.Refuses(t, plate, map[string]string{
		"20        30\n|20        31\n":               "element 5 names node 31",
		"        20         1 |        10         1 ": "node 10 is given twice",
		"5        91|1        91":                     "element 1 is given twice",
		"91         4|91":                             "line 23: an element must begin with a line of 6 integers",
		"1.5000000000000000E+00|1,5":                  `line 10: expected a number, found "1,5"`,
		"0         4\nc|0      4000\nc":               "cannot fit",
	})
	decode.Stops(t, plate)
	decode.Truncated(t, plate, func(left string, _ *mesh.Mesh) bool {
		return strings.HasSuffix(strings.TrimSpace(left), "\n    -1")
	})
}

func FuzzRead(f *testing.F) { decode.Fuzz(f, plate, plate+results) }
