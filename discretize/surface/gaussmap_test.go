package surface_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/surface"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
)

const fortyDegrees = 40 * math.Pi / 180

func gaussMapOf(t *testing.T, m *mesh.Mesh, crease float64) (*discretize.Triangulation, *surface.Curvatures) {
	t.Helper()
	tri := testenv.Must(discretize.Triangulate(m))
	c, err := surface.GaussMap(t.Context(), tri.Surface(), crease)
	if err != nil {
		t.Fatal(err)
	}
	return tri, c
}

func centroid(t *discretize.Triangulation, s int) (c r3.Vec) {
	corners := t.Corners(2, s)
	for _, p := range corners[:3] {
		c = r3.Add(c, r3.Vec{X: p[0] / 3, Y: p[1] / 3, Z: p[2] / 3})
	}
	return c
}

func stretched(m *mesh.Mesh, a, b, c float64) *mesh.Mesh {
	return shapes.Move(m, func(p [3]float64) [3]float64 { return [3]float64{a * p[0], b * p[1], c * p[2]} })
}

func ellipsoidCurvatures(p r3.Vec) (gauss, mean float64) {
	const a, b, c = 1, 0.8, 0.6
	p = r3.Scale(1/r3.Norm(r3.Vec{X: p.X / a, Y: p.Y / b, Z: p.Z / c}), p)
	// h is the distance from the centre to the tangent plane.
	h := 1 / r3.Norm(r3.Vec{X: p.X / (a * a), Y: p.Y / (b * b), Z: p.Z / (c * c)})
	abc2 := a * a * b * b * c * c
	return h * h * h * h / abc2, h * h * h * (a*a + b*b + c*c - r3.Norm2(p)) / (2 * abc2)
}

func torusCurvatures(p r3.Vec) (gauss, mean float64) {
	cos := math.Cos(math.Atan2(p.Z, math.Hypot(p.X, p.Y)-2))
	return cos / (2 + cos), (1 + cos/(2+cos)) / 2
}

func sphereCurvatures(r3.Vec) (gauss, mean float64) { return 1, 1 }

// octant returns an eighth of the unit sphere, with n cells along each side. Each corner lies in one cell.
func octant(n int) *mesh.Mesh {
	m, index := new(mesh.Mesh), map[[2]int]int32{}
	at := func(i, j int) int32 {
		if _, ok := index[[2]int{i, j}]; !ok {
			p := r3.Unit(r3.Vec{X: float64(i), Y: float64(j), Z: float64(n - i - j)})
			index[[2]int{i, j}], m.Points = int32(m.NumPoints()), append(m.Points, p.X, p.Y, p.Z)
		}
		return index[[2]int{i, j}]
	}
	for i := range n {
		for j := range n - i {
			m.AddCell(mesh.Triangle, at(i, j), at(i+1, j), at(i, j+1))
			if i+j < n-1 {
				m.AddCell(mesh.Triangle, at(i+1, j), at(i+1, j+1), at(i, j+1))
			}
		}
	}
	return m
}

func TestGaussMapConvergesInEveryCell(t *testing.T) {
	rng := random.New(1)
	for name, c := range map[string]struct {
		shape func(level int) *mesh.Mesh
		exact func(r3.Vec) (gauss, mean float64)
		// The largest error must fall below bound, and faster than at first order.
		bound float64
	}{
		"ellipsoid": {
			func(level int) *mesh.Mesh { return stretched(shapes.Icosphere(3+level), 1, 0.8, 0.6) },
			ellipsoidCurvatures, 0.02,
		},
		"torus": {func(level int) *mesh.Mesh { return shapes.Torus(48<<level, 24<<level) }, torusCurvatures, 0.03},
		"uneven torus": {func(level int) *mesh.Mesh {
			return shapes.Move(shapes.Torus(48<<level, 24<<level), func(p [3]float64) [3]float64 {
				step := 0.04 / float64(1+level)
				u := math.Atan2(p[1], p[0]) + step*rng.Float64()/2
				v := math.Atan2(p[2], math.Hypot(p[0], p[1])-2) + step*rng.Float64()
				return [3]float64{(2 + math.Cos(v)) * math.Cos(u), (2 + math.Cos(v)) * math.Sin(u), math.Sin(v)}
			})
		}, torusCurvatures, 0.03},
		"octant": {func(level int) *mesh.Mesh { return octant(16 << level) }, sphereCurvatures, 0.01},
		"cap": {func(level int) *mesh.Mesh {
			return shapes.Move(shapes.Disc(10<<level), func(p [3]float64) [3]float64 {
				q := r3.Unit(r3.Vec{X: p[0], Y: p[1], Z: 1})
				return [3]float64{q.X, q.Y, q.Z}
			})
		}, sphereCurvatures, 0.01},
	} {
		var worst [2][3]float64
		for level := range worst {
			tri, got := gaussMapOf(t, shapes.Renumber(rng, c.shape(level)), fortyDegrees)
			for s := range got.Gauss {
				gauss, mean := c.exact(centroid(tri, s))
				area, product := tri.Size(2, s), got.Principal[0][s]*got.Principal[1][s]
				for k, miss := range []float64{got.Gauss[s]/area - gauss, got.Mean[s]/area - mean, product - gauss} {
					worst[level][k] = max(worst[level][k], math.Abs(miss)/max(1, gauss))
				}
			}
		}
		for k, what := range []string{"Gauss curvature", "mean curvature", "product of principal curvatures"} {
			if coarse, fine := worst[0][k], worst[1][k]; !(fine < c.bound && fine < coarse/2.5) {
				t.Errorf("%s: the largest error of the %s is %.3g, then %.3g", name, what, coarse, fine)
			}
		}
	}
}

func TestGaussMapHasTheExactTotal(t *testing.T) {
	for euler, m := range map[float64]*mesh.Mesh{
		2: stretched(shapes.Icosphere(2), 1, 0.8, 0.6), 0: shapes.Torus(20, 12), 1: shapes.ProjectivePlane(4),
	} {
		_, c := gaussMapOf(t, shapes.MixWinding(random.New(2), m), math.Pi)
		if total := floats.Sum(c.Gauss); math.Abs(total-2*math.Pi*euler) > 1e-10 {
			t.Errorf("the total is %v, and χ is %v", total, euler)
		}
	}
}

func TestPrincipalDirectionsOfATorus(t *testing.T) {
	tri, c := gaussMapOf(t, shapes.Torus(64, 32), fortyDegrees)
	for s := range c.Gauss {
		p := centroid(tri, s)
		parallel := r3.Unit(r3.Vec{X: -p.Y, Y: p.X})
		along := func(k int) float64 { return c.Directions[k][s][0]*parallel.X + c.Directions[k][s][1]*parallel.Y }
		if math.Abs(along(0)) > 0.02 || math.Abs(along(1)) < 0.999 || math.Abs(c.Principal[0][s]-1) > 0.05 {
			t.Fatalf("%s: %v along %v", tri.Describe(2, s), c.Principal[0][s], c.Directions[0][s])
		}
	}
}

// can returns a closed cylinder of radius 1, with the given number of rows of cells on its side.
func can(around, rows int32) *mesh.Mesh {
	m := &mesh.Mesh{Points: []float64{0, 0, 0, 0, 0, 2}}
	at := func(i, row int32) int32 { return 2 + row*around + i%around }
	for row := range rows + 1 {
		for i := range around {
			sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(around))
			m.Points = append(m.Points, cos, sin, 2*float64(row)/float64(rows))
		}
	}
	for i := range around {
		m.AddCell(mesh.Triangle, 0, at(i+1, 0), at(i, 0))
		m.AddCell(mesh.Triangle, 1, at(i, rows), at(i+1, rows))
		for row := range rows {
			m.AddCell(mesh.Quad, at(i, row), at(i+1, row), at(i+1, row+1), at(i, row+1))
		}
	}
	return m
}

func TestEachSideOfACreaseIsFittedApart(t *testing.T) {
	for _, rows := range []int32{1, 2, 8} {
		tri, c := gaussMapOf(t, can(96, rows), fortyDegrees)
		for s := range c.Gauss {
			mean, area := 0.5, tri.Size(2, s)
			if math.Abs(centroid(tri, s).Z-1) > 0.999 {
				mean = 0
			}
			if math.Abs(c.Gauss[s]/area) > 1e-3 || math.Abs(c.Mean[s]/area-mean) > 0.01 {
				t.Fatalf("%d rows: %s has K = %v, H = %v", rows, tri.Describe(2, s), c.Gauss[s]/area, c.Mean[s]/area)
			}
		}
		if note := strings.Join(c.Notes, "\n"); !strings.Contains(note, "the 4π") || !strings.Contains(note, ": 192,") {
			t.Errorf("%d rows: %s", rows, note)
		}
	}
}

func TestGaussMapIgnoresNumberingWindingAndUnits(t *testing.T) {
	rng, m := random.New(3), stretched(shapes.Icosphere(2), 1, 0.8, 0.6)
	a, want := gaussMapOf(t, m, fortyDegrees)
	for _, unit := range []float64{1, 1e-40, -1e40} {
		other := shapes.MixWinding(rng, shapes.Renumber(rng, stretched(m, unit, unit, unit)))
		b, got := gaussMapOf(t, other, fortyDegrees)
		for s, cell := range a.Cell {
			i := slices.Index(b.Cell, cell)
			if !(math.Abs(got.Gauss[i]-want.Gauss[s])+math.Abs(got.Mean[i]/math.Abs(unit)-want.Mean[s]) < 1e-12) {
				t.Fatalf("in units of %g, cell %d has %v and %v, not %v and %v",
					unit, cell, got.Gauss[i], got.Mean[i], want.Gauss[s], want.Mean[s])
			}
		}
	}
}

// A quarter of a torus, glued by a quarter turn, must have the curvatures of the whole.
func TestCurvatureAcrossATurningSide(t *testing.T) {
	const along, around = 8, 16
	quarter := shapes.Move(shapes.Plate(along, around), func(p [3]float64) [3]float64 {
		u, v := p[0]*math.Pi/2, p[1]*1.5*math.Pi
		return [3]float64{(2 + math.Cos(v)) * math.Cos(u), (2 + math.Cos(v)) * math.Sin(u), math.Sin(v)}
	})
	whole := shapes.Move(shapes.Plate(3*along, around), func(p [3]float64) [3]float64 {
		u, v := (3*p[0]-1)*math.Pi/2, p[1]*1.5*math.Pi
		return [3]float64{(2 + math.Cos(v)) * math.Cos(u), (2 + math.Cos(v)) * math.Sin(u), math.Sin(v)}
	})
	link := mesh.Link{Affine: []float64{0, -1, 0, 0, 1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1}}
	for row := range int32(around + 1) {
		link.Pairs = append(link.Pairs, along*(around+1)+row, row)
	}
	glued := testenv.Must(discretize.TriangulatePeriodic(quarter, []mesh.Link{link}))
	got := testenv.Must(surface.GaussMap(t.Context(), glued.Surface(), fortyDegrees))
	plain, want := gaussMapOf(t, whole, fortyDegrees)
	gotExcess := testenv.Must(surface.LeviCivitaPower(glued.Surface(), 1)).Curvature
	wantExcess := testenv.Must(surface.LeviCivitaPower(plain.Surface(), 1)).Curvature
	for s := range got.Gauss {
		same := 0
		for r3.Norm(r3.Sub(centroid(plain, same), centroid(glued, s))) > 1e-9 {
			same++
		}
		aligned := floats.Dot(got.Directions[0][s][:], want.Directions[0][same][:])
		misses := []float64{
			got.Gauss[s] - want.Gauss[same], got.Mean[s] - want.Mean[same], math.Abs(aligned) - 1,
			math.Abs(got.SolidAngles[s]) - math.Abs(want.SolidAngles[same]), gotExcess[s] - wantExcess[same],
		}
		if !(floats.Norm(misses, 1) < 1e-10) {
			t.Fatalf("%s is off by %.2g", glued.Describe(2, s), misses)
		}
	}
}
