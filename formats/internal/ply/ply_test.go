package ply

import (
	"encoding/binary"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats/internal/readtest"
	"github.com/dvb/dvb/internal/testing/testenv"
)

var read = readtest.Reader(Read)

const (
	header = `ply
format ascii 1.0
comment by hand
element vertex 4
property float x
property double y
property short z
property char größe
element material 1
property uint id
element face 2
property list uchar int vertex_indices
property list ushort float32 uv
element edge 1
property uint8 vertex1
property uint8 vertex2
end_header
`
	sample = header + "0 0 0 -1\n1 0 0 2\n1 1 0 3\n0 1.5 -2 4\n9\n3 0 1 2 2 0.5 1\n4 0 1 2 3 2 2 3\n1 3\n"
	want   = `points [0 0 0 1 0 0 1 1 0 0 1.5 -2]
triangle [0 1 2]
quad [0 1 2 3]
line [1 3]
point field "größe" 1 ints [-1 2 3 4]
cell field "uv" 2 [0.5 1 2 3 NaN NaN]`
	strips = "ply\nformat ascii 1.0\nelement vertex 5\nproperty int x\nproperty int y\nelement tristrips 1\n" +
		"property list int int vertex_indices\nend_header\n0 0 1 0 0 1 1 1 0 2\n8 0 1 2 3 -1 2 3 4\n"
)

func inBinary(name string, order binary.ByteOrder) string {
	type vertex struct {
		X    float32
		Y    float64
		Z    int16
		Size int8
	}
	data := []byte(strings.Replace(header, "ascii", name, 1))
	for _, part := range []any{
		[]vertex{{0, 0, 0, -1}, {1, 0, 0, 2}, {1, 1, 0, 3}, {0, 1.5, -2, 4}}, uint32(9),
		uint8(3), []int32{0, 1, 2}, uint16(2), []float32{0.5, 1}, uint8(4), []int32{0, 1, 2, 3},
		uint16(2), []float32{2, 3}, []uint8{1, 3},
	} {
		data = testenv.Must(binary.Append(data, order, part))
	}
	return string(data)
}

var little, big = inBinary("binary_little_endian", binary.LittleEndian), inBinary("binary_big_endian", binary.BigEndian)

func TestRead(t *testing.T) {
	read.GivesAsSaved(t, sample, want)
	for _, data := range []string{little, big, strings.ReplaceAll(little, "\n", "\r\n"),
		strings.ReplaceAll(big, "\n", "\r")} {
		if m := read.Gives(t, data, want); !slices.Equal(m.Notes, []string{`the element "material" is not kept`}) {
			t.Errorf("the notes are %q", m.Notes)
		}
	}
	read.Stops(t, sample)
}

func TestStripsAreWoundAlike(t *testing.T) {
	read.Gives(t, strips,
		"points [0 0 0 1 0 0 0 1 0 1 1 0 0 2 0]\ntriangle [0 1 2]\ntriangle [2 1 3]\ntriangle [2 3 4]")
}

func TestFaultsAreNamedWithTheirPlace(t *testing.T) {
	read.Refuses(t, sample, map[string]string{
		"3 0 1 2 2|3 0 1 4 2":          `in the element "face", line 23: there is no vertex 4`,
		"1 3\n|1 0.5\n":                "line 25: expected an integer, found 0.5",
		"1.5|inf":                      "line 21: the coordinate +Inf is not finite",
		"vertex 4|vertex 2000000000":   "2000000000 records cannot fit",
		"double|quad":                  `line 6: expected a type such as int or float, found "quad"`,
		"vertex_indices|other":         "needs one list named vertex_indices",
		"element vertex|element point": "no vertex element",
	})
}

func TestTruncation(t *testing.T) {
	for _, data := range []string{sample, little, strips} {
		read.Truncated(t, data, nil)
	}
}

func FuzzRead(f *testing.F) { read.Fuzz(f, sample, little, big, strips) }
