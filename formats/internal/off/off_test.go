package off

import (
	"strings"
	"testing"

	"github.com/dvb/dvb/formats/internal/readtest"
	"github.com/dvb/dvb/formats/mesh"
)

var read = readtest.Reader(Read)

const (
	sample = "# é\nOFF\n# counts\n3 2 0\n0 0 0\n1 0 0 # one\n0 1 0\n2 0 1\n3 0 1 2\n"
	shape  = "points [0 0 0 1 0 0 0 1 0]\nline [0 1]\ntriangle [0 1 2]\n"
	full   = "STCNOFF 3 2 0\n0 0 0 0 0 1 1 2 3 4 .1 .2\n1 0 0 0 0 1 5 6 7 8 .3 .4\n" +
		"0 1 0 0 1 0 9 9 9 9 .5 .6\n2 0 1 7\n3 0 1 2 255 0 128\n"
	flat = "4nOFF\n2\n3 2\n0 0 1\n2 0 2\n0 4 4\n2 0 1\n3 0 1 2\n"
)

func TestRead(t *testing.T) {
	for data, want := range map[string]string{
		sample: shape, flat: shape, strings.Replace(sample, "OFF\n# counts\n", "OFF", 1): shape,
		full: shape + `point field "normal" 3 [0 0 1 0 0 1 0 1 0]
point field "color" 4 [1 2 3 4 5 6 7 8 9 9 9 9]
point field "texture" 2 [0.1 0.2 0.3 0.4 0.5 0.6]
cell field "color" 3 [7 NaN NaN 255 0 128]`,
	} {
		read.GivesAsSaved(t, data, want)
		if !Detect([]byte(data)) {
			t.Errorf("%q is not detected", data)
		}
	}
	read.Stops(t, sample)
}

func TestFaultsAreNamedWithTheirPlace(t *testing.T) {
	read.Refuses(t, sample, map[string]string{
		"3 0 1 2|3 0 1 3":      "line 9: there is no vertex 3",
		"3 0 1 2|4 0 1 2":      "line 9: 4 vertices of a face cannot fit",
		"3 2 0|3 3 0":          "the file is cut short after 2 of its 3 faces",
		"3 2 0|3000000000 2 0": "line 4: 3000000000 vertices cannot fit",
		"0 1 0\n|0 nan 0\n":    "line 7: the coordinate NaN is not finite",
		"0 1 0\n|0 1 0 1\n":    "line 7: the vertex has 1 numbers too many",
		"OFF|OFF BINARY":       "binary OFF cannot be read",
	})
}

func TestRecordsMayRunOverLines(t *testing.T) {
	split := strings.NewReplacer("3 0 1 2", "3 \n0\n# and\n1 2", "0 1 0\n", "0\n1 0\n").Replace(sample)
	read.GivesAsSaved(t, split, shape)
	if notes := read.Gives(t, split, shape).Notes; len(notes) != 1 || !strings.HasSuffix(notes[0], "from line 7") {
		t.Errorf("the notes are %q", notes)
	}
	read.Truncated(t, split, nil)
	// A face that lacks a vertex must not take it from the next.
	read.Refuses(t, sample, map[string]string{"2 0 1\n3 0 1 2|3 0 1\n2 1 2": "cut short after 1 of its 2 faces"})
}

func TestTruncation(t *testing.T) {
	read.Truncated(t, sample, nil)
	// Only the optional colour of the last face can go unseen.
	read.Truncated(t, full, func(_ string, m *mesh.Mesh) bool { return strings.HasPrefix(readtest.Describe(m), shape) })
}

func FuzzRead(f *testing.F) { read.Fuzz(f, sample, full, flat) }
