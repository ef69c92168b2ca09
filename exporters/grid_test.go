package exporters_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/operators"
)

// lattice returns nᵈ positively oriented cells. A source of randomness moves the points and shuffles their ids.
func lattice(rng *rand.Rand, dim, n int) *mesh.Mesh {
	m, shape := &mesh.Mesh{}, []mesh.CellType{1: mesh.Line, mesh.Quad, mesh.Hexahedron}[dim]
	stride, corners := []int{1, n + 1, (n + 1) * (n + 1), (n + 1) * (n + 1) * (n + 1)}, shape.ReferenceNodes()
	for p := range stride[dim] {
		at := []int{p % (n + 1), p / stride[1] % (n + 1), p / stride[2]}
		for d, i := range at {
			m.Points = append(m.Points, float64(i))
			if rng != nil && d < dim {
				m.Points[3*p+d] += 0.2 * rng.Float64()
			}
		}
		if slices.Max(at) < n {
			var nodes []int32
			for c := range slices.Chunk(corners, 3) {
				nodes = append(nodes, int32(p+int(c[0])+int(c[1])*stride[1]+int(c[2])*stride[2]))
			}
			m.AddCell(shape, nodes...)
		}
	}
	if rng != nil {
		for _, id := range rng.Perm(m.NumPoints()) {
			m.PointIDs = append(m.PointIDs, int64(10+id))
		}
	}
	return m
}

func fieldOf(t *testing.T, m *mesh.Mesh, name string) mesh.Field {
	t.Helper()
	for _, f := range slices.Concat(m.PointFields, m.CellFields, m.CornerFields) {
		if f.Name == name {
			return f
		}
	}
	t.Fatalf("no field %s", name)
	return mesh.Field{}
}

func wantNear[T bundle.Number](t *testing.T, what string, got, want []T) {
	t.Helper()
	if len(got) != len(want) || !(linalg.Distance(got, want) <= 1e-11*(1+linalg.Norm(want))) {
		t.Fatalf("%s: got %v, want %v", what, got, want)
	}
}

// extent returns the integrals over a simplex of dx, dy, dz; of dydz, dzdx, dxdy; or of dxdydz.
func extent(points []float64, nodes []int32) []float64 {
	var e [3]r3.Vec
	for j, v := range nodes[1:] {
		p, o := points[3*v:], points[3*nodes[0]:]
		e[j] = r3.Vec{X: p[0] - o[0], Y: p[1] - o[1], Z: p[2] - o[2]}
	}
	n := r3.Cross(e[0], e[1])
	return [][]float64{{1}, {e[0].X, e[0].Y, e[0].Z}, {n.X / 2, n.Y / 2, n.Z / 2}, {r3.Dot(n, e[2]) / 6}}[len(nodes)-1]
}

// regauged returns U_ij → g_i U_ij g_j⁻¹ and the cochain that matches c.
func regauged[T bundle.Number](e *bundle.Bundle[T], c bundle.Cochain[T], g []T) bundle.Cochain[T] {
	x, r := e.Complex(), e.Rank()
	apply := func(kind bundle.Kind, k int, values []T) []T {
		width, out := kind.Width(r), slices.Clone(values)
		for i := 0; i < x.Len(k) && kind != bundle.ScalarKind; i++ {
			s, value, inverse := x.Simplex(k, i), out[i*width:][:width], make([]T, r*r)
			linalg.Apply(r, value, g[int(s[0])*r*r:][:r*r], slices.Clone(value))
			if kind == bundle.HomKind {
				linalg.Inverse(r, inverse, g[int(s[k])*r*r:])
				linalg.Mul(r, value, slices.Clone(value), inverse)
			}
		}
		return out
	}
	moved := testenv.Must(bundle.New(x, r, apply(bundle.HomKind, 1, e.Transports())))
	return testenv.Must(bundle.NewCochain(moved, c.Kind(), c.Degree(), apply(c.Kind(), c.Degree(), c.Values())))
}

// A constant form, seen in a random gauge g, must come back as g α or g B g⁻¹ at each origin.
func TestGridReturnsConstantForms(t *testing.T) {
	const r = 3
	rng := random.New(1)
	for dim := 1; dim <= 3; dim++ {
		tri := testenv.Must(discretize.Triangulate(lattice(rng, dim, 2)))
		x := tri.Complex
		e, g := bundle.Trivial[float64](x, r), random.Matrices[float64](rng, x.Len(0), r)
		for k := 1; k <= dim; k++ {
			for _, kind := range []bundle.Kind{bundle.ScalarKind, bundle.VectorKind, bundle.HomKind} {
				width, axes := kind.Width(r), 3
				if k == dim {
					axes = 1
				}
				form := random.Values[float64](rng, width*axes)
				for j := 0; dim == 2 && k == 1 && j < width; j++ {
					form[3*j+2] = 0
				}
				c := testenv.Must(bundle.NewCochain(e, kind, k, nil))
				for i := range x.Len(k) {
					size := extent(tri.Points, x.Simplex(k, i))
					if dim == 2 && k == 2 {
						size = size[2:]
					}
					linalg.MulRect(width, axes, 1, c.At(i), form, size)
				}
				m := testenv.Must(exporters.Grid(t.Context(), tri,
					exporters.Named[float64]{Name: "a", Cochain: regauged(e, c, g)}))
				values := fieldOf(t, m, "a").Values
				for cell := range m.NumCells() {
					first := slices.MinFunc(m.Cell(cell),
						func(a, b int32) int { return int(m.PointIDs[a] - m.PointIDs[b]) })
					want := inGauge(kind, r, g[slices.Index(tri.Node, first)*r*r:], form)
					wantNear(t, fmt.Sprintf("%v %d-form in dimension %d", kind, k, dim),
						values[cell*len(form):][:len(form)], want)
				}
			}
		}
	}
}

func inGauge(kind bundle.Kind, r int, g, form []float64) []float64 {
	if kind == bundle.ScalarKind {
		return form
	}
	out, inverse, transposed := make([]float64, len(form)), make([]float64, r*r), make([]float64, r*r)
	linalg.MulRect(r, r, len(form)/r, out, g, form)
	if kind == bundle.HomKind {
		linalg.Inverse(r, inverse, g)
		linalg.Adjoint(r, r, transposed, inverse)
		for row := range slices.Chunk(out, len(form)/r) {
			linalg.MulRect(r, r, len(row)/r, row, transposed, slices.Clone(row))
		}
	}
	return out
}

// With A = −i b×x/2, logF is −i b in every cell, however the nodes are numbered.
func TestGridShowsAMagneticField(t *testing.T) {
	b := []float64{0.3, -0.5, 0.7}
	for seed := range uint64(4) {
		dim := 2 + int(seed%2)
		tri := testenv.Must(discretize.Triangulate(lattice(random.New(seed), dim, 3)))
		var u []complex128
		for edge := range slices.Chunk(tri.Complex.Simplices(1), 2) {
			p, q := tri.Point(edge[0]), tri.Point(edge[1])
			area := extent(slices.Concat([]float64{0, 0, 0}, p[:], q[:]), []int32{0, 1, 2})
			u = append(u, cmplx.Rect(1, -(b[0]*area[0]+b[1]*area[1]+b[2]*area[2])))
		}
		f := testenv.Must(operators.LogCurvature(t.Context(), testenv.Must(bundle.New(tri.Complex, 1, u))))
		m := testenv.Must(exporters.Grid(t.Context(), tri, exporters.Named[complex128]{Name: "F", Cochain: f}))
		want := [][]float64{2: {-0.7}, 3: {-0.3, 0.5, -0.7}}[dim]
		wantNear(t, "F_im", fieldOf(t, m, "F_im").Values, slices.Repeat(want, m.NumCells()))
		wantNear(t, "F_re", fieldOf(t, m, "F_re").Values, make([]float64, len(want)*m.NumCells()))
		wantNear(t, "F_norm", fieldOf(t, m, "F_norm").Values, slices.Repeat([]float64{linalg.Norm(want)}, m.NumCells()))
	}
}

func TestGridNormIsGaugeInvariant(t *testing.T) {
	rng := random.New(2)
	tri := testenv.Must(discretize.Triangulate(lattice(rng, 3, 2)))
	e := random.Bundle[complex128](rng, tri.Complex, 2)
	var g []complex128
	for range tri.Complex.Len(0) {
		sin, cos := math.Sincos(7 * rng.Float64())
		a, b := cmplx.Rect(cos, 7*rng.Float64()), cmplx.Rect(sin, 7*rng.Float64())
		g = append(g, a, b, -cmplx.Conj(b), cmplx.Conj(a))
	}
	for k := range 4 {
		for _, kind := range []bundle.Kind{bundle.VectorKind, bundle.HomKind} {
			c := random.Cochain(rng, e, kind, k)
			m := testenv.Must(exporters.Grid(t.Context(), tri, exporters.Named[complex128]{Name: "a", Cochain: c},
				exporters.Named[complex128]{Name: "b", Cochain: regauged(e, c, g)}))
			wantNear(t, fmt.Sprint(kind, k), fieldOf(t, m, "a_norm").Values, fieldOf(t, m, "b_norm").Values)
		}
	}
}

// The rotation y dx − x dy lies in the Whitney space, so this sees where in the cell it is evaluated.
func TestGridEvaluatesAtTheCentre(t *testing.T) {
	tri := testenv.Must(discretize.Triangulate(lattice(random.New(3), 3, 2)))
	w := testenv.Must(bundle.NewScalar[float64](tri.Complex, 1, nil))
	for i := range w.Values() {
		p, q := tri.Point(tri.Complex.Simplex(1, i)[0]), tri.Point(tri.Complex.Simplex(1, i)[1])
		w.Values()[i] = p[1]*q[0] - p[0]*q[1]
	}
	m := testenv.Must(exporters.Grid(t.Context(), tri, exporters.Named[float64]{Name: "w", Cochain: w}))
	want := make([]float64, 3*m.NumCells())
	for j, p := range m.Nodes {
		want[j/4*3] += m.Points[3*p+1] / 4
		want[j/4*3+1] -= m.Points[3*p] / 4
	}
	wantNear(t, "w", fieldOf(t, m, "w").Values, want)
}

func TestGridLabelsAndVectorsInSpace(t *testing.T) {
	rng := random.New(4)
	tri := testenv.Must(discretize.Triangulate(lattice(rng, 3, 1)))
	plain := bundle.Trivial[float64](tri.Complex, 2)
	frames := random.Values[float64](rng, 6*tri.Complex.Len(0))
	framed := testenv.Must(plain.WithFrames(3, frames))
	for _, c := range []struct {
		e      *bundle.Bundle[float64]
		kind   bundle.Kind
		degree int
		labels string
	}{
		{plain, bundle.ScalarKind, 0, "[]"},
		{plain, bundle.ScalarKind, 2, "[yz zx xy]"},
		{plain, bundle.VectorKind, 0, "[x y z]"},
		{plain, bundle.VectorKind, 3, "[x y z]"},
		{plain, bundle.VectorKind, 1, "[0_x 0_y 0_z 1_x 1_y 1_z]"},
		{framed, bundle.VectorKind, 1, "[x_x x_y x_z y_x y_y y_z z_x z_y z_z]"},
		{framed, bundle.HomKind, 3, "[00 01 10 11]"},
	} {
		m := testenv.Must(exporters.Grid(t.Context(), tri,
			exporters.Named[float64]{Name: "a", Cochain: random.Cochain(rng, c.e, c.kind, c.degree)}))
		if got := fmt.Sprint(fieldOf(t, m, "a").Labels); got != c.labels || m.Validate() != nil {
			t.Errorf("%v %d-cochain: labels %s, want %s; %v", c.kind, c.degree, got, c.labels, m.Validate())
		}
	}
	values := slices.Repeat([]float64{2, 3}, tri.Complex.Len(0))
	m := testenv.Must(exporters.Grid(t.Context(), tri,
		exporters.Named[float64]{Name: "padded", Cochain: testenv.Must(bundle.NewVector(plain, 0, values))},
		exporters.Named[float64]{Name: "tangent", Cochain: testenv.Must(bundle.NewVector(framed, 0, values))}))
	for v, p := range tri.Node {
		f := frames[6*v:]
		wantNear(t, "padded", fieldOf(t, m, "padded").Values[3*p:][:3], []float64{2, 3, 0})
		wantNear(t, "tangent", fieldOf(t, m, "tangent").Values[3*p:][:3],
			[]float64{2*f[0] + 3*f[1], 2*f[2] + 3*f[3], 2*f[4] + 3*f[5]})
	}
}

func TestBlockValuesBelongToTheCellsAsListed(t *testing.T) {
	tri := testenv.Must(discretize.Triangulate(lattice(random.New(5), 3, 2)))
	var cochains []exporters.Named[float64]
	for k := 1; k <= 3; k++ {
		w := testenv.Must(bundle.NewScalar[float64](tri.Complex, k, nil))
		for i := range w.Values() {
			w.Values()[i] = extent(tri.Points, tri.Complex.Simplex(k, i))[0]
		}
		cochains = append(cochains, exporters.Named[float64]{Name: "w", Cochain: w})
	}
	var ids []float64
	for _, p := range tri.Node {
		ids = append(ids, float64(tri.Mesh.PointIDs[p]))
	}
	cochains = append(cochains, exporters.Named[float64]{Name: "id",
		Cochain: testenv.Must(bundle.NewScalar(tri.Complex, 0, ids))})
	blocks := testenv.Must(exporters.Blocks(t.Context(), tri, cochains...))
	for p, id := range fieldOf(t, blocks[0].Mesh, "id").Values {
		wantNear(t, "id", []float64{id}, []float64{float64(blocks[0].Mesh.PointIDs[p])})
	}
	for k := 1; k <= 3; k++ {
		m := blocks[k].Mesh
		if err := m.Validate(); err != nil || m.NumCells() != tri.Complex.Len(k) {
			t.Fatalf("block %d has %d cells: %v", k, m.NumCells(), err)
		}
		for c, value := range fieldOf(t, m, "w").Values {
			wantNear(t, blocks[k].Name, []float64{value}, extent(m.Points, m.Cell(c))[:1])
			local := slices.IsSortedFunc(m.Cell(c), func(a, b int32) int { return int(m.PointIDs[a] - m.PointIDs[b]) })
			if k < 3 && !local || k == 3 && (value <= 0 || local != (fieldOf(t, m, "local_orientation").Ints[c] == 1)) {
				t.Fatalf("%s: cell %v has the value %g", blocks[k].Name, m.Cell(c), value)
			}
		}
	}
}

func BenchmarkGrid(b *testing.B) {
	for _, c := range []struct{ dim, n int }{{2, 707}, {3, 55}} {
		b.Run(fmt.Sprint("F in dimension ", c.dim), func(b *testing.B) {
			tri := testenv.Must(discretize.Triangulate(lattice(nil, c.dim, c.n)))
			f := operators.Curvature(random.Bundle[float64](random.New(1), tri.Complex, c.dim))
			for b.Loop() {
				testenv.Must(exporters.Grid(b.Context(), tri, exporters.Named[float64]{Name: "F", Cochain: f}))
			}
		})
	}
}
