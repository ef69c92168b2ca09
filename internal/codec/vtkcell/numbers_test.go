package vtkcell

import (
	"fmt"
	"testing"

	"github.com/dvb/dvb/formats/mesh"
)

// TestNumbersAreThoseOfVTK pins the table that the readers and writers share, where a round trip sees no fault.
// The numbers are those of vtkCellType.h.
func TestNumbersAreThoseOfVTK(t *testing.T) {
	names := map[uint8]string{
		1: "vertex", 3: "line", 5: "triangle", 7: "polygon", 9: "quad",
		10: "tetra", 12: "hexahedron", 13: "wedge", 14: "pyramid", 42: "polyhedron",
		21: "line3", 22: "triangle6", 23: "quad8", 24: "tetra10", 25: "hexahedron20", 26: "wedge15", 27: "pyramid13",
		28: "quad9", 29: "hexahedron27", 30: "quad6", 31: "wedge12", 32: "wedge18", 33: "hexahedron24",
		34: "triangle7", 37: "pyramid19",
		68: "line4", 69: "triangle10", 70: "quad16", 71: "tetra20", 72: "hexahedron64", 73: "wedge40",
	}
	types := map[string]mesh.CellType{"polygon": mesh.Polygon, "polyhedron": mesh.Polyhedron}
	for i := range 8 * 3 * 65 {
		if cell, ok := mesh.TypeOf(mesh.CellType(i%8), 1+i/8%3, i/24); ok {
			types[cell.String()] = cell
		}
	}
	for number, name := range names {
		cell := types[name]
		if got := (Order{}).Layout(cell).Number; got != number {
			t.Errorf("%s is written as %d, want %d", name, got, number)
		}
		r, err := Order{}.read(kind{number: number, nodes: cell.NumNodes()})
		if number != Polygon && (err != nil || r.cell != cell) {
			t.Errorf("%d is read as %v, want %s: %v", number, r.cell, name, err)
		}
	}
	got := fmt.Sprint(PolyVertex, PolyLine, TriangleStrip, Pixel, Voxel, pentagonalPrism, hexagonalPrism,
		cubicLine, quadraticPolygon, bezierCurve, PolySections)
	const want = "2 4 6 8 11 15 16 35 36 75 [{Verts VERTICES Vertices 2} {Lines LINES Lines 4} " +
		"{Polys POLYGONS Polygons 7} {Strips TRIANGLE_STRIPS Strips 6}]"
	if got != want {
		t.Errorf("the types that are only read have the numbers\n%s, want\n%s", got, want)
	}
}
