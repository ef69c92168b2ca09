package hodge_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/operators"
	"github.com/dvb/dvb/operators/hodge"
)

func cell(kind mesh.CellType, points ...float64) *mesh.Mesh {
	m := &mesh.Mesh{Points: points}
	m.AddCell(kind, []int32{0, 1, 2, 3}[:len(points)/3]...)
	return m
}

func TestStarsOfSingleCells(t *testing.T) {
	root2 := math.Sqrt2
	for _, c := range []struct {
		mesh *mesh.Mesh
		want [][]float64
	}{
		{cell(mesh.Line, 0, 0, 0, 0, 3, 4), [][]float64{{2.5, 2.5}, {0.2}}},
		// The dual of an edge is a third of its median.
		{cell(mesh.Triangle, 0, 0, 0, 3, 0, 0, 0, 0, 4), [][]float64{
			{2, 2, 2}, {math.Hypot(1.5, 4) / 9, math.Hypot(3, 2) / 12, 1.0 / 6}, {1.0 / 6},
		}},
		// In a regular cell, duals are perpendicular: |σ||⋆σ|/C(3, k) is an equal share of the volume 8/3.
		{cell(mesh.Tetra, 1, 1, 1, 1, -1, -1, -1, 1, -1, -1, -1, 1), [][]float64{
			slices.Repeat([]float64{2.0 / 3}, 4), slices.Repeat([]float64{4.0 / 3 / (4 * root2 * root2)}, 6),
			slices.Repeat([]float64{2.0 / 12}, 4), {3.0 / 8},
		}},
	} {
		x := triangulate(c.mesh)
		for k, want := range append(c.want, nil) {
			agree(t, metric(t, x, line(x)).Star(k), want, 1e-15)
		}
	}
}

func TestStarsArePositiveAndSumToVolumes(t *testing.T) {
	for volume, m := range map[float64]*mesh.Mesh{
		12 * math.Sin(math.Pi/6): shapes.Circle(6),
		14:                       stretch(shapes.Plate(5, 3), 2, 7, 1),
		2: shapes.Move(shapes.Box(2, 3, 4), func(p [3]float64) [3]float64 {
			return [3]float64{p[0] + 9*p[1], p[1] - 5*p[2], 2 * p[2]}
		}),
	} {
		x := triangulate(shapes.Renumber(random.New(1), m))
		g, cells := metric(t, x, line(x)), 0.0
		for _, star := range g.Star(x.Complex.Dim()) {
			cells += 1 / star
		}
		agree(t, []float64{floats.Sum(g.Star(0)), cells}, []float64{volume, volume}, 1e-13)
		for k := range x.Complex.Dim() {
			if least := slices.Min(g.Star(k)); !(least > 0) {
				t.Errorf("star %d has the entry %g", k, least)
			}
		}
	}
}

func TestCodifferentialIsAdjointToD(t *testing.T) {
	for _, m := range []*mesh.Mesh{shapes.Circle(7), shapes.Klein(5, 7), shapes.Box(2, 2, 3)} {
		for rank := 1; rank <= 3; rank++ {
			testAdjoint[float64](t, m, rank)
			testAdjoint[complex128](t, m, rank)
		}
	}
}

func testAdjoint[T bundle.Number](t *testing.T, m *mesh.Mesh, rank int) {
	rng := random.New(uint64(rank))
	x := triangulate(shapes.Renumber(rng, jitter(rng, m, 0.05)))
	e := curved[T](rng, x, rank, 1)
	g := metric(t, x, e)
	for k := range x.Complex.Dim() {
		alpha := random.Cochain(rng, e, bundle.VectorKind, k).(*bundle.Vector[T])
		beta := random.Cochain(rng, e, bundle.VectorKind, k+1).(*bundle.Vector[T])
		left := testenv.Must(g.Inner(operators.D[T](alpha), beta))
		right := testenv.Must(g.Inner(alpha, testenv.Must(g.Codifferential(beta))))
		if !(linalg.Abs(left-right) < 1e-12*linalg.Abs(left)) {
			t.Errorf("rank %d, degree %d: ⟨dα, β⟩ = %v and ⟨α, δβ⟩ = %v", rank, k, left, right)
		}
	}
}

func TestRefusals(t *testing.T) {
	plate := triangulate(shapes.Plate(1, 1))
	scaled := func(s float64) *bundle.Bundle[float64] {
		return testenv.Must(bundle.New(plate.Complex, 1, []float64{1, s, 1, 1, 1}))
	}
	trivial := func(x triangulation) error {
		_, err := hodge.New(t.Context(), x, line(x), 0)
		return err
	}
	dot := triangulate(cell(mesh.Line, 1, 2, 3, 1, 2, 3))
	square := triangulate(cell(mesh.Tetra, 0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0))
	stretching := failure(hodge.New(t.Context(), plate, scaled(1+1e-7), 0))
	e := line(plate)
	m := metric(t, plate, e)
	section, form := testenv.Must(bundle.NewVector(e, 0, nil)), testenv.Must(bundle.NewVector(e, 1, nil))
	for want, err := range map[string]error{
		"abstract":    trivial(&discretize.Triangulation{Complex: plate.Complex}),
		"dimension 0": trivial(triangulate(cell(mesh.Vertex, 0, 0, 0))),
		"edge [0 1] at (1, 2, 3) is degenerate: it has no length": trivial(dot),
		"tetrahedron [0 1 2 3] at (0.5, 0.5, 0) is degenerate":    trivial(square),
		"rescale the mesh": trivial(triangulate(stretch(shapes.Cube(), 1e200, 1e200, 1e200))),
		"not unitary, so its fibres have no metric: the transport U on edge [0 2]": stretching,
		"another complex":       failure(hodge.New(t.Context(), triangulate(shapes.Cube()), e, 0)),
		"another bundle":        failure(m.Codifferential(testenv.Must(bundle.NewVector(line(plate), 1, nil)))),
		"no codifferential":     failure(m.Codifferential(section)),
		"no inner product":      failure(m.Inner(section, form)),
		"not on a 1-cochain":    failure(m.Laplacian().Apply(form)),
		"must be positive":      failure(m.Laplacian().Spectrum(t.Context(), 0, nil)),
		"fixed vertex 4":        failure(m.Laplacian().Spectrum(t.Context(), 1, []int32{4})),
		"every vertex is fixed": failure(m.Laplacian().Spectrum(t.Context(), 1, []int32{0, 1, 2, 3})),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	// A transport within the tolerance counts as its nearest unitary, so the constants stay parallel.
	loose := testenv.Must(hodge.New(t.Context(), plate, scaled(1+1e-4), 1e-4))
	agree(t, spectrum(t, loose.Laplacian(), 4).Values, spectrum(t, m.Laplacian(), 4).Values, 1e-14)
}

func failure[V any](_ V, err error) error { return err }
