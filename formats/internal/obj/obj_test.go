package obj

import (
	"strings"
	"testing"

	"github.com/dvb/dvb/formats/internal/readtest"
	"github.com/dvb/dvb/formats/mesh"
)

var read = readtest.Reader(Read)

const sample = `# a comment
mtllib a b.mtl
o Düse 1
v 0 0 0
v 1 0 0 1
v 1 1 0 0.25 0.5 1 # with a colour
v 0 1 0
vt 0.5 0.25
vn 0 0 1
g left both
s off
f 1/1/1 2//1 -2/-1
g both
usemtl steel
f 1 2 \
  3 4 5
v -1 0.5 0
g
l 1 2 3
p 4
`

func TestRead(t *testing.T) {
	nan := func(n int) string { return strings.Repeat(" NaN", n) }
	read.GivesAsSaved(t, sample, `points [0 0 0 1 0 0 1 1 0 0 1 0 -1 0.5 0]
triangle [0 1 2]
polygon [0 1 2 3 4]
line [0 1]
line [1 2]
vertex [3]
group "left" 2 0 [0]
group "both" 2 0 [0 1]
group "Düse 1" 2 0 [0 1]
group "steel" 2 0 [1]
group "Düse 1" 1 0 [2 3]
group "steel" 1 0 [2 3]
group "Düse 1" 0 0 [4]
group "steel" 0 0 [4]
point field "color" 3 [NaN`+nan(5)+` 0.25 0.5 1`+nan(6)+`]
corner field "texture" 2 [0.5 0.25 NaN NaN 0.5 0.25`+nan(20)+`]
corner field "normal" 3 [0 0 1 0 0 1`+nan(33)+`]`)
	if !Detect([]byte(sample)) || Detect([]byte("# notes\nv is for volume\n")) {
		t.Error("Detect is wrong")
	}
	read.Stops(t, sample)
}

func TestFaultsAreNamedWithTheirPlace(t *testing.T) {
	read.Refuses(t, sample, map[string]string{
		"p 4|p 6":              "line 20: there is no vertex 6; the file has 5",
		"p 4|p 0":              "line 20: there is no vertex 0",
		"-2/-1|-5/-1":          "line 12: there is no vertex -5",
		"2//1|2//3":            "line 12: there is no normal 3",
		"2//1|x//1":            `line 12: expected an index, found "x"`,
		"v 0 1 0|v 0 1":        "line 7: expected a number",
		"v 0 1 0|v 0 1 1e":     `line 7: expected a number, found "1e"`,
		"v 0 0 0|v 0 inf 0":    "line 4: the coordinate +Inf is not finite",
		"l 1 2 3|f 1 2":        "line 19: f needs at least 3 vertices, and has 2",
		"s off|1 2 3":          `line 11: expected a statement such as v or f, found "1"`,
		"v 0 1 0|V 0 1 0":      `line 7: expected a statement such as v or f, found "V"`,
		"v 0 1 0|v0 1 0":       "line 7: expected a statement",
		"v 0 1 0|v\u00a00 1 0": "line 7: expected a statement",
	})
}

func TestStrayLinesArePassedOver(t *testing.T) {
	const data = "# a comment\n$ a mistyped one\nv 0 0 0\nv 1 0 0\n// v 5 5 5\nv 0 1 0\nf 1 2 3\nEnd of file\n"
	m := read.Gives(t, data, "points [0 0 0 1 0 0 0 1 0]\ntriangle [0 1 2]")
	if !Detect([]byte(data)) || len(m.Notes) != 1 || !strings.HasSuffix(m.Notes[0], "3, from line 2 on") {
		t.Errorf("the file is not detected, or its notes are %q", m.Notes)
	}
}

// OBJ has no counts and no closing line, so a file that is cut may be a whole one with fewer statements.
func TestTruncation(t *testing.T) {
	read.Truncated(t, sample, func(left string, m *mesh.Mesh) bool {
		return m.NumPoints() == strings.Count(left, "\nv ")
	})
}

func FuzzRead(f *testing.F) { read.Fuzz(f, sample) }
