package vtk_test

import (
	"math"
	"math/rand/v2"
	"path/filepath"
	"testing"

	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats/mesh"
)

// An output is a file name and the options that it is written with.
type output struct {
	name string
	opt  exporters.Options
}

var grids = []output{
	{"binary.vtu", exporters.Options{}},
	{"text.vtu", exporters.Options{Encoding: exporters.ASCII}},
	{"binary.VTK", exporters.Options{}},
	{"text.vtk", exporters.Options{Encoding: exporters.ASCII}},
}

func (o output) write(t *testing.T, m *mesh.Mesh) (path string, notes []string) {
	t.Helper()
	path = filepath.Join(t.TempDir(), o.name)
	notes, err := exporters.Write(t.Context(), path, m, o.opt)
	if err != nil {
		t.Fatal(err)
	}
	return path, notes
}

// cellTypes lists the types with a fixed number of nodes, up to the given order.
func cellTypes(highest int) []mesh.CellType {
	var types []mesh.CellType
	for shape := mesh.Vertex; shape <= mesh.Pyramid; shape++ {
		for order := 1; order <= highest; order++ {
			for nodes := range (order+1)*(order+1)*(order+1) + 1 {
				if t, ok := mesh.TypeOf(shape, order, nodes); ok {
					types = append(types, t)
				}
			}
		}
	}
	return types
}

// shear is the determinant of the map in addSheared.
const shear = 1 * 2 * 3

// addSheared adds a sheared copy of the reference points as a cell with points of its own.
func addSheared(m *mesh.Mesh, t mesh.CellType, reference []float64) []int32 {
	var nodes []int32
	for i := 0; i < len(reference); i += 3 {
		x, y, z := reference[i], reference[i+1], reference[i+2]
		nodes = append(nodes, int32(m.NumPoints()))
		m.Points = append(m.Points, x+0.3*y+0.1*z+float64(2*m.NumCells()), 2*y+0.2*z, 3*z)
	}
	m.AddCell(t, nodes...)
	return nodes
}

// zoo returns a cell of each type, then a pentagon and a hexahedron given as a polyhedron.
func zoo(types []mesh.CellType) *mesh.Mesh {
	m := &mesh.Mesh{}
	for _, t := range types {
		addSheared(m, t, t.ReferenceNodes())
	}
	addSheared(m, mesh.Polygon, []float64{0, 0, 0, 1, 0, 0, 1, 1, 0, 0.5, 2, 0, 0, 1, 0})
	nodes := addSheared(m, mesh.Polyhedron, mesh.Hexahedron.ReferenceNodes())
	var faces [][]int32
	for _, f := range mesh.Hexahedron.Faces() {
		faces = append(faces, []int32{nodes[f[0]], nodes[f[1]], nodes[f[2]], nodes[f[3]]})
	}
	m.Faces = map[int][][]int32{m.NumCells() - 1: faces}
	return m
}

const awkward = `a b/c <d> & "e" 'f' 100%41 é 温`

// dressed returns a small zoo with an orphan point, and every kind of group and field.
func dressed() *mesh.Mesh {
	m := zoo([]mesh.CellType{mesh.Line, mesh.Triangle, mesh.Quad, mesh.Tetra, mesh.Wedge})
	m.Points = append(m.Points, -1, -1, -1)
	rng := rand.New(rand.NewPCG(1, 2))
	reals := func(n int) []float64 {
		values := make([]float64, n)
		for i := range values {
			values[i] = rng.NormFloat64() * math.Pow(10, float64(rng.IntN(40)-20))
		}
		return values
	}
	for p := range m.NumPoints() {
		m.PointIDs = append(m.PointIDs, int64(7*p+1)<<40)
	}
	m.CellIDs, m.Entities = []int64{9, 8, 7, 6, 5, 4, 3}, []int32{1, 1, 2, 1, 1, 3, -4}
	m.Groups = []mesh.Group{
		{Name: awkward, Dimension: 2, Tag: 5, Cells: []int32{1, 2}},
		{Name: "wall", Dimension: 2, Tag: 1, Cells: []int32{2, 5}},
		{Name: "wall", Dimension: 3, Tag: 1, Cells: []int32{3, 6}},
		{Name: "untagged", Dimension: 1, Cells: []int32{0}},
		{Name: "probes", Points: []int32{0, int32(m.NumPoints() - 1)}},
		{Name: "empty", Dimension: 3, Tag: 9},
	}
	m.PointFields = []mesh.Field{
		{Name: "T", Components: 1, Values: reals(m.NumPoints())},
		{Name: awkward, Components: 2, Labels: []string{"x y", awkward}, Values: reals(2 * m.NumPoints())},
	}
	m.CellFields = []mesh.Field{
		{Name: "T", Components: 9, Values: reals(9 * m.NumCells())},
		{Name: "count", Components: 1, Ints: []int64{0, -1, 255, 256, math.MaxInt64, math.MinInt64, 3}},
	}
	m.GlobalFields = []mesh.Field{{Name: "history", Components: 2, Values: reals(6)}}
	return m
}
