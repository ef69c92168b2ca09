package hodge_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/operators/hodge"
)

// spoil splits some triangles at a new point on a side or at a corner. That adds flat triangles and edges of no
// length, and leaves the surface as it is.
func spoil(rng *rand.Rand, m *mesh.Mesh, share float64) *mesh.Mesh {
	out := &mesh.Mesh{Points: slices.Clone(m.Points)}
	for c := range m.NumCells() {
		v := m.Cell(c)
		if rng.Float64() >= share {
			out.AddCell(mesh.Triangle, v...)
			continue
		}
		t, extra := float64(rng.IntN(3))/4, int32(out.NumPoints())
		for d := range int32(3) {
			out.Points = append(out.Points, m.Points[3*v[0]+d]+t*(m.Points[3*v[1]+d]-m.Points[3*v[0]+d]))
		}
		for j := range 3 {
			out.AddCell(mesh.Triangle, v[j], v[(j+1)%3], extra)
		}
	}
	return shapes.Renumber(rng, out)
}

func TestFlatTrianglesChangeLittle(t *testing.T) {
	for seed := range uint64(3) {
		sound := shapes.Icosphere(2)
		x, y := triangulate(sound), triangulate(spoil(random.New(seed), sound, 0.05))
		for k := range 3 {
			p := hodge.Problem{Degree: k, Count: 4}
			agree(t, solve(t, metric(t, y, line(y)), p).Values, solve(t, metric(t, x, line(x)), p).Values, 0.01)
			want := solve(t, metric(t, x, tangent(t, x)), p).Values
			agree(t, solve(t, metric(t, y, tangent(t, y)), p).Values, want, 0.1)
		}
		coexact := hodge.Problem{Degree: 1, Count: 3, Family: hodge.Coexact}
		agree(t, solve(t, metric(t, y, line(y)), coexact).Values, []float64{2, 2, 2}, 0.03)
	}
}

// On these, the residuals reach their rounding and then happen to halve once more.
func TestSearchEndsAtRounding(t *testing.T) {
	sound, p := shapes.Icosphere(2), hodge.Problem{Degree: 1, Count: 4}
	x := triangulate(sound)
	want := solve(t, metric(t, x, tangent(t, x)), p).Values
	for _, seed := range []uint64{96, 123} {
		y := triangulate(spoil(random.New(seed), sound, 0.05))
		agree(t, solve(t, metric(t, y, tangent(t, y)), p).Values, want, 0.1)
	}
}

// These are small enough to be solved densely. Each family must still be a part of the whole spectrum.
func TestSmallSurfacesWithFlatTriangles(t *testing.T) {
	for seed := range uint64(12) {
		sound := []*mesh.Mesh{shapes.Icosphere(0), shapes.Plate(2, 2), shapes.Moebius(6, 1)}[seed%3]
		x := triangulate(spoil(random.New(seed), sound, 0.3))
		for k := range 3 {
			m := metric(t, x, line(x))
			var values []float64
			for _, family := range []hodge.Family{hodge.Exact, hodge.Coexact, hodge.Harmonic} {
				values = append(values, solve(t, m, hodge.Problem{Degree: k, Count: 3, Family: family}).Values...)
			}
			slices.Sort(values)
			agree(t, solve(t, m, hodge.Problem{Degree: k, Count: 3}).Values, values[:3], 1e-5)
			solve(t, metric(t, x, tangent(t, x)), hodge.Problem{Degree: k, Count: 3, Definite: true})
		}
	}
}

// Small like parts leave the basis of a search nearly dependent, which can put an estimate below the spectrum.
// Here they hang together at one vertex, so that they are one problem.
func TestNoEigenvalueIsMadeNegative(t *testing.T) {
	for seed := range uint64(6) {
		rng := random.New(seed)
		fan := new(mesh.Mesh)
		for range 12 {
			strip, first := jitter(rng, shapes.Plate(2+rng.IntN(6), 1), 0.04), int32(fan.NumPoints())
			fan.Points = append(fan.Points, strip.Points...)
			for c := range strip.NumCells() {
				corners := slices.Clone(strip.Cell(c))
				for j, v := range corners {
					corners[j] = min(v, 1) * (first + v)
				}
				fan.AddCell(mesh.Triangle, corners...)
			}
		}
		x := triangulate(fan)
		// The curvature is too small to outweigh an obtuse cell, and too large to pass for flat.
		barely := curved[complex128](rng, x, 1, 1e-7)
		for _, e := range []*bundle.Bundle[complex128]{scrambled[complex128](rng, x, 1), barely} {
			s, err := metric(t, x, e).Laplacian().Spectrum(t.Context(), 3, nil)
			if err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
			agree(t, s.Values[:1], []float64{0}, 1e-9)
		}
	}
}

// A star of strings has the constant, and then a cluster with one value between each two of the arms' own.
// The cluster is wider than any block, and its spread of 1e-6 is above the tolerance.
func TestClusterWithinOneComponent(t *testing.T) {
	const arms, segments = 300, 6
	rng, star := random.New(1), &mesh.Mesh{Points: []float64{0, 0, 0}}
	// own has the lowest value of each arm, with the lumped mass and with the Whitney one.
	var own [2][]float64
	for range arms {
		h, last := (1+1e-6*rng.Float64())/segments, int32(0)
		for i := range segments {
			star.Points = append(star.Points, float64(i+1)*h, 0, 0)
			star.AddCell(mesh.Line, last, int32(star.NumPoints()-1))
			last = int32(star.NumPoints() - 1)
		}
		lumped := math.Pow(2*math.Sin(math.Pi/(4*segments))/h, 2)
		own[0], own[1] = append(own[0], lumped), append(own[1], lumped/(1-lumped*h*h/6))
	}
	x := triangulate(star)
	for _, p := range []hodge.Problem{{Count: 6}, {Degree: 1, Count: 5}, {Degree: 1, Count: 5, Family: hodge.Exact}} {
		s, own := solve(t, metric(t, x, line(x)), p), slices.Sorted(slices.Values(own[p.Degree]))
		for j, value := range s.Values[1-p.Degree:] {
			if !(own[j]-1e-9 < value && value < own[j+1]+1e-9) || s.Iterations > 50 {
				t.Errorf("%v is not between %v and %v, or took %d iterations", value, own[j], own[j+1], s.Iterations)
			}
		}
	}
}
