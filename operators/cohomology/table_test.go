package cohomology_test

import (
	"math"
	"testing"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/operators/cohomology"
)

// known checks dimensions from the literature, also after renumbering and a
// gauge, and with transports that are flat only to the default tolerance.
func known[T bundle.Number](
	t *testing.T, name string, m *mesh.Mesh, build builder[T], options cohomology.Options, want ...int,
) {
	t.Run(name, func(t *testing.T) {
		expectSure(t, build(triangulate(m)), options, want...)
		for seed := range uint64(3) {
			rng := random.New(seed)
			e := build(triangulate(shapes.MixWinding(rng, shapes.Renumber(rng, m))))
			expectSure(t, gauged(rng, perturbed(rng, e, 1e-9)), options, want...)
			e = gauged(rng, e)
			checkBasis(t, rng, e, expectSure(t, e, options, want...), options)
		}
	})
}

func TestSurfaces(t *testing.T) {
	for g := range 4 {
		for _, r := range []int{1, 3} {
			known(t, "genus, trivial", shapes.Genus(g, 1), trivial(r), absolute, r, 2*g*r, r)
		}
		if g > 0 {
			known(t, "genus, unitary line", shapes.Genus(g, 1), potential(around(1.5, 1.5), 0.7i), absolute, 0, 2*g-2,
				0)
		}
	}
	annulus := shapes.Annulus(1, 2, 2, 9)
	known(t, "annulus, no flux", annulus, potential(around(0, 0), 0i), absolute, 1, 1, 0)
	known(t, "annulus, whole flux", annulus, potential(around(0, 0), -4i*math.Pi), absolute, 1, 1, 0)
	known(t, "annulus, other flux", annulus, potential(around(0, 0), -1i), absolute, 0, 0, 0)
	known(t, "annulus, relative", annulus, trivial(2), relative, 0, 2, 2)
	known(t, "circle, shear", shapes.Circle(7), potential(around(0, 0), 0.0, 1, 0, 0), absolute, 1, 1)
	known(t, "torus, shear", shapes.Torus(5, 4), potential(around(0, 0), 0.0, 1, 0, 0), absolute, 1, 2, 1)
	known(t, "projective plane", shapes.ProjectivePlane(1), trivial(1), absolute, 1, 0, 0)
	known(t, "projective plane, orientation", shapes.ProjectivePlane(1), orientation, absolute, 0, 0, 1)
	known(t, "Klein bottle", shapes.Klein(6, 5), trivial(1), absolute, 1, 1, 0)
	known(t, "Klein bottle, orientation", shapes.Klein(6, 5), orientation, absolute, 0, 1, 1)
	known(t, "Möbius strip", shapes.Moebius(7, 3), trivial(1), absolute, 1, 1, 0)
	known(t, "Möbius strip, orientation", shapes.Moebius(7, 3), orientation, absolute, 0, 0, 0)
	known(t, "Möbius strip, orientation, relative", shapes.Moebius(7, 3), orientation, relative, 0, 1, 1)
}

// drilled is a block with a vertical hole through (0.3, 0.5), and one cavity.
func drilled() *mesh.Mesh {
	return shapes.Voxels(5, 3, 3, func(i, j, k int) bool { return j != 1 || i != 1 && (i != 3 || k != 1) })
}

func TestSolids(t *testing.T) {
	known(t, "box", shapes.Box(2, 2, 2), trivial(2), absolute, 2, 0, 0, 0)
	known(t, "box, relative", shapes.Box(2, 2, 2), trivial(2), relative, 0, 0, 0, 2)
	known(t, "drilled", drilled(), trivial(1), absolute, 1, 1, 1, 0)
	known(t, "drilled, relative", drilled(), trivial(1), relative, 0, 1, 1, 1)
	known(t, "drilled, twisted", drilled(), potential(around(0.3, 0.5), 0.5), absolute, 0, 0, 1, 0)
	known(t, "3-torus", shapes.ThreeTorus(3), trivial(1), absolute, 1, 3, 3, 1)
	known(t, "3-torus, shear", shapes.ThreeTorus(3), potential(along(1), 0.0, 1, 0, 0), absolute, 1, 3, 3, 1)
	known(t, "3-torus, twisted", shapes.ThreeTorus(3), potential(along(2), 1i), absolute, 0, 0, 0, 0)
}

func TestDegenerateComplexes(t *testing.T) {
	points := &mesh.Mesh{Points: make([]float64, 6)}
	points.AddCell(mesh.Vertex, 0)
	points.AddCell(mesh.Vertex, 1)
	known(t, "empty", &mesh.Mesh{}, trivial(2), relative, 0)
	known(t, "points", points, trivial(2), relative, 4)
	known(t, "mixed dimensions", shapes.Union(shapes.Circle(3), shapes.Cube(), shapes.Box(1, 1, 1)), trivial(1),
		absolute, 3, 1, 1, 0)
}

func TestLargeAnswers(t *testing.T) {
	rng := random.New(1)
	t.Run("many components", func(t *testing.T) {
		parts := make([]*mesh.Mesh, 1000)
		for i := range parts {
			parts[i] = shapes.Torus(3, 3)
		}
		tri := triangulate(shapes.Renumber(rng, shapes.Union(parts...)))
		expectSure(t, gauged(rng, trivial(2)(tri)), absolute, 2000, 4000, 2000)
		expectSure(t, potential(around(0, 0), 0.01i)(tri), absolute, 0, 0, 0)
	})
	t.Run("high genus", func(t *testing.T) {
		tri := triangulate(shapes.Renumber(rng, shapes.Genus(1500, 1)))
		expectSure(t, gauged(rng, trivial(2)(tri)), absolute, 2, 6000, 2)
		expectSure(t, gauged(rng, potential(around(1.5, 1.5), 0.01i)(tri)), absolute, 0, 2998, 0)
	})
	t.Run("scaffold", func(t *testing.T) {
		// The beams of a grid of 8³ joints: a graph with 3·7·8² edges.
		tri := triangulate(shapes.Renumber(rng, shapes.Voxels(15, 15, 15, func(i, j, k int) bool {
			return i%2+j%2+k%2 < 2
		})))
		expectSure(t, gauged(rng, trivial(2)(tri)), absolute, 2, 2*833, 0, 0)
		expectSure(t, gauged(rng, trivial(2)(tri)), relative, 0, 0, 2*833, 2)
	})
}
