package stl

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	peer "github.com/hschendel/stl"

	"github.com/dvb/dvb/formats/internal/readtest"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
)

var read = readtest.Reader(Read)

const (
	first  = "facet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 1 1 0\nendloop\nendfacet\n"
	second = "facet normal nan -1.#IND 0\nouter loop\n" +
		"vertex -0 0 -0.0\nvertex 1 1e0 0\nvertex 0 1 0.5\nendloop\nendfacet\n"
	plain  = "solid\n" + first + second + "endsolid\n"
	solids = "solid left é\n" + first + "endsolid left é\nsolid empty\nendsolid\nsolid\n" + second + "endsolid\n"
	square = "points [0 0 0 1 0 0 1 1 0 0 1 0.5]\ntriangle [0 1 2]\ntriangle [0 2 3]\n"
)

// binarySquare returns the square with the given header, facet count and attribute.
func binarySquare(header string, count uint32, attribute uint16) string {
	zero := float32(math.Copysign(0, -1))
	data := fmt.Appendf(nil, "%-80s", header)
	for _, part := range []any{
		count, []float32{0, 0, 1, 0, 0, 0, 1, 0, 0, 1, 1, 0}, uint16(0),
		[]float32{0, 0, 0, zero, 0, zero, 1, 1, 0, 0, 1, 0.5}, attribute,
	} {
		data = testenv.Must(binary.Append(data, binary.LittleEndian, part))
	}
	return string(data)
}

func TestASCIIVariants(t *testing.T) {
	for _, data := range []string{
		plain, strings.ToUpper(plain), strings.ReplaceAll(plain, "\n", " "), strings.ReplaceAll(plain, "end", "end "),
		strings.TrimSuffix(plain, "endsolid\n"), first + second, strings.Replace(plain, " normal 0 0 1", "", 1),
	} {
		read.GivesAsSaved(t, data, square)
	}
	read.Gives(t, strings.Replace(plain, "0.5", "0.1234567890123456", 1),
		strings.Replace(square, "0.5", "0.1234567890123456", 1))
}

func TestEachSolidIsAGroup(t *testing.T) {
	read.GivesAsSaved(t, solids, square+`group "left é" 2 1 [0]
group "empty" 2 2 []
group "solid_3" 2 3 [1]`)
}

func TestBinaryVariants(t *testing.T) {
	for _, data := range []string{
		binarySquare("", 2, 0), binarySquare("solid a\nendsolid a\n", 2, 0),
		binarySquare("solid", 2, 0) + "\n", binarySquare("stream", 0, 0),
		binarySquare("s\x00o\x00l\x00i\x00d\x00", 2, 0),
	} {
		read.Gives(t, data, square)
	}
	read.Gives(t, binarySquare("COLOR=", 2, 0x801F), square+`cell field "stl_attribute" 1 ints [0 32799]`)
}

func TestDetectNeedsNoExtension(t *testing.T) {
	whole := binarySquare("solid", 2, 0)
	for data, want := range map[string]bool{
		plain: true, whole: true, whole + "tail": true, whole[:150]: true,
		"v 0 0 0\n": false, strings.Repeat("\x01\x00\x00\x00", 100): false,
	} {
		if got := Detect(testenv.Must(source.Open(t.Context(), testenv.WriteFile(t, "part.dat", data)))); got != want {
			t.Errorf("Detect(%.40q) is %t", data, got)
		}
	}
}

func TestFaultsAreNamedWithTheirPlace(t *testing.T) {
	read.Refuses(t, plain, map[string]string{
		"0 1 0.5|0 1 NaN":                "line 13: the coordinate NaN is not finite",
		"vertex 1 0 0\n|":                `line 6: expected vertex, found "endloop"`,
		"endloop|vertex 2 2 2\nendloop":  `line 7: expected endloop, found "vertex"`,
		"endfacet\nfacet|endfacet\nface": `line 9: expected facet, solid or endsolid, found "face"`,
	})
	read.Refuses(t, binarySquare("", 2, 0), map[string]string{
		"\x02\x00\x00\x00|\xff\xff\xff\xff": "byte 80: 4294967295 facets cannot fit in the 100 bytes that remain",
		"\x00\x00\x00\x3f|\x00\x00\x80\xff": "byte 134: facet 1 has a coordinate that is not finite",
	})
}

func TestTruncation(t *testing.T) {
	read.Truncated(t, binarySquare("solid", 2, 0), nil)
	// A file may lack endsolid, which is noted, or end after any solid.
	read.Truncated(t, solids, func(left string, m *mesh.Mesh) bool {
		return m.NumCells() == strings.Count(left, "endfacet") &&
			(len(m.Notes) > 0 || strings.Count(left, "endsolid") == len(m.Groups))
	})
}

// TestLargeFilesAgreeWithAMap reads what another library writes, in many pieces.
func TestLargeFilesAgreeWithAMap(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	solid := peer.Solid{Triangles: make([]peer.Triangle, 5*pieceFacets/2)}
	var points []float64
	var nodes []int32
	number := map[peer.Vec3]int32{}
	for i := range 3 * len(solid.Triangles) {
		v := peer.Vec3{float32(rng.IntN(30)) / 4, float32(rng.IntN(30) - 15), float32(rng.IntN(30))}
		if _, ok := number[v]; !ok {
			number[v], points = int32(len(number)), append(points, float64(v[0]), float64(v[1]), float64(v[2]))
		}
		solid.Triangles[i/3].Vertices[i%3], nodes = v, append(nodes, number[v])
	}
	for _, solid.IsAscii = range []bool{false, true} {
		var file bytes.Buffer
		if err := solid.WriteAll(&file); err != nil {
			t.Fatal(err)
		}
		m := testenv.Must(Read(t.Context(), file.Bytes()))
		if !slices.Equal(m.Points, points) || !slices.Equal(m.Nodes, nodes) {
			t.Errorf("%s gives %d points, want %d in the order that they appear", m.Format, m.NumPoints(), len(number))
		}
		if solid.IsAscii && len(cutAtFacets(file.Bytes())) < 3 {
			t.Error("the text is too short to be cut")
		}
		read.Stops(t, file.String())
	}
}

func FuzzRead(f *testing.F) { read.Fuzz(f, solids, binarySquare("solid", 2, 7)) }

// BenchmarkRead welds a sphere, beside a library that reads its facets without welding them.
func BenchmarkRead(b *testing.B) {
	m := shapes.Icosphere(6)
	solid := peer.Solid{Triangles: make([]peer.Triangle, m.NumCells())}
	for i, node := range m.Nodes {
		p := m.Points[3*node:]
		solid.Triangles[i/3].Vertices[i%3] = peer.Vec3{float32(p[0]), float32(p[1]), float32(p[2])}
	}
	for _, solid.IsAscii = range []bool{false, true} {
		var file bytes.Buffer
		if err := solid.WriteAll(&file); err != nil {
			b.Fatal(err)
		}
		b.Run(fmt.Sprint("dvb/ascii=", solid.IsAscii), func(b *testing.B) {
			for b.Loop() {
				testenv.Must(Read(b.Context(), file.Bytes()))
			}
		})
		b.Run(fmt.Sprint("hschendel/ascii=", solid.IsAscii), func(b *testing.B) {
			for b.Loop() {
				testenv.Must(peer.ReadAll(bytes.NewReader(file.Bytes())))
			}
		})
	}
}
