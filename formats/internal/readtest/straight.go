package readtest

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats/mesh"
)

// Means returns points of a reference cell, each given as the corners that it is the mean of, as in "0 1 01".
// A test lists them in the order of a format's manual.
func Means(shape mesh.CellType, nodes string) (points [][3]float64) {
	corners := shape.ReferenceNodes()
	for among := range strings.FieldsSeq(nodes) {
		var sum [3]float64
		for k := range sum {
			for _, corner := range among {
				sum[k] += corners[3*int(corner-'0')+k]
			}
			sum[k] /= float64(len(among))
		}
		points = append(points, sum)
	}
	return points
}

// GivesReference checks that data is read, without a note, as one cell whose n nodes lie as in the reference cell.
func (read Reader) GivesReference(t *testing.T, data string, shape mesh.CellType, n int) {
	t.Helper()
	m, err := read(t.Context(), []byte(data))
	if err != nil || m.NumCells() != 1 || m.Types[0].Linear() != shape || len(m.Nodes) != n || m.Notes != nil {
		t.Fatalf("got %+v and %v for a %v of %d nodes", m, err, shape, n)
	}
	want := slices.Collect(slices.Chunk(m.Types[0].ReferenceNodes(), 3))
	for k, node := range m.Nodes {
		got := m.Points[3*node:][:3]
		if fmt.Sprintf("%.6f", got) != fmt.Sprintf("%.6f", want[k]) {
			t.Errorf("node %d of the %v is at %v, want %v", k, m.Types[0], got, want[k])
		}
	}
}

// Says checks that the notes of m have each of the texts.
func Says(t *testing.T, m *mesh.Mesh, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if !strings.Contains(strings.Join(m.Notes, "\n"), text) {
			t.Errorf("the notes %q lack %q", m.Notes, text)
		}
	}
}
