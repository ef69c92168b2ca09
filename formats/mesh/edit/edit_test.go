package edit

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats/mesh"
)

func wantEqual[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func wantNote(t *testing.T, m *mesh.Mesh, part string) {
	t.Helper()
	if !slices.ContainsFunc(m.Notes, func(note string) bool { return strings.Contains(note, part) }) {
		t.Errorf("got the notes %q, want one with %q", m.Notes, part)
	}
}

// chain is three lines along x, with one of everything that a mesh holds.
func chain() *mesh.Mesh {
	m := &mesh.Mesh{
		Points: []float64{0, 0, 0, 1, 0, 0, 2, 0, 0, 3, 0, 0}, PointIDs: []int64{10, 11, 12, 13},
		CellIDs: []int64{5, 6, 7}, Entities: []int32{1, 1, 2}, ElementTypes: map[int32]string{2: "T3D2"},
		Groups: []mesh.Group{
			{Name: "first", Dimension: 1, Tag: 1, Cells: []int32{0}}, {Name: "ends", Tag: 2, Points: []int32{0, 3}},
		},
		Periodic:     []mesh.Link{{Pairs: []int32{3, 0}}},
		PointFields:  []mesh.Field{{Name: "p", Components: 1, Values: []float64{0, 1, 2, 3}}},
		CellFields:   []mesh.Field{{Name: "c", Components: 1, Ints: []int64{0, 1, 2}}},
		CornerFields: []mesh.Field{{Name: "k", Components: 1, Values: []float64{0, 1, 2, 3, 4, 5}}},
	}
	for c := range int32(3) {
		m.AddCell(mesh.Line, c, c+1)
	}
	return m
}

func TestSubsetCarriesWhatItsCellsHave(t *testing.T) {
	m := chain()
	part, points := Subset(m, []int32{2})
	wantEqual(t, "points", points, []int32{2, 3})
	wantEqual(t, "nodes", part.Nodes, []int32{0, 1})
	wantEqual(t, "ids", slices.Concat(part.PointIDs, part.CellIDs), []int64{12, 13, 7})
	wantEqual(t, "element type", part.ElementTypes[part.Entities[0]], "T3D2")
	wantEqual(t, "groups", part.Groups, []mesh.Group{{Name: "ends", Tag: 2, Points: []int32{1}}})
	wantEqual(t, "point field", part.PointFields[0].Values, []float64{2, 3})
	wantEqual(t, "corner field", part.CornerFields[0].Values, []float64{4, 5})
	wantEqual(t, "links", len(part.Periodic), 0)
	wantEqual(t, "the source", m, chain())
}

func TestPruneLeavesAWholeMeshAsItIs(t *testing.T) {
	if m := chain(); Prune(m) != m {
		t.Error("got a copy")
	}
}
