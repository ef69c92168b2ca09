package convert_test

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/archive"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/workflow/internal/calculus"
	"github.com/dvb/dvb/workflow/internal/casefile"
	"github.com/dvb/dvb/workflow/internal/convert"
	"github.com/dvb/dvb/workflow/internal/pipeline"
	"github.com/dvb/dvb/workflow/internal/results"
)

func saved(t *testing.T, name string, m *mesh.Mesh) string {
	path := filepath.Join(t.TempDir(), name)
	testenv.Must(exporters.Write(t.Context(), path, m, exporters.Options{}))
	return path
}

func with(text string) pipeline.Options {
	return pipeline.Options{Case: testenv.Must(casefile.Parse("case.toml", []byte(text)))}
}

func connection(flag string, results ...string) pipeline.Options {
	opt := with("")
	testenv.Must(0, opt.Case.SetConnection(flag))
	for _, r := range results {
		testenv.Must(0, opt.Case.Set(casefile.Results, r))
	}
	return opt
}

func shown(t *testing.T, from string, opt pipeline.Options) *mesh.Mesh {
	t.Helper()
	return testenv.Must(formats.Read(converted(t, from, "out.vtu", opt)))
}

func cellArray(t *testing.T, m *mesh.Mesh, name string) []float64 {
	t.Helper()
	i := slices.IndexFunc(m.CellFields, func(f mesh.Field) bool { return f.Name == name })
	if i < 0 {
		t.Fatalf("there is no cell array %s", name)
	}
	return m.CellFields[i].Values
}

func nearReal(t *testing.T, what string, got, want []float64, tol float64) {
	t.Helper()
	near(t, what, linalg.Promote[complex128](got), linalg.Promote[complex128](want), tol)
}

// integral sums a cell array times the sizes of the cells.
func integral(m *mesh.Mesh, values []float64) (sum float64) {
	t := testenv.Must(discretize.Triangulate(m))
	for i, c := range t.Cell {
		sum += values[c] * t.Size(t.Complex.Dim(), i)
	}
	return sum
}

func TestGaussBonnetFromSTL(t *testing.T) {
	for chi, m := range map[float64]*mesh.Mesh{
		2: shapes.Cube(), 0: shapes.MixWinding(random.New(1), shapes.Torus(9, 7)),
		-2: shapes.MixWinding(random.New(2), shapes.Genus(2, 1)),
	} {
		stl := saved(t, "part.stl", m)
		direct := shown(t, stl, connection("levi-civita"))
		k := cellArray(t, direct, "gauss_curvature")
		nearReal(t, "∫K", []float64{integral(direct, k)}, []float64{2 * math.Pi * chi}, 1e-9)
		nearReal(
			t,
			"K through the archive",
			cellArray(
				t,
				shown(t, converted(t, stl, "a.h5", connection("levi-civita")), pipeline.Options{}),
				"gauss_curvature",
			),
			k,
			0,
		)
	}
	k := cellArray(t, shown(t, saved(t, "plate.stl", shapes.Plate(5, 4)), connection("levi-civita")), "gauss_curvature")
	nearReal(t, "K of a plate", k, make([]float64, 40), 1e-12)
}

func TestUniformFieldComesBackInEveryCell(t *testing.T) {
	for seed := range uint64(3) {
		box := shown(
			t,
			saved(t, "box.msh", shapes.Renumber(random.New(seed), shapes.Box(2, 2, 2))),
			connection("magnetic:b=[0.5,-1,2]", "B=i*logF"),
		)
		nearReal(t, "b in a volume", cellArray(t, box, "B_re"), slices.Repeat([]float64{0.5, -1, 2}, 48), 1e-13)
		plate := shown(
			t,
			saved(t, "plate.msh", shapes.Renumber(random.New(seed), shapes.Plate(3, 3))),
			connection("magnetic:b=[0.5,-1,2]", "logF=logF"),
		)
		nearReal(t, "b on a plate", cellArray(t, plate, "logF_im"), slices.Repeat([]float64{-2}, 18), 1e-13)
	}
}

func TestRenumberingKeepsTheSignedPicture(t *testing.T) {
	const n = 24
	opt := with("[connection]\nkind = 'potential'\ndx = [[0, 'y^2'], ['-y^2', 0]]\ndy = [['x', 'x^2'], [0, 0]]")
	plain := cellArray(t, shown(t, saved(t, "a.msh", shapes.Plate(n, n)), opt), "F")
	renumbered := cellArray(
		t,
		shown(t, saved(t, "b.msh", shapes.Renumber(random.New(5), shapes.Plate(n, n))), opt),
		"F",
	)
	// F is of size 2, and each origin moves by h, in which a frame turns by |A|h.
	nearReal(t, "F", renumbered, plain, 12.0/n)
	if slices.Max(plain) < 1.5 {
		t.Error("the picture is too faint to compare")
	}
}

const gauged = `
[connection]
kind = "potential"
dx = [["y", "1"], ["0", "-z"]]
dy = [["0", "x*z"], ["1 + x", "1/2"]]
[forms.g]
value = [["2 + x", "y"], ["z", "3"]]
[forms.alpha]
dy = ["-x^2", "1 + z"]
[results]
dalpha = "d(alpha)"
`

func TestGaugeIsCovariantInEveryScheme(t *testing.T) {
	tet := testenv.Fixture(t, "reference/tet.msh")
	g := cochain(t, archived(t, tet, with(gauged)), "g")
	for _, scheme := range results.Schemes {
		opt := with(strings.Replace(gauged, "[forms.g]\nvalue", "#", 1))
		opt.Scheme = scheme
		before := archived(t, tet, opt)
		opt.Case, opt.Gauge = with(gauged).Case, "g"
		want, dalpha := make([]complex128, 8), cochain(t, before, "dalpha")
		for i := range 4 {
			linalg.MulVec(2, want[2*i:], g[4*before.Simplices[2][3*i]:], dalpha[2*i:])
		}
		near(t, string(scheme), cochain(t, archived(t, tet, opt), "dalpha"), want, 1e-13)
	}
}

// tagged is a box whose first cells, and whose two bottom triangles, are groups.
func tagged() *mesh.Mesh {
	m := shapes.Box(2, 1, 1)
	m.AddCell(mesh.Triangle, m.Cell(0)[:3]...)
	m.Groups = []mesh.Group{
		{Name: "some", Dimension: 3, Cells: []int32{0, 1, 7}},
		{Name: "face", Dimension: 2, Cells: []int32{12}},
	}
	m.CellFields = []mesh.Field{{Name: "T", Components: 1, Values: append(slices.Repeat([]float64{3}, 12), math.NaN())}}
	return m
}

func TestGroupIsARestriction(t *testing.T) {
	path, opt := saved(t, "box.vtu", tagged()), with(gauged)
	whole := converted(t, path, "whole.h5", opt)
	for group, cells := range map[string]int{"some": 3, "face": 1} {
		opt.Groups = strings.Fields(group)
		direct, restricted := archived(t, path, opt), archived(t, whole, pipeline.Options{Groups: opt.Groups})
		near(t, group, numbers(direct.Transport), numbers(restricted.Transport), 0)
		near(t, group, cochain(t, direct, "dalpha"), cochain(t, restricted, "dalpha"), 0)
		if plain := shown(
			t,
			path,
			pipeline.Options{Groups: opt.Groups},
		); len(direct.Orientation) != cells ||
			plain.NumCells() != cells {
			t.Errorf("%s has %d cells, or %d without a bundle", group, len(direct.Orientation), plain.NumCells())
		}
	}
	opt = with("[forms.t]\nvalue = 'T'")
	opt.Groups = []string{"face"}
	near(t, "a cell field on a face", cochain(t, archived(t, path, opt), "t"), []complex128{3, 3, 3}, 0)
}

func TestArchiveIsAnInput(t *testing.T) {
	first := converted(t, saved(t, "box.vtu", tagged()), "first.h5", with(gauged))
	if second := converted(
		t,
		first,
		"second.h5",
		pipeline.Options{},
	); !bytes.Equal(
		testenv.Must(os.ReadFile(first)),
		testenv.Must(os.ReadFile(second)),
	) {
		t.Error("an archive changes when it is converted to an archive")
	}
	more := archived(
		t,
		first,
		with("[results]\nzero = 'd(dalpha) - cup(F, alpha)'\nsection = 'i*d(s)'\n[forms.s]\nvalue = ['x', 1]"),
	)
	near(t, "ddα − F⌣α", cochain(t, more, "zero"), make([]complex128, 24), 1e-14)
}

func TestArchiveRowsComeInAnyOrder(t *testing.T) {
	write := func(edges []int32, u ...float64) string {
		path := filepath.Join(t.TempDir(), "in.h5")
		testenv.Must(exporters.WriteArchive(t.Context(), path, &archive.Archive{
			Vertices:  3,
			Simplices: [][]int32{1: edges, 2: {2, 0, 1}},
			Transport: &archive.Array{Shape: []int{len(u), 1, 1}, Real: u},
		}))
		return path
	}
	near(
		t,
		"F",
		cochain(t, archived(t, write([]int32{2, 1, 0, 1, 2, 0}, 5, 3, 2), pipeline.Options{}), "F"),
		[]complex128{2*3 - 5},
		0,
	)
	for want, path := range map[string]string{
		"edge [0 1] is singular":      write([]int32{2, 1, 0, 1, 2, 0}, 5, 0, 2),
		"inconsistent order":          write([]int32{1, 2, 0, 1, 2, 0}, 5, 3, 2),
		"no value on simplex [2 0]":   write([]int32{2, 1, 0, 1}, 5, 3),
		"two values on simplex [0 1]": write([]int32{2, 1, 0, 1, 2, 0, 0, 1}, 5, 3, 2, 4),
	} {
		if _, err := calculus.Load(
			t.Context(),
			pipeline.Source{Path: path},
			pipeline.Options{},
		); err == nil || !strings.Contains(err.Error(), want) ||
			!strings.HasPrefix(err.Error(), path) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestMapMovesThePicture(t *testing.T) {
	grid := shown(
		t,
		saved(t, "plate.msh", shapes.Plate(2, 2)),
		with("map = ['2*y', '-3*x', '1']\n[forms.area]\ndxdy = 5"),
	)
	nearReal(t, "density", cellArray(t, grid, "area"), slices.Repeat([]float64{5}, 8), 1e-13)
	nearReal(t, "total", []float64{integral(grid, cellArray(t, grid, "area"))}, []float64{30}, 1e-13)
}

func TestEveryTimeStepIsComputed(t *testing.T) {
	path := filepath.Join(t.TempDir(), "in.pvd")
	testenv.Must(
		exporters.WriteSeries(
			t.Context(),
			path,
			&mesh.Series{Times: []float64{0, 0.5}, Step: func(i int) (*mesh.Mesh, error) {
				m := shapes.Plate(1, 1)
				m.CellFields = []mesh.Field{{Name: "T", Components: 1, Values: []float64{float64(i), 7}}}
				return m, nil
			}},
			exporters.Options{},
		),
	)
	opt := with("[forms.rho]\ndxdy = '2*T'")
	series := testenv.Must(formats.Open(t.Context(), converted(t, path, "out.pvd", opt), formats.Options{}))
	nearReal(t, "step 1 of all", cellArray(t, testenv.Must(series.Step(1)), "rho"), []float64{2, 14}, 1e-14)
	opt.Step = new(1)
	nearReal(t, "step 1 alone", cellArray(t, shown(t, path, opt), "rho"), []float64{2, 14}, 1e-14)
}

func TestBytesDoNotDependOnThreads(t *testing.T) {
	path := saved(t, "box.msh", shapes.Renumber(random.New(1), shapes.Box(11, 11, 11)))
	for _, name := range []string{"out.vtu", "out.h5"} {
		bytesWith := func(threads int) []byte {
			defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(threads))
			return testenv.Must(os.ReadFile(converted(t, path, name, with(gauged))))
		}
		if !bytes.Equal(bytesWith(1), bytesWith(7)) {
			t.Errorf("%s differs between 1 and 7 threads", name)
		}
	}
}

func TestSingularMetricIsRefused(t *testing.T) {
	out := filepath.Join(t.TempDir(), "out.vtu")
	err := convert.Run(
		t.Context(),
		pipeline.Source{Path: saved(t, "plate.msh", shapes.Plate(1, 1))},
		out,
		connection("metric:g=[[1,2],[2,4]]"),
		exporters.Options{},
	)
	if err == nil || !strings.Contains(err.Error(), "the metric is singular at vertex") {
		t.Errorf("got %v", err)
	}
}
