package shapes

import (
	"math"
	"slices"
	"testing"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/testing/random"
)

func TestPointsAreDistinct(t *testing.T) {
	for name, m := range map[string]*mesh.Mesh{
		"circle": Circle(3), "disc": Disc(3), "annulus": Annulus(1, 2, 2, 5), "torus": Torus(4, 6),
		"moebius": Moebius(5, 2),
		"klein":   Klein(8, 9), "sphere": Icosphere(2), "plane 0": ProjectivePlane(0), "plane 3": ProjectivePlane(3),
		"genus": Genus(2, 2), "3-torus": ThreeTorus(3),
	} {
		if err := m.Validate(); err != nil {
			t.Errorf("%s: %v", name, err)
		}
		for i := range int32(m.NumPoints()) {
			for j := range i {
				if d := between(m, i, j); dot(d, d) < 1e-8 {
					t.Errorf("%s: points %d and %d coincide", name, i, j)
				}
			}
		}
	}
}

func between(m *mesh.Mesh, from, to int32) [3]float64 {
	p, q := point(m, from), point(m, to)
	return [3]float64{q[0] - p[0], q[1] - p[1], q[2] - p[2]}
}

// volume returns the signed volume of tetrahedra, or of the cones over triangles from (0, 0, −3).
// The cone over a plane shape has the volume of its area.
func volume(m *mesh.Mesh) (sum float64) {
	for c := range m.Types {
		cell := m.Cell(c)
		third := point(m, cell[0])
		third[2] += 3
		if len(cell) == 4 {
			third = between(m, cell[0], cell[3])
		}
		sum += dot(cross(between(m, cell[0], cell[1]), between(m, cell[0], cell[2])), third) / 6
	}
	return sum
}

func TestSignedVolumes(t *testing.T) {
	for _, c := range []struct {
		name      string
		m         *mesh.Mesh
		want, tol float64
	}{
		{"plate", Plate(3, 2), 1, 1e-14},
		{"disc", Disc(4), 12 * math.Sin(math.Pi/12), 1e-14},
		{"annulus", Annulus(1, 2, 2, 4), 6, 1e-14},
		{"cube", Cube(), 1, 1e-14},
		{"genus", Genus(3, 2), 18, 1e-12},
		{"box", Box(2, 3, 4), 1, 1e-14},
		{"renumbered", Renumber(random.New(1), Box(2, 3, 4)), 1, 1e-14},
		{"sphere", Icosphere(4), 4 * math.Pi / 3, 0.01},
		{"torus", Torus(100, 100), 4 * math.Pi * math.Pi, 0.1},
	} {
		if got := volume(c.m); math.Abs(got-c.want) > c.tol {
			t.Errorf("%s: volume %v, want %v", c.name, got, c.want)
		}
	}
}

func TestMixWindingReversesSomeCells(t *testing.T) {
	m := Plate(10, 10)
	if got := volume(MixWinding(random.New(1), m)); math.Abs(got) > 0.3 {
		t.Errorf("signed area %v, want about 0", got)
	}
	if !slices.Equal(m.Nodes, Plate(10, 10).Nodes) {
		t.Error("the original changed")
	}
}
