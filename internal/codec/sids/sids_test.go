package sids

import (
	"slices"
	"testing"

	"github.com/dvb/dvb/formats/mesh"
)

func TestEveryLayoutIsAPermutation(t *testing.T) {
	for number := range elements {
		l, _ := Of(number)
		for k, place := range slices.Sorted(slices.Values(l.To)) {
			if place != k {
				t.Fatalf("type %d, a %v, has the order %v", number, l.Type, l.To)
			}
		}
		if l.Nodes == l.Type.NumNodes() && Number(l.Type) != number {
			t.Errorf("a %v has the number %d, not %d", l.Type, Number(l.Type), number)
		}
	}
}

// The standard's figure of HEXA_27 has the centers of the faces z = 0, y = 0, x = 1, y = 1, x = 0 and z = 1.
func TestCentersOfAHexahedron(t *testing.T) {
	want := [][3]float64{{.5, .5, 0}, {.5, 0, .5}, {1, .5, .5}, {.5, 1, .5}, {0, .5, .5}, {.5, .5, 1}, {.5, .5, .5}}
	if got := places(mesh.Hexahedron, 2)[20:]; !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}
