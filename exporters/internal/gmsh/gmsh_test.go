package gmsh

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/msh"
	"github.com/dvb/dvb/internal/codec/stage"
	"github.com/dvb/dvb/internal/testing/testenv"
)

var kinds = []Options{{}, {Binary: true}, {Version: "2.2"}, {Version: "2.2", Binary: true}}

func write(t *testing.T, m *mesh.Mesh, opt Options) (path string, notes []string) {
	t.Helper()
	path = filepath.Join(t.TempDir(), fmt.Sprint(opt.Version, opt.Binary, ".msh"))
	if err := stage.Run(t.Context(), func(set *stage.Set) (err error) {
		notes, err = Write(set, path, m, opt)
		return err
	}); err != nil {
		t.Fatal(err)
	}
	return path, notes
}

// addReference adds a reference cell on points of its own.
func addReference(m *mesh.Mesh, t mesh.CellType) {
	var nodes []int32
	for p := range slices.Chunk(t.ReferenceNodes(), 3) {
		nodes = append(nodes, int32(m.NumPoints()))
		m.Points = append(m.Points, p[0]+2*float64(m.NumCells()), p[1], p[2])
	}
	m.AddCell(t, nodes...)
}

// mixed returns cells of every type up to order 3 in random order, with shuffled ids, overlapping groups
// and fields. It has no cubic wedges, on which Gmsh cannot interpolate a field.
func mixed(seed uint64) *mesh.Mesh {
	rng, m := rand.New(rand.NewPCG(seed, 1)), &mesh.Mesh{}
	for _, i := range rng.Perm(3 * 140) {
		t, ok := msh.Type(int64(i % 140))
		if ok && Holds(t) && (t.Order() <= 2 || t.Order() == 3 && t.Linear() != mesh.Wedge) {
			addReference(m, t)
		}
	}
	ids := func(n int) (ids []int64) {
		for _, i := range rng.Perm(n) {
			ids = append(ids, int64(3*i+2))
		}
		return ids
	}
	m.PointIDs, m.CellIDs = ids(m.NumPoints()), ids(m.NumCells())
	for dim := range 4 {
		for k, name := range []string{"a b/<&>'é", strings.Repeat("long", maxName/4), msh.DefaultName(dim, 13)} {
			g := mesh.Group{Name: name, Dimension: dim, Tag: 11 + k}
			for c, t := range m.Types {
				if t.Dimension() == dim && (rng.IntN(2) == 0 || c == slices.Index(m.Types, t)) {
					g.Cells = append(g.Cells, int32(c))
				}
			}
			m.Groups = append(m.Groups, g)
		}
	}
	field := func(name string, components, n int) mesh.Field {
		f := mesh.Field{Name: name, Components: components}
		for range components * n {
			f.Values = append(f.Values, rng.NormFloat64())
		}
		return f
	}
	m.PointFields = []mesh.Field{field("u é", 3, m.NumPoints()), field("pair", 2, m.NumPoints())}
	m.CellFields = []mesh.Field{field("u é", 1, m.NumCells()), field("stress", 9, m.NumCells())}
	m.CornerFields = []mesh.Field{field("jump", 1, len(m.Nodes))}
	m.CellFields[0].Values[5] = math.NaN()
	return m
}

func TestNothingIsLost(t *testing.T) {
	show := func(m *mesh.Mesh) string {
		return fmt.Sprint([]any{m.Points, m.Types, m.Nodes, m.PointIDs, m.CellIDs,
			m.Groups, m.PointFields, m.CellFields, m.CornerFields})
	}
	for seed, opt := range kinds {
		m := mixed(uint64(seed))
		path, notes := write(t, m, opt)
		if back := testenv.Must(formats.Read(path)); show(back) != show(m) || notes != nil {
			t.Errorf("%+v changes the mesh, with the notes %q", opt, notes)
		}
		path, _ = write(t, &mesh.Mesh{Points: []float64{1, 2, 3}}, opt)
		back := testenv.Must(formats.Read(path))
		if !slices.Equal(back.Points, []float64{1, 2, 3}) || back.NumCells() > 0 {
			t.Errorf("%+v makes %+v of one point", opt, back)
		}
	}
}

// foreign returns a mesh full of what msh cannot hold.
func foreign() *mesh.Mesh {
	m := &mesh.Mesh{Points: []float64{0, 0, 0, 2, 0, 0, 2, 2, 0, 1, 0.5, 0, 0, 2, 0, 0, 0, 1}}
	m.AddCell(mesh.Polygon, 0, 1, 2, 3, 4)
	m.AddCell(mesh.Polyhedron, 0, 1, 4, 5)
	m.Faces = map[int][][]int32{1: {{0, 4, 1}, {0, 1, 5}, {0, 5, 4}, {1, 4, 5}}}
	triangle7, _ := mesh.TypeOf(mesh.Triangle, 2, 7)
	addReference(m, triangle7)
	m.CellIDs, m.Entities = []int64{0, 1, 2}, []int32{4, 4, 4}
	m.Groups = []mesh.Group{
		{Name: "say \"a\"\n", Dimension: 2, Tag: -3, Cells: []int32{0}},
		{Name: "twin", Dimension: 2, Cells: []int32{2}}, {Name: "twin", Dimension: 2, Cells: []int32{2}},
		{Name: "pins", Points: []int32{1, 2}},
	}
	m.CellFields = []mesh.Field{{Name: "id", Components: 1, Labels: []string{"x"}, Ints: []int64{7, 8, 1<<53 + 1}}}
	m.GlobalFields = []mesh.Field{{Name: "mass", Components: 1}}
	return m
}

func TestWhatCannotBeHeldIsNamed(t *testing.T) {
	for _, opt := range kinds {
		path, notes := write(t, foreign(), opt)
		for _, want := range []string{
			"polygon cells", "polyhedron cells", "triangle7 cells; they are written as triangle6",
			"2 vertex cells", "cell ids", `"twin_2"`,
			`"say 'a'_"`, "1 groups of dimension 2", "1 entities of dimension 2",
			`"mass"`, "names for components", "rounded",
		} {
			if !strings.Contains(strings.Join(notes, "\n"), want) {
				t.Errorf("no note has %q: %q", want, notes)
			}
		}
		m := testenv.Must(formats.Read(path))
		const want = "[triangle triangle triangle triangle6 vertex vertex] [{pins 0 1 [4 5] []} " +
			"{say 'a'_ 2 1 [0 1 2] []} " +
			"{twin 2 2 [3] []} {twin_2 2 3 [3] []}] [7 7 7 9.007199254740992e+15 NaN NaN]"
		if got := fmt.Sprintf("%v %v %v", m.Types, m.Groups, m.CellFields[0].Values); got != want {
			t.Errorf("%+v gives\n%s, want\n%s", opt, got, want)
		}
	}
}
