package formats_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/internal/readtest"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/testing/testenv"
)

func decode(t *testing.T, content string, opt formats.Options) (*mesh.Mesh, error) {
	series, err := formats.Decode(t.Context(), strings.NewReader(content), opt)
	if err != nil {
		return nil, err
	}
	return series.Step(0)
}

func TestWeldingWithinZeroJoinsEqualPoints(t *testing.T) {
	const soup = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv -0 0 0\nv 1 1 0\nv 1e-300 0 0\nf 1 2 3\nf 4 5 6\n"
	m := testenv.Must(decode(t, soup, formats.Options{WeldEqual: true}))
	if got := fmt.Sprint(m.Points, m.Nodes); got != "[0 0 0 1 0 0 1 1 0 1e-300 0 0] [0 1 2 0 2 3]" {
		t.Errorf("got %s", got)
	}
}

// plate has an orphan, a lone vertex cell, a vertex cell in a group, and cell fields.
const plate = `$MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
1
1 9 "empty"
$EndPhysicalNames
$Nodes
7
1 9 9 0
2 0 0 0
3 1 0 0
4 1 1 0
5 0 1 0
6 8 8 0
7 7 7 0
$EndNodes
$Elements
5
1 15 2 0 1 6
2 15 2 4 2 7
3 1 2 7 1 2 3
4 2 2 1 1 2 3 4
5 2 2 1 2 2 4 5
$EndElements
$ElementData
1
"material"
0
3
0
1
3
3 20
4 20
5 -3
$EndElementData
`

func TestPruningKeepsGroupsIdsAndFields(t *testing.T) {
	m := testenv.Must(decode(t, plate, formats.Options{Prune: true}))
	want := `points [0 0 0 1 0 0 1 1 0 0 1 0 7 7 0]
vertex [4]
line [0 1]
triangle [0 1 2]
triangle [0 2 3]
ids [2 3 4 5 7] [2 3 4 5] entities [2 1 1 2]
group "point_4" 0 4 [0]
group "curve_7" 1 7 [1]
group "empty" 1 9 []
group "surface_1" 2 1 [2 3]
cell field "material" 1 [NaN 20 20 -3]
`
	got, notes := readtest.Describe(m), strings.Join(m.Notes, "\n")
	if got != want || m.Format == "" || !strings.Contains(notes, "5 of 7 points") ||
		!strings.Contains(notes, "point_4") {
		t.Errorf("got the notes %q, and\n%s", m.Notes, got)
	}
}

func TestGroupsFromACellField(t *testing.T) {
	for name, want := range map[string]string{
		"material":      "[{material=-3 2 -3 [4] []} {material=20 1 20 [2] []} {material=20 2 20 [3] []} {point_4 ",
		"source_entity": "[{source_entity=1 0 1 [0] []} {source_entity=1 1 1 [2] []} {source_entity=1 2 1 [3] []} ",
	} {
		m := testenv.Must(decode(t, plate, formats.Options{GroupsFrom: name}))
		if got := fmt.Sprint(m.Groups); !strings.HasPrefix(got, want) {
			t.Errorf("%s gives %s", name, got)
		}
	}
	for _, c := range [][3]string{
		{plate, "materal", `"material"`},
		{strings.Replace(plate, "5 -3", "5 0.5", 1), "material", "0.5 on cell 4, which is not a whole number"},
		{triangles["OBJ"], "material", "nor any other"},
	} {
		_, err := decode(t, c[0], formats.Options{GroupsFrom: c[1]})
		if err == nil || !strings.Contains(err.Error(), c[2]) || errors.Is(err, formats.ErrMalformed) {
			t.Errorf("got %v, want %q", err, c[2])
		}
	}
}
