//go:build interop

package transfer_test

import (
	"encoding/json"
	"math"
	"testing"

	"github.com/dvb/dvb/discretize/field/transfer"
	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/edit"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
)

// forPeer lists a mesh of one type for remap.py. The faces of a polyhedron have −1 between them.
func forPeer(m *mesh.Mesh) map[string]any {
	cells := make([][]int32, m.NumCells())
	for c := range cells {
		for _, face := range m.Faces[c] {
			cells[c] = append(append(cells[c], face...), -1)
		}
		if cells[c] == nil {
			cells[c] = m.Cell(c)
		} else {
			cells[c] = cells[c][:len(cells[c])-1]
		}
	}
	return map[string]any{
		"Dim": m.Dimension(), "Type": m.Types[0].String(), "Points": m.Points, "Cells": cells,
		"Values": m.CellFields[0].Values,
	}
}

func TestInteropCellFieldsAreThoseOfMEDCoupling(t *testing.T) {
	ball := func(size string) *mesh.Mesh {
		const geo = `SetFactory("OpenCASCADE"); Sphere(1) = {0.5, 0.5, 0.5, 0.55};`
		m := testenv.Must(formats.Read(testenv.Gmsh(t, geo, "-3", "-clmax", size)))
		m, _ = edit.Subset(m, adjacency.Top(m).Cells)
		return m
	}
	graded := func(m *mesh.Mesh) *mesh.Mesh {
		return shapes.Move(m, func(x point) point { return point{x[0] * x[0], math.Sqrt(x[1]), x[2]} })
	}
	hexahedra, prisms := graded(shapes.Tiled(mesh.Hexahedron, 5)), asPolyhedra(graded(shapes.Tiled(mesh.Wedge, 3)))
	coarse, tetrahedra := ball("0.2"), warped(shapes.Box(4, 3, 3))
	pairs := [][2]*mesh.Mesh{
		{ball("0.13"), coarse}, {hexahedra, coarse}, {tetrahedra, hexahedra}, {prisms, tetrahedra},
		{hexahedra, prisms}, {warped(shapes.Plate(7, 5)), warped(shapes.Tiled(mesh.Quad, 6))},
	}
	rng := random.New(3)
	var request [][2]map[string]any
	for i := range pairs {
		for k, m := range pairs[i] {
			pairs[i][k] = withCellValues(m, func(int, point) float64 { return rng.Float64() })
		}
		request = append(request, [2]map[string]any{forPeer(pairs[i][0]), forPeer(pairs[i][1])})
	}
	path := testenv.WriteFile(t, "pairs.json", string(testenv.Must(json.Marshal(request))))
	var answers [][]float64
	testenv.Must(0, json.Unmarshal([]byte(testenv.Peer(t, "medcoupling", "testdata/remap.py", path)), &answers))
	for i, pair := range pairs {
		got, _ := carry(t, pair[0], pair[1], transfer.Options{})
		worst := 0.0
		for c, value := range got.CellFields[0].Values {
			worst = max(worst, math.Abs(value-answers[i][c]))
		}
		t.Logf("%v to %v: %.2g", pair[0].Types[0], pair[1].Types[0], worst)
		near(t, pair[0].Types[0].String()+" to "+pair[1].Types[0].String(), worst, 0, 1e-10)
	}
}
