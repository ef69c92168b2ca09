package transfer_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/dvb/dvb/discretize/field"
	"github.com/dvb/dvb/discretize/field/transfer"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/edit"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
)

type point = [3]float64

// warped moves the inside of the unit cube, so that no face of a hexahedron there is flat.
func warped(m *mesh.Mesh) *mesh.Mesh {
	return shapes.Move(m, func(x point) point {
		bump := 4 * x[0] * (1 - x[0]) * x[1] * (1 - x[1]) * (1 - x[2]*x[2]) * (x[2] + float64(3-m.Dimension())/4)
		return vec.AddScaled(x, bump, point{0.9, -0.7, 0.5 * float64(m.Dimension()-2)})
	})
}

func asPolyhedra(m *mesh.Mesh) *mesh.Mesh {
	out := &mesh.Mesh{Points: m.Points}
	var store mesh.FaceStore
	for c := range int32(m.NumCells()) {
		var faces [][]int32
		for k := range adjacency.NumFacets(m, c) {
			faces = append(faces, adjacency.AppendFacet(nil, m, c, k))
		}
		store.AddPolyhedron(out, faces)
	}
	return out
}

func withCellValues(m *mesh.Mesh, value func(c int, centre point) float64) *mesh.Mesh {
	out, f := *m, mesh.Field{Name: "f", Components: 1}
	for c := range m.Types {
		var nodes []point
		for _, p := range m.Cell(c) {
			nodes = append(nodes, point(m.Points[3*p:]))
		}
		f.Values = append(f.Values, value(c, vec.Mean(nodes)))
	}
	out.CellFields = []mesh.Field{f}
	return &out
}

func withValues(m *mesh.Mesh, f func(point) float64) *mesh.Mesh {
	out := *m
	return shapes.WithField(&out, "f", func(x point) []float64 { return []float64{f(x)} })
}

func carry(t *testing.T, source, target *mesh.Mesh, opt transfer.Options) (*mesh.Mesh, *transfer.Result) {
	t.Helper()
	r := testenv.Must(transfer.New(source, target, opt).Carry(t.Context(), source))
	out := *target
	out.PointFields, out.CellFields = r.PointFields, r.CellFields
	return &out, r
}

func total(t *testing.T, m *mesh.Mesh, formula string) float64 {
	e := field.On(m)
	e.Tolerance = 1e-13
	return testenv.Must(e.Integral(t.Context(), formula, nil)).Value[0]
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s: got %.15g, want %.15g", what, got, want)
	}
}

func solids() map[string]*mesh.Mesh {
	return map[string]*mesh.Mesh{
		"tetrahedra": warped(shapes.Box(3, 2, 2)), "hexahedra": shapes.Tiled(mesh.Hexahedron, 3),
		"warped hexahedra": warped(shapes.Tiled(mesh.Hexahedron, 2)), "pyramids": shapes.Tiled(mesh.Pyramid, 1),
		"polyhedra": asPolyhedra(warped(shapes.Tiled(mesh.Wedge, 2))),
	}
}

func TestTotalsOfCellFieldsAreKept(t *testing.T) {
	rng := random.New(1)
	thin := func(x point) point { return point{x[0] + 1e3, x[1], 1e-6 * x[2]} }
	for _, meshes := range []map[string]*mesh.Mesh{solids(), {
		"triangles": warped(shapes.Plate(3, 4)), "quadrilaterals": warped(shapes.Tiled(mesh.Quad, 5)),
	}, {
		"3 lines": shapes.Tiled(mesh.Line, 3), "7 lines": shapes.Tiled(mesh.Line, 7),
	}, {
		"thin tetrahedra": shapes.Move(shapes.Box(3, 2, 2), thin),
		"thin hexahedra":  shapes.Move(warped(shapes.Tiled(mesh.Hexahedron, 3)), thin),
	}} {
		for from, source := range meshes {
			source = withCellValues(source, func(int, point) float64 { return 1 + rng.Float64() })
			want := total(t, source, "f")
			for to, target := range meshes {
				got, r := carry(t, source, target, transfer.Options{})
				near(t, from+" to "+to, total(t, got, "f")/want, 1, 1e-12)
				if r.Cells != (transfer.Misses{}) {
					t.Errorf("%s to %s: %+v", from, to, r.Cells)
				}
			}
		}
	}
}

// The overlap of two boxes is the product of those of their sides.
func TestOverlapsOfBoxes(t *testing.T) {
	source := withCellValues(shapes.Box(3, 3, 3), func(_ int, x point) float64 {
		return math.Floor(3*x[0]) + 10*math.Floor(3*x[1])*math.Floor(3*x[2])
	})
	mean := func(x float64) float64 { return [2]float64{1.0 / 3, 5.0 / 3}[int(2*x)] }
	target := withCellValues(shapes.Tiled(mesh.Hexahedron, 2), func(_ int, x point) float64 {
		return mean(x[0]) + 10*mean(x[1])*mean(x[2])
	})
	got, _ := carry(t, source, target, transfer.Options{})
	for c, want := range target.CellFields[0].Values {
		near(t, "a box", got.CellFields[0].Values[c], want, 1e-13)
	}
}

func TestNumberingDoesNotMatter(t *testing.T) {
	rng := random.New(2)
	for _, name := range []string{"hexahedron", "tetra10", "quad9"} {
		kind := shapes.Type(name)
		source := withCellValues(warped(shapes.Tiled(kind, 2)), func(int, point) float64 { return rng.Float64() })
		target := warped(shapes.Tiled(kind.Linear(), 3))
		want, _ := carry(t, source, target, transfer.Options{})
		some := func(int) bool { return rng.IntN(2) == 0 }
		source, target = edit.Rewind(source, some), shapes.Renumber(rng, edit.Rewind(target, some))
		got, _ := carry(t, source, target, transfer.Options{})
		for c, value := range want.CellFields[0].Values {
			near(t, name, got.CellFields[0].Values[c], value, 1e-13)
		}
	}
}

func TestPolynomialsAreCarriedToRounding(t *testing.T) {
	check := func(name string, source, target *mesh.Mesh, f func(point) float64) {
		for _, conservative := range []bool{false, true} {
			got, _ := carry(t, withValues(source, f), target, transfer.Options{Conservative: conservative})
			for p, want := range withValues(target, f).PointFields[0].Values {
				near(t, name, got.PointFields[0].Values[p], want, 1e-11)
			}
		}
	}
	for name, m := range solids() {
		linear := func(x point) float64 { return 1 + 2*x[0] - x[1] + 3*x[2] }
		check("from "+name, m, shapes.Box(1, 1, 1), linear)
		check("to "+name, shapes.Box(1, 1, 1), m, linear)
	}
	quadratic := func(x point) float64 { return x[0]*x[1] - x[2]*x[2] + x[0] }
	check("tetra10", shapes.Tiled(shapes.Type("tetra10"), 2), shapes.Tiled(shapes.Type("tetra10"), 1), quadratic)
	check("quad9", shapes.Tiled(shapes.Type("triangle6"), 2), shapes.Tiled(shapes.Type("quad9"), 3), quadratic)
}

// The error of a projection is orthogonal to the target's functions, among which are 1 and x.
func TestProjectionKeepsMoments(t *testing.T) {
	wave := func(x point) float64 { return 2 + math.Sin(7*x[0]+3*x[1]*x[2]) }
	for name, pair := range map[string][2]*mesh.Mesh{
		"tetrahedra": {warped(shapes.Box(4, 3, 2)), shapes.Box(2, 2, 3)},
		"boxes":      {shapes.Box(3, 2, 2), shapes.Tiled(mesh.Hexahedron, 2)},
		"triangles":  {shapes.Tiled(shapes.Type("triangle6"), 5), warped(shapes.Plate(3, 2))},
	} {
		source := withValues(pair[0], wave)
		got, _ := carry(t, source, pair[1], transfer.Options{Conservative: true})
		near(t, name, total(t, got, "f"), total(t, source, "f"), 1e-12)
		if name != "boxes" {
			near(t, name, total(t, got, "f*x"), total(t, source, "f*x"), 1e-12)
		}
	}
}

func TestProjectionBetweenWarpedCells(t *testing.T) {
	source := withValues(warped(shapes.Tiled(mesh.Hexahedron, 3)), func(x point) float64 { return 1 + x[0]*x[0] })
	got, _ := carry(t, source, warped(shapes.Tiled(mesh.Hexahedron, 2)), transfer.Options{Conservative: true})
	// Interpolation would miss by 0.02.
	near(t, "the total", total(t, got, "f"), total(t, source, "f"), 1e-5)
}

func TestVolumeToSurface(t *testing.T) {
	source := withCellValues(shapes.Box(2, 2, 2), func(_ int, x point) float64 {
		return math.Floor(2*x[0]) + 10*math.Floor(2*x[2])
	})
	// At the height 0.5 the surface lies between two layers, and at 1 on the boundary.
	for height, want := range map[float64]float64{0.2: 0.5, 0.5: 5.5, 1: 10.5, 1 + 1e-7: 10.5} {
		target := shapes.Move(shapes.Plate(3, 1), func(x point) point { return point{x[0], x[1], height} })
		got, _ := carry(t, source, target, transfer.Options{})
		near(t, "a plate", total(t, got, "f"), want, 1e-6)
	}
}

func TestSurfacesThatDiffer(t *testing.T) {
	source := withCellValues(shapes.Icosphere(3), func(_ int, x point) float64 { return x[2] })
	turned := shapes.Move(shapes.Icosphere(2), func(x point) point {
		return vec.Scale(1.01, point{0.6*x[0] - 0.8*x[2], x[1], 0.8*x[0] + 0.6*x[2]})
	})
	got, r := carry(t, withValues(source, func(x point) float64 { return x[0] }), turned, transfer.Options{Reach: 1})
	for c, want := range withCellValues(turned, func(_ int, x point) float64 { return x[2] }).CellFields[0].Values {
		near(t, "a sphere", got.CellFields[0].Values[c], want, 0.02)
	}
	if r.Points.Near != turned.NumPoints() || math.Abs(r.Points.Gap-0.015) > 0.005 ||
		r.Cells.Near+r.Cells.Far > 0 {
		t.Errorf("the misses are %+v and %+v", r.Points, r.Cells)
	}
}

func TestOneSideOfAThinWingHidesTheOther(t *testing.T) {
	at := func(m *mesh.Mesh, z float64) *mesh.Mesh {
		return shapes.Move(m, func(x point) point { return point{x[0], x[1], z} })
	}
	wing := shapes.Union(at(shapes.Plate(3, 3), 0), at(shapes.Plate(4, 2), 1e-3))
	source := withCellValues(wing, func(_ int, x point) float64 { return 1e3 * x[2] })
	for z, want := range map[float64]float64{-1e-3: 0, 4e-4: 0, 6e-4: 1} {
		got, _ := carry(t, source, at(shapes.Plate(2, 2), z), transfer.Options{})
		near(t, "a wing", total(t, got, "f"), want, 1e-12)
	}
}

func TestOutsideLabelsAndGaps(t *testing.T) {
	source := withValues(shapes.Tiled(shapes.Type("line3"), 4), func(x point) float64 { return x[0] })
	for c := range source.Types {
		source.PointFields[0].Values[source.Cell(c)[2]] = math.NaN()
	}
	source.CellFields = []mesh.Field{{Name: "material", Components: 1, Ints: []int64{1, 5, 5, 9}}}
	target := &mesh.Mesh{Points: []float64{0.1, 0, 0, 0.8, 0, 0, 1.2, 0, 0, 1.3, 0, 0}}
	target.AddCell(mesh.Line, 0, 1)
	target.AddCell(mesh.Line, 1, 2)
	got, r := carry(t, source, target, transfer.Options{Reach: 1})
	values := got.PointFields[0].Values
	for p, want := range []float64{0.1, 0.8, 1} {
		near(t, "a point", values[p], want, 1e-14)
	}
	near(t, "the gap", r.Points.Gap, 0.2, 1e-14)
	if !math.IsNaN(values[3]) || r.Points.Near != 1 || r.Points.Far != 1 {
		t.Errorf("got %v and %+v", values, r.Points)
	}
	if !slices.Equal(got.CellFields[0].Ints, []int64{5, 9}) {
		t.Errorf("the labels are %+v", got.CellFields[0])
	}
}

func TestNodalForcesKeepTheirSumAndMoment(t *testing.T) {
	source := withValues(warped(shapes.Box(3, 3, 2)), func(x point) float64 { return math.Sin(9*x[0] + x[1]) })
	source.PointFields[0].Nodal = true
	got, _ := carry(t, source, shapes.Tiled(shapes.Type("hexahedron20"), 2), transfer.Options{})
	moments := func(m *mesh.Mesh) (sum, moment float64) {
		for p, force := range m.PointFields[0].Values {
			sum, moment = sum+force, moment+force*m.Points[3*p]
		}
		return sum, moment
	}
	sum, moment := moments(got)
	wantSum, wantMoment := moments(source)
	near(t, "the sum", sum, wantSum, 1e-12)
	near(t, "the moment", moment, wantMoment, 1e-12)
}

func TestSharesOnCellsKeepTheirSum(t *testing.T) {
	source := withCellValues(warped(shapes.Plate(4, 3)), func(c int, _ point) float64 { return float64(c) })
	source.CellFields[0].Nodal = true
	got, _ := carry(t, source, shapes.Tiled(mesh.Quad, 2), transfer.Options{})
	near(t, "the sum", floats.Sum(got.CellFields[0].Values), 23*24/2, 1e-12)
}
