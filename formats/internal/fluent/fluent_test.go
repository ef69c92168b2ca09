package fluent

import (
	"encoding/binary"
	"fmt"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats/internal/readtest"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/testing/testenv"
)

var read = readtest.Reader(Read)

// plate is a square and a triangle. The edges run either way, as writers differ.
const plate = `(0 "a (plate")
(2 2)
(10 (0 1 5 0 2))
(12 (0 1 2 0))
(13 (0 1 6 0))
(37 ((flag #\() (path "a)\"b")))
(10 (1 1 5 1 2)(
0 0 1 0 1 1 0 1 2 0.5))
(13 (a 1 1 2 2)(2 3 1 2))
(13 (b 2 6 3 0)(
2 1 2 1 0
2 4 3 0 1
2 4 1 1 0
2 2 5 2 0
2 5 3 2 0))
(12 (c 1 2 1 0)(3 1))
(45 (11 wall rim)())
(39 (12 fluid air 1)((a . 1)))
`

const ofPlate = `points [0 0 0 1 0 0 1 1 0 0 1 0 2 0.5 0]
quad [3 0 1 2]
triangle [1 4 2]
line [0 1]
line [2 3]
line [3 0]
line [1 4]
line [4 2]
group "air" 2 12 [0 1]
group "rim" 1 11 [2 3 4 5 6]`

func TestPlaneMesh(t *testing.T) {
	read.GivesAsSaved(t, plate, ofPlate)
	read.Stops(t, plate)
	read.Truncated(t, plate, func(left string, _ *mesh.Mesh) bool { return strings.Contains(left, "(3 1))") })
	read.Refuses(t, plate, map[string]string{
		"2 5 3 2|2 6 3 2":   "line 15: an element names node 6, but there are 5",
		"2 5 3 2|2 5 4 2":   "the edges of cell 2 do not make a loop",
		"2 5 3 2|2 5 3 3":   "face 6 names cell 3, but there are 2",
		"2 5 3 2|2 5 g 2":   `line 15: expected a hexadecimal number, found "g"`,
		"(b 2 6|(b 3 7":     "zone 11 has the faces from 3 on, but those before it end at 1",
		"(1 1 5|(1 1 fffff": "cannot fit",
	})
}

func inBinary(index int, header string, numbers any) string {
	data := testenv.Must(binary.Append(nil, binary.LittleEndian, numbers))
	return fmt.Sprintf("(%d (%s)(%s)\nEnd of Binary Section   %[1]d)\n", index, header, data)
}

// refined is a tetrahedron that is cut into two. Its own faces and cell are still listed.
var refined = "(2 3)\n" + inBinary(3010, "1 1 5 1 3", []float64{0, 0, 0, 2, 0, 0, 0, 1, 0, 0, 0, 1, 1, 0, 0}) +
	inBinary(2013, "2 1 1 2 3", []int32{5, 3, 4, 2, 3}) +
	inBinary(2013, "3 2 9 3 3", []int32{
		1, 3, 4, 2, 0, 2, 4, 3, 3, 0, 1, 5, 3, 2, 0, 5, 2, 3, 3, 0, 1, 4, 5, 2, 0, 5, 4, 2, 3, 0,
		1, 2, 3, 1, 0, 1, 4, 2, 1, 0,
	}) +
	"(12 (4 1 1 20 2))(12 (5 2 3 1 2))" + inBinary(2058, "1 1 4 5", []int32{2, 2, 3}) +
	inBinary(2059, "8 9 3 3", []int32{2, 4, 5, 2, 6, 7}) + inBinary(2041, "1", []int32{')', '"', '('})

func TestBinaryMeshWithATree(t *testing.T) {
	m := testenv.Must(read(t.Context(), []byte(refined)))
	if got := fmt.Sprintf("%v %v", m.Types, m.Groups); got != "[tetra tetra"+strings.Repeat(" triangle", 6)+
		"] [{zone_5 3 5 [0 1] []} {zone_3 2 3 [2 3 4 5 6 7] []}]" {
		t.Errorf("got %s", got)
	}
	volumes := []float64{element.Size(m, 0)[0], element.Size(m, 1)[0]}
	readtest.Near(t, "volumes", volumes, []float64{1. / 6, 1. / 6}, 1e-15)
}

func FuzzRead(f *testing.F) {
	read.Fuzz(f, plate, refined, "(2 2)(10 (1 1 3 1)(0 0 1 0 0 1))(12 (1 1 1 1 1)(1 2 3))")
}
