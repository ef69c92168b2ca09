package fit

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/testing/testenv"
)

func TestCellsCarryWhatTheyHad(t *testing.T) {
	m := &mesh.Mesh{
		Points:       []float64{0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0, 0.5, 0, 0},
		CellIDs:      []int64{7, 8, 9},
		Groups:       []mesh.Group{{Name: "tip", Cells: []int32{0}}, {Name: "face", Dimension: 2, Cells: []int32{2}}},
		CornerFields: []mesh.Field{{Name: "k", Components: 1, Ints: []int64{0, 1, 2, 3, 4, 5, 6, 7}}},
	}
	line3, _ := mesh.TypeOf(mesh.Line, 2, 3)
	m.AddCell(mesh.Vertex, 3)
	m.AddCell(line3, 0, 1, 4)
	m.AddCell(mesh.Polygon, 0, 1, 2, 3)
	notes := &Notes{Format: "F"}
	out := testenv.Must(Cells(notes, m, func(t mesh.CellType) bool { return t == mesh.Line || t == mesh.Triangle }))
	got := fmt.Sprintf("%v %v %v %v %v %v",
		out.Validate(), out.Types, out.Nodes, out.CellIDs, out.Groups, out.CornerFields[0].Ints)
	want := "<nil> [line triangle triangle] [0 1 2 3 0 0 1 2] [8 9 9] [{tip 0 0 [] [3]} {face 2 0 [1 2] []}] " +
		"[1 2 6 7 4 4 5 6]"
	if got != want || len(notes.List) != 3 {
		t.Errorf("got %s with the notes %q\nwant %s", got, notes.List, want)
	}
	if _, err := Cells(notes, m, func(t mesh.CellType) bool { return t == mesh.Tetra }); err == nil {
		t.Error("a mesh with no cell left is accepted")
	}
}

func TestAQuarticCellKeepsItsMidNodes(t *testing.T) {
	quartic, _ := mesh.TypeOf(mesh.Triangle, 4, 15)
	r := remedyFor(new(Notes), quartic, func(t mesh.CellType) bool { return t.Order() <= 3 && t.NumNodes() != 7 })
	if !slices.Equal(r.nodes, []int32{0, 1, 2, 4, 7, 10}) {
		t.Errorf("it becomes a %v of the nodes %v", r.cell, r.nodes)
	}
}

func TestNumbersAreKeptWherePossible(t *testing.T) {
	notes := new(Notes)
	got := fmt.Sprint(IDs(notes, "point", []int64{9, 4}, 2, 9), IDs(notes, "point", nil, 2, 9), len(notes.List),
		IDs(notes, "point", []int64{4, 4}, 2, 9), IDs(notes, "point", []int64{0, 4}, 2, 9),
		IDs(notes, "point", []int64{10, 4}, 2, 9), Tags([]int{0, 1, 1, 50, 3}, 9))
	const want = "[9 4] [1 2] 0 [1 2] [1 2] [1 2] [2 1 4 5 3]"
	if got != want || len(notes.List) != 3 {
		t.Errorf("got %s and %q, want %s", got, notes.List, want)
	}
}

func TestPartsAreTheDistinctMemberships(t *testing.T) {
	const count = 200
	random := rand.New(rand.NewPCG(1, 2))
	sets, memberships := make([][]int32, 5), make([][]int, count)
	for s := range sets {
		for item := range count {
			if random.IntN(3) == 0 {
				sets[s] = append(sets[s], int32(item))
				memberships[item] = append(memberships[item], s)
			}
		}
	}
	partOf, parts := Partition(count, sets)
	distinct := map[string]bool{"[]": true}
	for item, want := range memberships {
		distinct[fmt.Sprint(want)] = true
		if !slices.Equal(parts[partOf[item]], want) {
			t.Fatalf("item %d is in %v, want %v", item, parts[partOf[item]], want)
		}
	}
	if len(parts) != len(distinct) {
		t.Errorf("%d parts, want %d", len(parts), len(distinct))
	}
}
