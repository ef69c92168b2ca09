package gmsh

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats/internal/readtest"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/testing/testenv"
)

func TestEveryVersionGivesTheSameMesh(t *testing.T) {
	for _, data := range textSamples() {
		read.GivesAsSaved(t, data, square+squareFields)
	}
	for _, data := range binarySamples() {
		read.Gives(t, data, square+squareFields)
	}
}

func TestVersion1(t *testing.T) {
	read.GivesAsSaved(t, version1, `points [0 0 0 1 0 0 0 1 0]
triangle [0 1 2]
ids [1 2 3] [1] entities [1]
group "surface_5" 2 5 [0]
group "surface_6" 2 6 [0]`)
}

func TestOtherSectionsArePassedOver(t *testing.T) {
	data := "$Comments\n$Nodes\n$EndComments\n" +
		strings.Replace(ascii22, "$Elements", "$Mine\n$Elements\n$EndMine\na remark\n$Elements", 1)
	m := read.Gives(t, data, square+squareFields)
	if !slices.Equal(m.Notes, []string{"the section $Mine is not kept", bothWaysNote}) {
		t.Errorf("the notes are %q", m.Notes)
	}
}

func TestNodesMayBeListedAgain(t *testing.T) {
	read.Gives(t, strings.Replace(ascii22, "$Elements", "$Nodes\n1\n3 1 0 0\n$EndNodes\n$Elements", 1),
		square+squareFields)
}

func TestNamesWithoutDimension(t *testing.T) {
	data := strings.NewReplacer(`1 1 "inlet é"`, `1 "edge"`, `2 1 "a <b> & "c"/d"`, `6 "face"`).Replace(ascii22)
	want := strings.NewReplacer("inlet é", "edge", `a <b> & \"c\"/d`, "edge", "surface_6", "face").Replace(square)
	read.Gives(t, data, want+squareFields)
}

func TestEqualElementsOfOneGroupStayTwo(t *testing.T) {
	data := strings.Replace(version1, "$ELM\n2\n", "$ELM\n4\n8 2 5 1 3 1 2 3\n9 2 6 1 3 1 2 3\n", 1)
	m := testenv.Must(read(t.Context(), []byte(data)))
	if !slices.Equal(m.CellIDs, []int64{8, 1}) || len(m.Groups[0].Cells) != 2 || len(m.Groups[1].Cells) != 2 {
		t.Errorf("got\n%s", readtest.Describe(m))
	}
}

func TestPartitionHasItsOwnCellsOnly(t *testing.T) {
	read.Gives(t, partitioned, `points [0 0 0 1 0 0 1 1 0 0 1 0]
line [0 2]
triangle [0 1 2]
ids [11 12 13 14] [9 1] entities [4 1]
group "curve_8" 1 8 []
group "surface_5" 2 5 [1]
cell field "gmsh_partition" 1 ints [1 2]`)
}

func TestTimeSteps(t *testing.T) {
	view := func(name string, step int, time, value float64) string {
		return fmt.Sprintf("$NodeData\n1\n%q\n1\n%v\n3\n%d\n1\n1\n1 %v\n$EndNodeData\n", name, time, step, value)
	}
	for views, want := range map[string]string{
		view("a", 0, 0, 1):   "[] a=1",
		view("a", 3, 2.5, 1): "[2.5] a=1",
		view("a", 1, 0.5, 2) + view("still", 0, 9, 7) +
			view("a", 0, 0.25, 1): "[0.25 0.5] a=1 still=7 a=2 still=7",
		view("a", 0, 1, 1) + view("a", 0, 2, 2):       "[1 2] a=1 a=2",
		view("mode", 0, 0, 1) + view("mode", 1, 0, 2): "[0 1] mode=1 mode=2",
		view("a", 0, 0, 1) + view("a", 1, 1, 2) + view("b", 0, 1, 3) +
			view("b", 1, 2, 4): "[0 1 2] a=1 b=NaN a=2 b=3 a=NaN b=4",
	} {
		s := testenv.Must(Read(t.Context(), []byte(version1+views)))
		got := fmt.Sprint(s.Times)
		for i := range s.Len() {
			for _, f := range testenv.Must(s.Step(i)).PointFields {
				got += fmt.Sprintf(" %s=%v", f.Name, f.Values[0])
			}
		}
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestFaultsAreNamedWithTheirPlace(t *testing.T) {
	read.Refuses(t, ascii41, map[string]string{
		"4 7 2000000 5|4 7 2000000 6": "in $Elements, line 35: element 4 names node 6, " +
			"which the file does not list",
		"0 1 0.5|0 1 inf":                  "in $Nodes, line 26: node 5 has the coordinate +Inf",
		"0 1 0.5|0 1 0,5":                  `line 26: expected a number, found "0,5"`,
		"2 4 3 2000000|2 4000000000 3 9":   "line 16: 4000000000 nodes are past the limit",
		"2 2 2 1\n|2 2 2 -1\n":             "the number of elements is -1",
		"2 2 2 1\n|2 2 999 1\n":            "the element type 999",
		"2000000\n5|2000000\n3":            "node 3 is listed twice",
		"$EndNodes|9\n$EndNodes":           `expected $EndNodes, found "9"`,
		"4 9\n|40 9\n":                     `the field "k" has a value for element 40`,
		"4 7 2000000 5|2 7 2000000 5":      "two elements have the number 2",
		"3\n0\n2\n2\n|3\n0\n99999999\n2\n": "99999999 components are past the limit",
		"4.1 0 8|4.1 1 3":                  "the data size 3",
	})
	read.Refuses(t, ascii22, map[string]string{
		"0 2 7 2000000 5|0 2 7 2000000 6": "line 20: element 4 names node 6",
		"1 1 3 1|1 1 3000000000 1":        "3000000000 tags cannot fit",
	})
	read.Refuses(t, binarySamples()[3],
		map[string]string{"\x01\x00\x00\x00|\x02\x00\x00\x00": "byte 24: the byte-order mark"})
	if _, err := read(t.Context(), []byte(asText("3", text2))); !errors.Is(err, errors.ErrUnsupported) {
		t.Errorf("version 3 gives %v", err)
	}
}

func TestTruncation(t *testing.T) {
	for _, data := range slices.Concat(textSamples()[:3], binarySamples()[:6], []string{version1, partitioned}) {
		// Fields are optional, so a file may end after any section from the elements on.
		read.Truncated(t, data, func(left string, m *mesh.Mesh) bool {
			left = strings.TrimSpace(left)
			return strings.HasPrefix(readtest.Describe(m), square) &&
				(strings.HasSuffix(left, "$EndElements") || strings.HasSuffix(left, "Data"))
		})
	}
}

// chain returns a line of n cells with shuffled node tags, as the body of a 4.1 file, and its description.
func chain(n int, stride int64) (body, want string) {
	m := &mesh.Mesh{Entities: slices.Repeat([]int32{1}, n)}
	var tags, points, elements strings.Builder
	for i, tag := range rand.New(rand.NewPCG(1, 1)).Perm(n + 1) {
		m.PointIDs, m.Points = append(m.PointIDs, 1+stride*int64(tag)), append(m.Points, float64(i)/7, 0, 0)
		fmt.Fprintf(&tags, "s%d\n", m.PointIDs[i])
		fmt.Fprintf(&points, "f%v f0 f0\n", m.Points[3*i])
		if i > 0 {
			m.AddCell(mesh.Line, int32(i-1), int32(i))
			m.CellIDs = append(m.CellIDs, int64(i))
			fmt.Fprintf(&elements, "s%d s%d s%d\n", i, m.PointIDs[i-1], m.PointIDs[i])
		}
	}
	return fmt.Sprintf("$Nodes\n‹s1 s%d s1 s1\ni1 i1 i0 s%[1]d\n%s%s›\n$EndNodes\n"+
		"$Elements\n‹s1 s%d s1 s1\ni1 i1 i1 s%[4]d\n%s›\n$EndElements\n",
		n+1, &tags, &points, n, &elements), readtest.Describe(m)
}

func TestLargeBlocksAreReadInPieces(t *testing.T) {
	for _, stride := range []int64{1, 1 << 36} {
		body, want := chain(12000, stride)
		data := asText("4.1", body)
		read.Gives(t, data, want)
		read.Gives(t, asBinary("4.1", body, binary.LittleEndian, 8), want)
		// A record need not have a line of its own.
		read.Gives(t, strings.NewReplacer("\n11000 ", "\n\n11000\n", "\n11500 ", " 11500 ").Replace(data), want)
		read.Refuses(t, data, map[string]string{"\n11000 |\n11000 -": "line 35013: element 11000 names node -"})
		read.Stops(t, data)
	}
}

func FuzzRead(f *testing.F) {
	read.Fuzz(f, slices.Concat(textSamples()[:3], binarySamples()[:6], []string{version1, partitioned})...)
}
