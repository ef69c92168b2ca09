package workflow_test

import (
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/workflow"
)

func savedSurface(t *testing.T, m *mesh.Mesh) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "surface.vtu")
	testenv.Must(exporters.Write(t.Context(), path, m, exporters.Options{}))
	return path
}

// curvatureOf converts a surface, and returns the density in each cell,
// its integral as a viewer finds it, and the notes.
func curvatureOf(t *testing.T, path, connection string) (density []float64, total float64, notes string) {
	t.Helper()
	out := filepath.Join(t.TempDir(), "curvature.vtu")
	o := workflow.Options{Connection: connection, Note: func(note string) { notes += note + "\n" }}
	if err := workflow.Convert(t.Context(), path, out, o); err != nil {
		t.Fatal(err)
	}
	m := testenv.Must(formats.Read(out))
	i := slices.IndexFunc(m.CellFields, func(f mesh.Field) bool { return f.Name == "gauss_curvature" })
	density = m.CellFields[i].Values
	for c, k := range density {
		v := m.Cell(c)
		origin := pointOf(m, v[0])
		total += k * r3.Norm(r3.Cross(r3.Sub(pointOf(m, v[1]), origin), r3.Sub(pointOf(m, v[2]), origin))) / 2
	}
	return density, total, notes
}

func tangentSpectrum(t *testing.T, path string, count int) []float64 {
	t.Helper()
	o := workflow.SpectrumOptions{Options: workflow.Options{Connection: "levi-civita"}, Count: count}
	r, err := workflow.Spectrum(t.Context(), path, o)
	if err != nil {
		t.Fatal(err)
	}
	if len(r.Eigenvalues) == 0 || !(slices.Min(r.Eigenvalues) >= 0 && slices.Max(r.Residuals) < 1e-3) {
		t.Fatalf("%+v", r)
	}
	return r.Eigenvalues
}

func pointOf(m *mesh.Mesh, p int32) r3.Vec {
	return r3.Vec{X: m.Points[3*p], Y: m.Points[3*p+1], Z: m.Points[3*p+2]}
}

func addPoint(m *mesh.Mesh, p r3.Vec) int32 {
	m.Points = append(m.Points, p.X, p.Y, p.Z)
	return int32(m.NumPoints() - 1)
}

// flatten splits a triangle at a point of one side, which may be its end, and closes the slit with a flat triangle.
func flatten(rng *rand.Rand, m *mesh.Mesh, cell int) {
	nodes, j := m.Cell(cell), rng.IntN(3)
	a, b, c := nodes[j], nodes[(j+1)%3], nodes[(j+2)%3]
	along := []float64{0, 1e-13, 0.3, 0.5, 1}[rng.IntN(5)]
	p := addPoint(m, r3.Add(r3.Scale(1-along, pointOf(m, a)), r3.Scale(along, pointOf(m, b))))
	nodes[(j+1)%3] = p
	m.AddCell(mesh.Triangle, p, b, c)
	m.AddCell(mesh.Triangle, a, b, p)
}

// Flat triangles, even piled on each other, do not change the surface. So they change its total
// curvature not at all, and the rest no more than a split of cells does.
func TestFlatTrianglesAreMended(t *testing.T) {
	for seed := range uint64(8) {
		rng, m := random.New(seed), shapes.Icosphere(2)
		for range 12 {
			cell := rng.IntN(m.NumCells())
			for range 1 + rng.IntN(3) {
				flatten(rng, m, cell)
				cell = m.NumCells() - 1 - rng.IntN(2)
			}
		}
		path := savedSurface(t, m)
		density, total, notes := curvatureOf(t, path, "levi-civita")
		if math.Abs(total-4*math.Pi) > 1e-9 || slices.Min(density) < -1e-9 || slices.Max(density) > 12 {
			t.Errorf("seed %d: from %v to %v, in all %v", seed, slices.Min(density), slices.Max(density), total)
		}
		if !strings.Contains(notes, "flat triangles are mended") {
			t.Errorf("seed %d: the notes are %q", seed, notes)
		}
		scrambled := savedSurface(t, shapes.MixWinding(rng, shapes.Renumber(rng, m)))
		again, _, _ := curvatureOf(t, scrambled, "levi-civita")
		if !slices.EqualFunc(density, again, func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }) {
			t.Errorf("seed %d: the curvature depends on the numbering", seed)
		}
		if _, total, _ := curvatureOf(t, path, "gauss-map"); math.Abs(total-4*math.Pi) > 1e-9 {
			t.Errorf("seed %d: gauss-map totals %v", seed, total)
		}
		// The sphere's lowest eigenvalue is 1, six times.
		if values := tangentSpectrum(t, scrambled, 6); values[0] < 0.97 || values[5] > 1.05 {
			t.Errorf("seed %d: the eigenvalues are %v", seed, values)
		}
	}
}

// A fin, a flag and a whisker come off whole, and leave the closed surface as it was.
func TestSurfacesAreCutIntoSheets(t *testing.T) {
	for seed := range uint64(6) {
		rng := random.New(seed)
		m := []*mesh.Mesh{shapes.Icosphere(1), shapes.Torus(9, 7), shapes.Klein(12, 9)}[seed%3]
		want, _, _ := curvatureOf(t, savedSurface(t, m), "levi-civita")
		far := func() int32 { return addPoint(m, r3.Vec{X: 5 + rng.Float64(), Y: rng.Float64(), Z: rng.Float64()}) }
		fin, flag := slices.Clone(m.Cell(rng.IntN(len(want)))), rng.Int32N(int32(m.NumPoints()))
		for slices.Contains(fin, flag) {
			flag = rng.Int32N(flag + 4)
		}
		m.AddCell(mesh.Triangle, fin[0], fin[1], far())
		m.AddCell(mesh.Triangle, flag, far(), far())
		m.AddCell(mesh.Line, fin[2], far())

		path := savedSurface(t, shapes.Renumber(rng, m))
		got, _, notes := curvatureOf(t, path, "levi-civita")
		if !slices.EqualFunc(got, append(want, 0, 0), func(a, b float64) bool { return math.Abs(a-b) < 1e-11 }) {
			t.Errorf("seed %d: the curvature is %v, not %v", seed, got, want)
		}
		for _, cut := range []string{"two cells: 1, such as edge", "pinched vertices: 1,", "edges, left out: 1,"} {
			if !strings.Contains(notes, cut) {
				t.Errorf("seed %d: the notes lack %q: %s", seed, cut, notes)
			}
		}
		// Each loose triangle has two parallel fields, and the sphere has none.
		if values := tangentSpectrum(t, path, 5); values[3] > 1e-7 || seed%3 == 0 && values[4] < 0.01 {
			t.Errorf("seed %d: the eigenvalues are %v", seed, values)
		}
	}
}

// Random triangles between the points of a small lattice have every defect at once.
func TestTriangleSoupsHaveACurvatureAndASpectrum(t *testing.T) {
	for seed := range uint64(20) {
		rng, m := random.New(seed), shapes.Plate(1, 1)
		for range 8 {
			addPoint(m, r3.Vec{X: float64(rng.IntN(3)), Y: float64(rng.IntN(2)), Z: float64(rng.IntN(2))})
		}
		for range 5 + 3*seed {
			v := rng.Perm(m.NumPoints())
			m.AddCell(mesh.Triangle, int32(v[0]), int32(v[1]), int32(v[2]))
		}
		checkSurface(t, savedSurface(t, m))
	}
}

func checkSurface(t *testing.T, path string) {
	t.Helper()
	for _, connection := range []string{"levi-civita", "gauss-map"} {
		if _, total, _ := curvatureOf(t, path, connection); !(math.Abs(total) < 1e9) {
			t.Errorf("%s gives the total curvature %v", connection, total)
		}
	}
	tangentSpectrum(t, path, 3)
}

func TestEverySurfaceOfTheCorpus(t *testing.T) {
	for _, s := range testenv.Corpus(t) {
		m, err := formats.Read(s.Path)
		if err == nil && m.Dimension() == 2 {
			t.Run(filepath.Base(s.Path), func(t *testing.T) { checkSurface(t, s.Path) })
		}
	}
}
