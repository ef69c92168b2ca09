package gmsh

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/internal/testing/testenv"
)

// periodicSamples returns one interval in each layout, with a link that has a transformation and one that has none.
func periodicSamples() []string {
	const shift = "1 0 0 2 0 1 0 0 0 0 1 0 0 0 0 1"
	matrix := [16]float64{0: 1, 3: 2, 5: 1, 10: 1, 15: 1}
	pack := func(values ...any) string {
		var b bytes.Buffer
		for _, v := range values {
			testenv.Must(0, binary.Write(&b, binary.BigEndian, v))
		}
		return b.String()
	}
	file := func(format, nodes, elements, links string) string {
		return fmt.Sprintf("$MeshFormat\n%s\n$EndMeshFormat\n$Nodes\n%s\n$EndNodes\n$Elements\n%s\n$EndElements\n"+
			"$Periodic\n%s\n$EndPeriodic\n", format, nodes, elements, links)
	}
	type i = []int32
	type s = []int64
	one, here, there := pack(i{1}), [3]float64{}, [3]float64{2}
	old := "2\n0 4 3\nAffine " + shift + "\n1\n9 7\n0 6 5\n1\n7 9"
	return []string{
		file("2.2 0 8", "2\n7 0 0 0\n9 2 0 0", "1\n1 1 0 7 9", old),
		file("4 0 8", "1 2\n1 1 0 2\n7 0 0 0\n9 2 0 0", "1 1\n1 1 1 1\n1 7 9", old),
		file("4.1 0 8", "1 2 7 9\n1 1 0 2\n7\n9\n0 0 0\n2 0 0", "1 1 1 1\n1 1 1 1\n1 7 9",
			"2\n0 4 3\n16 "+shift+"\n1\n9 7\n0 6 5\n0\n1\n7 9"),
		file("2.2 1 8\n"+one, "2\n"+pack(i{7}, here, i{9}, there), "1\n"+pack(i{1, 1, 0, 1, 7, 9}), old),
		file("4 1 8\n"+one, pack(s{1, 2}, i{1, 1, 0}, s{2}, i{7}, here, i{9}, there),
			pack(s{1, 1}, i{1, 1, 1}, s{1}, i{1, 7, 9}),
			pack(i{2, 0, 4, 3}, s{-1}, matrix, s{1}, i{9, 7, 0, 6, 5}, s{1}, i{7, 9})),
		file("4.1 1 8\n"+one, pack(s{1, 2, 7, 9}, i{1, 1, 0}, s{2, 7, 9}, here, there),
			pack(s{1, 1, 1, 1}, i{1, 1, 1}, s{1, 1, 7, 9}),
			pack(s{2}, i{0, 4, 3}, s{16}, matrix, s{1, 9, 7}, i{0, 6, 5}, s{0, 1, 7, 9})),
	}
}

func TestPeriodicLinksInEveryLayout(t *testing.T) {
	const want = "[{[1 0] [1 0 0 2 0 1 0 0 0 0 1 0 0 0 0 1] 0 4 3} {[0 1] [] 0 6 5}]"
	for i, data := range periodicSamples() {
		m, err := read(t.Context(), []byte(data))
		if err != nil {
			t.Errorf("sample %d: %v", i, err)
		} else if fmt.Sprint(m.Periodic) != want {
			t.Errorf("sample %d has the links %v", i, m.Periodic)
		}
	}
}

func TestPairsOfUnlistedNodesAreLeftOut(t *testing.T) {
	m := testenv.Must(read(t.Context(), []byte(strings.Replace(periodicSamples()[0], "1\n9 7", "1\n9 8", 1))))
	const note = "periodic pairs of nodes that the file does not list are left out: 1"
	if len(m.Periodic) != 1 || !slices.Contains(m.Notes, note) {
		t.Errorf("the links are %v, and the notes %q", m.Periodic, m.Notes)
	}
}

func TestBadPeriodicLinks(t *testing.T) {
	read.Refuses(t, periodicSamples()[2], map[string]string{
		"16 1 0 0 2|12 1 0 0 2":         "12 numbers",
		"16 1 0 0 2|16 1 0 0 nan":       "not finite",
		"0 4 3|5 4 3":                   "dimension 5",
		"\n1\n9 7|\n999999\n9 7":        "periodic nodes",
		"$Periodic\n2|$Periodic\n-2":    "periodic links",
		"7 9\n$EndPeriodic|7\n$EndPeri": "in $Periodic",
	})
}

func FuzzPeriodic(f *testing.F) { read.Fuzz(f, periodicSamples()...) }
