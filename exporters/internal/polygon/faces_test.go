package polygon

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/linalg/split"
	"github.com/dvb/dvb/internal/testing/shapes"
)

func TestVisibleFacesEncloseTheUnitCube(t *testing.T) {
	meshes := map[string]*mesh.Mesh{}
	for _, name := range []string{"tetra10", "hexahedron", "wedge", "pyramid"} {
		meshes[name] = shapes.Tiled(shapes.Type(name), 2)
	}
	twice := shapes.Tiled(mesh.Hexahedron, 2)
	twice.AddCell(mesh.Hexahedron, slices.Clone(twice.Cell(3))...)
	apart := shapes.Tiled(mesh.Tetra, 2)
	apart.Points = submesh.Rows(apart.Points, 3, apart.Nodes)
	for i := range apart.Nodes {
		apart.Nodes[i] = int32(i)
	}
	meshes["a cell listed twice"], meshes["cells with points of their own"] = twice, apart
	for name, m := range meshes {
		var area, volume float64
		for _, f := range Visible(m) {
			loop := f.Loop(nil, m)
			doubled := split.Area(m.Points, loop...)
			area += r3.Norm(doubled) / 2
			volume += r3.Dot(doubled, submesh.Point(m.Points, loop[0])) / 6
		}
		if math.Abs(area-6) > 1e-12 || math.Abs(volume-1) > 1e-12 {
			t.Errorf("%s: the faces have the area %g and enclose %g", name, area, volume)
		}
	}
}
