package stl

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	peer "github.com/hschendel/stl"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/stage"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
)

func write(t *testing.T, m *mesh.Mesh, ascii bool) (path string, notes []string, err error) {
	t.Helper()
	path = filepath.Join(t.TempDir(), "part.stl")
	err = stage.Run(t.Context(), func(set *stage.Set) (err error) {
		notes, err = Write(t.Context(), set, path, m, ascii)
		return err
	})
	return path, notes, err
}

func reference(t mesh.CellType) *mesh.Mesh {
	m, nodes := &mesh.Mesh{Points: t.ReferenceNodes()}, make([]int32, t.NumNodes())
	for i := range nodes {
		nodes[i] = int32(i)
	}
	m.AddCell(t, nodes...)
	return m
}

// Another library reads each file. Only an outward boundary has the solid's volume by the divergence theorem.
func TestVolumeGivesItsOutwardBoundary(t *testing.T) {
	hollow := shapes.Voxels(3, 3, 3, func(i, j, k int) bool { return i != 1 || j != 1 || k != 1 })
	mirror := func(m *mesh.Mesh) *mesh.Mesh {
		return shapes.Move(m, func(p [3]float64) [3]float64 { return [3]float64{-p[0], p[1], p[2]} })
	}
	hexahedron27, _ := mesh.TypeOf(mesh.Hexahedron, 2, 27)
	collapsed, polyhedron := reference(mesh.Hexahedron), reference(mesh.Pyramid)
	collapsed.Nodes = []int32{0, 1, 2, 2, 4, 5, 6, 6}
	polyhedron.Types[0], polyhedron.Faces = mesh.Polyhedron, map[int][][]int32{0: mesh.Pyramid.Faces()}
	for name, c := range map[string]struct {
		m      *mesh.Mesh
		facets int
		volume float64
	}{
		"hollow": {shapes.MixWinding(rand.New(rand.NewPCG(1, 2)), hollow), 120,
			26 * math.Pow(slices.Max(hollow.Points)/3, 3)},
		"mirrored":   {mirror(reference(mesh.Wedge)), 8, 0.5},
		"quadratic":  {reference(hexahedron27), 12, 1},
		"collapsed":  {collapsed, 8, 0.5},
		"polyhedron": {polyhedron, 6, 1.0 / 3},
	} {
		for _, ascii := range []bool{false, true} {
			path, _, err := write(t, c.m, ascii)
			if err != nil {
				t.Fatal(err)
			}
			solid, volume := testenv.Must(peer.ReadFile(path)), 0.0
			for _, f := range solid.Triangles {
				a, b, c := vec(f.Vertices[0]), vec(f.Vertices[1]), vec(f.Vertices[2])
				volume += r3.Dot(a, r3.Cross(b, c)) / 6
				normal := r3.Unit(r3.Cross(r3.Sub(b, a), r3.Sub(c, a)))
				if r3.Norm(r3.Sub(normal, vec(f.Normal))) > 1e-6 {
					t.Errorf("%s: a facet has the normal %v, want %v", name, f.Normal, normal)
				}
			}
			if len(solid.Triangles) != c.facets || math.Abs(volume/c.volume-1) > 1e-6 ||
				len(solid.Validate()) > 0 || solid.IsAscii != ascii {
				t.Errorf("%s: %d facets enclose %v, want %d around %v and closed", name,
					len(solid.Triangles), volume, c.facets, c.volume)
			}
		}
	}
}

func vec(v peer.Vec3) r3.Vec { return r3.Vec{X: float64(v[0]), Y: float64(v[1]), Z: float64(v[2])} }

func TestGroupsBecomeSolids(t *testing.T) {
	m := reference(mesh.Hexahedron)
	m.Points[2] = 0.1
	m.AddCell(mesh.Quad, 0, 1, 2, 3)
	m.AddCell(mesh.Line, 0, 1)
	m.Groups = []mesh.Group{
		{Name: "floor é", Dimension: 2, Cells: []int32{1}}, {Name: "edge", Dimension: 1, Cells: []int32{2}},
		{Name: "a facet normal", Dimension: 3, Cells: []int32{0}},
	}
	m.PointFields = []mesh.Field{{Name: "T", Components: 1, Values: make([]float64, 8)}}
	for ascii, want := range map[bool]struct {
		mesh  string
		notes []string
	}{
		true: {"0.1 floor é:2 _a_facet_normal:10",
			[]string{"boundary", "lines", `"T"`, `"edge" is left out`, `written as "_a_facet_normal"`}},
		false: {"0.10000000149011612", []string{"by up to 1.5e-09", `left out: "floor é", "edge"`}},
	} {
		path, notes, err := write(t, m, ascii)
		if err != nil {
			t.Fatal(err)
		}
		back := testenv.Must(formats.Read(path))
		got := fmt.Sprint(back.Points[slices.IndexFunc(back.Points, func(x float64) bool { return 0 < x && x < 1 })])
		for _, g := range back.Groups {
			got += fmt.Sprintf(" %s:%d", g.Name, len(g.Cells))
		}
		if got != want.mesh {
			t.Errorf("got %s, want %s", got, want.mesh)
		}
		for _, note := range want.notes {
			if !strings.Contains(strings.Join(notes, "\n"), note) {
				t.Errorf("no note has %q: %q", note, notes)
			}
		}
	}
}

func TestSurfaceKeepsItsOrderAndWinding(t *testing.T) {
	m := shapes.MixWinding(rand.New(rand.NewPCG(3, 4)), shapes.Icosphere(1))
	path, _, err := write(t, m, false)
	if err != nil {
		t.Fatal(err)
	}
	facets := testenv.Must(peer.ReadFile(path)).Triangles
	for i, node := range m.Nodes {
		p := m.Points[3*node:]
		if facets[i/3].Vertices[i%3] != (peer.Vec3{float32(p[0]), float32(p[1]), float32(p[2])}) {
			t.Fatalf("facet %d is %v", i/3, facets[i/3].Vertices)
		}
	}
}

func TestWhatIsNoSurfaceIsRefused(t *testing.T) {
	huge := reference(mesh.Triangle)
	huge.Points[3] = 1e300
	for want, m := range map[string]*mesh.Mesh{"no cell of dimension 2 or 3": reference(mesh.Line),
		"too large for binary STL": huge} {
		if _, _, err := write(t, m, false); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
