package gmsh

import (
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats/internal/readtest"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/msh"
	"github.com/dvb/dvb/internal/testing/testenv"
)

func fault(t *testing.T, name string) *mesh.Mesh {
	t.Helper()
	m, err := read(t.Context(), testenv.Must(os.ReadFile(testenv.Fixture(t, "faults/"+name))))
	if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	return m
}

func wantNote(t *testing.T, m *mesh.Mesh, text string) {
	t.Helper()
	if !slices.ContainsFunc(m.Notes, func(note string) bool { return strings.Contains(note, text) }) {
		t.Errorf("the notes are %q, want %q", m.Notes, text)
	}
}

func TestAppendedViewsShareOneMesh(t *testing.T) {
	for _, name := range []string{"appended-node-view.msh", "appended-cell-view.msh"} {
		m := fault(t, name)
		fields := slices.Concat(m.PointFields, m.CellFields)
		tetrahedra := len(slices.DeleteFunc(slices.Clone(m.Types), func(t mesh.CellType) bool {
			return t != mesh.Tetra
		}))
		if tetrahedra != 24 || m.NumPoints() != 14 || len(fields) != 2 ||
			fields[0].Name != "a" || fields[1].Name != "b" {
			t.Errorf("%s gives\n%s", name, readtest.Describe(m))
		}
	}
	for _, data := range slices.Concat(textSamples(), binarySamples()) {
		bare, _, _ := strings.Cut(data, "$NodeData")
		read.Gives(t, bare+data+bare, square+squareFields)
	}
	bare, _, _ := strings.Cut(ascii41, "$NodeData")
	read.Gives(t, strings.Repeat(bare, 2*maxSections), square)
}

func TestPeriodicLinksThatAreListedAgainCountOnce(t *testing.T) {
	data := ascii22 + "$Periodic\n1\n0 1 2\n1\n7 3\n$EndPeriodic\n"
	m := testenv.Must(read(t.Context(), []byte(data+data)))
	if len(m.Periodic) != 1 {
		t.Errorf("the links are %v", m.Periodic)
	}
}

func TestALaterSectionMayAddElements(t *testing.T) {
	const more = "$ELM\n3\n7 1 8 1 2 2 3\n1 2 9 1 3 1 2 3\n8 1 8 1 2 3 1\n$ENDELM\n"
	read.Gives(t, version1+more, `points [0 0 0 1 0 0 0 1 0]
triangle [0 1 2]
line [1 2]
line [2 0]
ids [1 2 3] [1 7 8] entities [1 1 1]
group "curve_8" 1 8 [1 2]
group "surface_5" 2 5 [0]
group "surface_6" 2 6 [0]
group "surface_9" 2 9 [0]`)
}

// nodeView is a section with one value at each of the given nodes.
func nodeView(name string, step, partition int, value float64, nodes ...int) string {
	section := fmt.Sprintf("$NodeData\n1\n%q\n1\n%d\n4\n%[2]d\n1\n%d\n%d\n", name, step, len(nodes), partition)
	for _, node := range nodes {
		section += fmt.Sprintln(node, value)
	}
	return section + "$EndNodeData\n"
}

func TestViewsOfOneNameAreAllKept(t *testing.T) {
	m := fault(t, "two-views-one-name.msh")
	wantNote(t, m, `read as "u_2"`)
	got := readtest.Describe(m)
	if !strings.HasSuffix(got, "\"u\" 1 [1 1 1 1 1]\npoint field \"u_2\" 1 [2 2 2 2 2]\n") {
		t.Errorf("got\n%s", got)
	}
	u := func(step, partition int, value float64, nodes ...int) string {
		return nodeView("u", step, partition, value, nodes...)
	}
	for _, c := range [][2]string{
		{u(0, 0, 1, 1) + u(0, 0, 1, 1), "u[1 NaN NaN]u_2[1 NaN NaN]"},
		{u(0, 0, 1, 1, 2) + u(0, 0, 1, 2, 3), "u[1 1 1]"},
		{u(0, 0, 1, 1, 2) + u(0, 0, 2, 2, 3), "u[1 1 NaN]u_2[NaN 2 2]"},
		{u(0, 1, 1, 1, 2) + u(0, 2, 2, 2, 3), "u[1 2 2]"},
		{u(0, 0, 1, 1) + u(1, 0, 2, 1) + u(0, 0, 3, 1) + u(1, 0, 4, 1), "u[2 NaN NaN]u_2[4 NaN NaN]"},
		{u(0, 0, 1, 1) + u(0, 0, 2, 1) + nodeView("u_2", 0, 0, 3, 1), "u[1 NaN NaN]u_3[2 NaN NaN]u_2[3 NaN NaN]"},
	} {
		got := ""
		for _, f := range testenv.Must(read(t.Context(), []byte(version1+c[0]))).PointFields {
			got += fmt.Sprint(f.Name, f.Values)
		}
		if got != c[1] {
			t.Errorf("got %s, want %s", got, c[1])
		}
	}
}

func TestNegativeTagReversesCellsWithTheirCornerValues(t *testing.T) {
	body := strings.NewReplacer("s1 i1 s1 i1", "s1 i-1 s1 i1", "s2 i1 i6",
		"s2 i-1 i6", "‹i4 i3", "‹i2 i3").Replace(body41)
	want := strings.NewReplacer("line [0 1]", "line [1 0]", "triangle [0 1 2]", "triangle [0 2 1]",
		"NaN NaN NaN 1 2 3]", "1 3 2 NaN NaN NaN]").Replace(square + squareFields)
	for _, data := range []string{asText("4.1", body), asBinary("4.1", body, binary.BigEndian, 8)} {
		wantNote(t, read.Gives(t, data, want), "reversed in one of their groups")
		bare, _, _ := strings.Cut(data, "$NodeData")
		read.Gives(t, bare+data, want)
	}
	wantNote(t, read.Gives(t, ascii22, square+squareFields), "reversed in one of their groups")
}

func TestMirrorExchangesNodesInPairs(t *testing.T) {
	for number := range int64(256) {
		cell, ok := msh.Type(number)
		if !ok {
			continue
		}
		order := mirror(cell)
		for i, j := range order {
			if j < 0 || order[j] != i {
				t.Fatalf("%v has the mirror %v", cell, order)
			}
		}
	}
}

func TestPlainSlipsAreReadWithANote(t *testing.T) {
	m := fault(t, "name-without-space.msh")
	if len(m.Groups) != 2 || m.Groups[0].Name != "bottom" || m.Groups[1].Name != "body" {
		t.Errorf("the groups are %v", m.Groups)
	}
	m = fault(t, "overstated-count.msh")
	wantNote(t, m, "2 fewer nodes")
	if m.NumPoints() != 4 || m.NumCells() != 2 {
		t.Errorf("got\n%s", readtest.Describe(m))
	}
	m = fault(t, "surplus-node.msh")
	wantNote(t, m, "the last 1, from line 9")
	if !slices.Equal(m.Points, []float64{0, 0, 0, 1, 0, 0, 0, 1, 0}) {
		t.Errorf("the points are %v", m.Points)
	}
	for _, c := range [][4]string{
		{ascii41, "\n3 3 1 4\n", "\n3 3000 1 4\n", "2997 fewer elements"},
		{ascii41, "\n2 4 3 ", "\n2 1 3 ", "3 more nodes"},
		{ascii41, "$EndElements", "9 7 3 5\n$EndElements", "more elements"},
		{ascii22, "$EndElements", "9 2 2 0 2 7 3 5\n$EndElements", "more elements"},
		{ascii22, "$EndNodeData", "3 8 8\n\n3 9 9\n$EndNodeData", "the last 2"},
		{ascii22, "$EndElementData", "1 8\n$EndElementData", "more values"},
		{ascii22, "$EndElementNodeData", "2 3 1 1 1\n$EndElementNodeData", "more values"},
	} {
		wantNote(t, read.Gives(t, strings.Replace(c[0], c[1], c[2], 1), square+squareFields), c[3])
	}
	// A wrong number of components leaves numbers over too, but then every value would be wrong.
	read.Refuses(t, version1+nodeView("u", 0, 0, 1, 1, 2),
		map[string]string{"1 1\n2 1\n|1 1 2 1\n2 1 1 1\n": "expected $EndNodeData"})
}

func TestSparseViewsCannotFillMemory(t *testing.T) {
	body, _ := chain(200, 1)
	wide := "$NodeData\n1\n\"u\"\n0\n3\n0\n65536\n0\n$EndNodeData\n"
	_, err := Read(t.Context(), []byte(asText("4.1", body)+wide))
	if !errors.Is(err, errors.ErrUnsupported) || !strings.Contains(err.Error(), "13172736 field values") {
		t.Errorf("got %v", err)
	}
}

func TestStepsAreLimited(t *testing.T) {
	data := version1 + nodeView("u", 0, 0, 1, 1) + nodeView("u", 1, 0, 1, 1) + nodeView("u", 2, 0, 1, 1)
	r := newReader(t.Context(), []byte(data))
	r.maxSteps = 2
	if _, err := r.read(); err == nil || !strings.Contains(err.Error(), "3 time steps are past the limit") {
		t.Errorf("got %v", err)
	}
}
