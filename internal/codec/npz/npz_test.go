package npz_test

import (
	"bytes"
	"reflect"
	"testing"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/npz"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
)

func written(m *mesh.Mesh) []byte {
	var out bytes.Buffer
	testenv.Must(npz.Write(&out, m))
	return out.Bytes()
}

// mixed has two triangles with a polyhedron and a polygon between them.
func mixed() *mesh.Mesh {
	m := &mesh.Mesh{Points: []float64{0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1}, CellIDs: []int64{10, 20, 30, 40}}
	m.AddCell(mesh.Triangle, 0, 1, 2)
	new(mesh.FaceStore).AddPolyhedron(m, mesh.Tetra.Faces())
	m.AddCell(mesh.Polygon, 1, 2, 3)
	m.AddCell(mesh.Triangle, 0, 1, 3)
	m.CellFields = []mesh.Field{{Name: "a/b", Components: 1, Ints: []int64{1, 2, 3, 4}}}
	m.Groups = []mesh.Group{{Name: "some", Dimension: 2, Cells: []int32{2, 3}}, {Name: "tip", Points: []int32{3}}}
	return m
}

func TestCellsOfATypeComeTogetherWithTheirData(t *testing.T) {
	data := written(mixed())
	m := testenv.Must(npz.Read(data))
	got := []any{m.CellIDs, m.CellFields[0].Ints, m.Groups[0].Cells, m.Groups[1].Points, m.Cell(1), m.Faces[2]}
	want := []any{
		[]int64{10, 40, 20, 30}, []int64{1, 4, 2, 3}, []int32{1, 3}, []int32{3}, []int32{0, 1, 3}, mesh.Tetra.Faces(),
	}
	if !npz.Detect(data) || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestEveryTypeKeepsItsNodes(t *testing.T) {
	for _, kind := range shapes.CellTypes() {
		m := &mesh.Mesh{Points: kind.ReferenceNodes()}
		nodes := make([]int32, m.NumPoints())
		for i := range nodes {
			nodes[i] = int32(i)
		}
		m.AddCell(kind, nodes...)
		back := testenv.Must(npz.Read(written(m)))
		if back.Types[0].String() != kind.String() || !reflect.DeepEqual(back.Nodes, nodes) {
			t.Errorf("%v comes back as %v with the nodes %v", kind, back.Types[0], back.Nodes)
		}
	}
}

func TestEveryDamagedByteIsAnErrorOrHarmless(t *testing.T) {
	data := written(mixed())
	want := testenv.Must(npz.Read(data))
	for i := 0; i < len(data); i += 3 {
		data[i] ^= 0x41
		if m, err := npz.Read(data); err == nil && !reflect.DeepEqual(m.Nodes, want.Nodes) {
			t.Errorf("byte %d changes the cells to %v", i, m.Nodes)
		}
		data[i] ^= 0x41
	}
}

func FuzzRead(f *testing.F) {
	f.Add(written(mixed()))
	f.Fuzz(func(t *testing.T, data []byte) {
		if m, err := npz.Read(data); err == nil && m.Validate() != nil {
			t.Error(m.Validate())
		}
	})
}
