package gmsh

import (
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/dvb/dvb/formats/internal/readtest"
	"github.com/dvb/dvb/formats/mesh"
)

// read loads every step, and returns the last.
var read = readtest.Reader(func(ctx context.Context, data []byte) (m *mesh.Mesh, err error) {
	s, err := Read(ctx, data)
	for i := 0; err == nil && i < s.Len(); i++ {
		m, err = s.Step(i)
	}
	return m, err
})

// The samples are one square in each version. Its node tags are shuffled and sparse, its
// groups overlap, and one cell is in none. Between ‹ and › is what a binary file stores as numbers,
// each marked with its type: i for int, s for size_t and f for a real.
const (
	square = `points [0 0 0 1 0 0 1 1 0 0 1 0.5]
line [0 1]
triangle [0 1 2]
triangle [0 2 3]
ids [7 3 2000000 5] [1 2 4] entities [1 1 2]
group "inlet é" 1 1 [0]
group "a <b> & \"c\"/d" 2 1 [1]
group "surface_6" 2 6 [1]
`
	squareFields = `point field "u" 2 [1 2 NaN NaN 5 6 3 4]
cell field "k" 1 [NaN 8 9]
corner field "w" 1 [NaN NaN NaN NaN NaN 1 2 3]
`
	names = `$PhysicalNames
2
1 1 "inlet é"
2 1 "a <b> & "c"/d"
$EndPhysicalNames
`
	fields = `$NodeData
1
"u"
1
0
3
0
2
2
‹i7 f1 f2
i5 f3 f4›
$EndNodeData
$ElementData
2
"k"
"scheme"
0
4
0
1
2
0
‹i4 f9
i2 f8›
$EndElementData
$NodeData
1
"u"
1
0
3
0
2
1
‹i2000000 f5 f6›
$EndNodeData
$ElementNodeData
1
"w"
1
0
3
0
1
1
‹i4 i3 f1 f2 f3›
$EndElementNodeData
`
	body41 = names + `$Entities
‹s1 s1 s1 s0
i1 f0 f0 f0 s0
i1 f0 f0 f0 f1 f0 f0 s1 i1 s1 i1
i1 f0 f0 f0 f1 f1 f0 s2 i1 i6 s0›
$EndEntities
$Nodes
‹s2 s4 s3 s2000000
i1 i1 i1 s2
s7
s3
f0 f0 f0 f0
f1 f0 f0 f1
i2 i1 i0 s2
s2000000
s5
f1 f1 f0
f0 f1 f0.5›
$EndNodes
$Elements
‹s3 s3 s1 s4
i1 i1 i1 s1
s1 s7 s3
i2 i1 i2 s1
s2 s7 s3 s2000000
i2 i2 i2 s1
s4 s7 s2000000 s5›
$EndElements
` + fields
	body40 = names + `$Entities
‹s1 s1 s1 s0
i1 f0 f0 f0 f0 f0 f0 s0
i1 f0 f0 f0 f1 f0 f0 s1 i1 s1 i1
i1 f0 f0 f0 f1 f1 f0 s2 i1 i6 s0›
$EndEntities
$Nodes
‹s2 s4
i1 i1 i0 s2
i7 f0 f0 f0
i3 f1 f0 f0
i1 i2 i1 s2
i2000000 f1 f1 f0 f9 f9
i5 f0 f1 f0.5 f9 f9›
$EndNodes
$Elements
‹s3 s3
i1 i1 i1 s1
i1 i7 i3
i1 i2 i2 s1
i2 i7 i3 i2000000
i2 i2 i2 s1
i4 i7 i2000000 i5›
$EndElements
` + fields
	nodes2 = `$Nodes
4
‹i7 f0 f0 f0
i3 f1 f0 f0
i2000000 f1 f1 f0
i5 f0 f1 f0.5›
$EndNodes
`
	// The repeat of element 2 comes late and reversed.
	text2 = names + nodes2 + `$Elements
4
1 1 3 1 1 0 7 3
2 2 2 1 1 7 3 2000000
4 2 2 0 2 7 2000000 5
3 2 2 6 1 7 2000000 3
$EndElements
` + fields
	binary2 = names + nodes2 + `$Elements
4
‹i1 i1 i3 i1 i1 i1 i0 i7 i3
i2 i3 i2 i2 i1 i1 i7 i3 i2000000 i3 i6 i1 i7 i3 i2000000 i4 i0 i2 i7 i2000000 i5›
$EndElements
` + fields
)

var (
	numbers = regexp.MustCompile(`‹[^›]*›`)
	ascii41 = asText("4.1", body41)
	ascii22 = asText("2.2", text2)
)

func asText(version, body string) string {
	return "$MeshFormat\n" + version + " 0 8\n$EndMeshFormat\n" +
		numbers.ReplaceAllStringFunc(body, strings.NewReplacer("i", "", "s", "", "f", "", "‹", "", "›", "").Replace)
}

// asBinary stores a size_t, or in version 2 a real, in size bytes.
func asBinary(version, body string, order binary.AppendByteOrder, size int) string {
	marked := fmt.Sprintf("$MeshFormat\n%s 1 %d\n‹i1›\n$EndMeshFormat\n%s", version, size, body)
	return numbers.ReplaceAllStringFunc(marked, func(run string) string {
		var b []byte
		for word := range strings.FieldsSeq(strings.Trim(run, "‹›")) {
			switch x, _ := strconv.ParseFloat(word[1:], 64); {
			case word[0] == 'f' && size == 4 && version < "3":
				b = order.AppendUint32(b, math.Float32bits(float32(x)))
			case word[0] == 'f':
				b = order.AppendUint64(b, math.Float64bits(x))
			case word[0] == 's' && size == 8:
				b = order.AppendUint64(b, uint64(x))
			default:
				b = order.AppendUint32(b, uint32(int32(x)))
			}
		}
		return string(b)
	})
}

func textSamples() []string {
	return []string{ascii41, ascii22, asText("4", body40), asText("2", text2), asText("2.200000", text2)}
}

func binarySamples() (samples []string) {
	for _, order := range []binary.AppendByteOrder{binary.LittleEndian, binary.BigEndian} {
		for _, size := range []int{4, 8} {
			samples = append(samples, asBinary("4.1", body41, order, size), asBinary("4", body40, order, size),
				asBinary("2.2", binary2, order, size))
		}
	}
	return samples
}

const version1 = `$NOD
3
1 0 0 0
2 1 0 0
3 0 1 0
$ENDNOD
$ELM
2
1 2 5 1 3 1 2 3
2 2 6 1 3 1 2 3
$ENDELM
`

// partitioned is one of the files of a split mesh. Curve 4 is the cut, and surface 4 holds a ghost.
const partitioned = `$MeshFormat
4.1 0 8
$EndMeshFormat
$Entities
0 1 1 0
1 0 0 0 1 1 0 1 8 0
1 0 0 0 1 1 0 1 5 0
$EndEntities
$PartitionedEntities
2
1
4 2
0 1 1 0
4 2 1 2 1 2 0 0 0 1 1 0 1 5 0
3 2 1 1 2 0 0 0 1 1 0 1 5 0
$EndPartitionedEntities
$Nodes
1 4 11 14
2 3 0 4
11 12 13 14
0 0 0 1 0 0 1 1 0 0 1 0
$EndNodes
$Elements
3 3 1 9
1 4 1 1
9 11 13
2 4 2 1
2 11 13 14
2 3 2 1
1 11 12 13
$EndElements
$GhostElements
1
2 1 1 2
$EndGhostElements
`
