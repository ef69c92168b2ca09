package mesh

import (
	"reflect"
	"slices"
	"testing"
)

func TestFaceStoreKeepsCellsApart(t *testing.T) {
	var store FaceStore
	var cells [][][]int32
	for range 20 {
		cells = append(cells, store.Copy(Tetra.Faces(), []int32{10, 11, 12, 13}))
	}
	for _, faces := range cells {
		_, _ = append(faces, nil), append(faces[0], -1)
	}
	want := [][]int32{{10, 12, 11}, {10, 11, 13}, {10, 13, 12}, {13, 11, 12}}
	for c, faces := range cells {
		if !reflect.DeepEqual(faces, want) {
			t.Fatalf("cell %d has the faces %v", c, faces)
		}
	}
}

func TestPolyhedraCostFewAllocations(t *testing.T) {
	const cells = 20_000
	var m *Mesh
	allocations := testing.AllocsPerRun(1, func() {
		var store FaceStore
		m = &Mesh{Points: make([]float64, 3*5)}
		for range cells {
			store.AddPolyhedron(m, Pyramid.Faces())
		}
	})
	if allocations > cells/50 {
		t.Errorf("%d polyhedra took %v allocations", cells, allocations)
	}
	if err := m.Validate(); err != nil || !slices.Equal(m.Cell(cells-1), []int32{0, 1, 2, 3, 4}) {
		t.Errorf("the last cell has the nodes %v, and the error is %v", m.Cell(cells-1), err)
	}
}
