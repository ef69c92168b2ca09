package exporters

import (
	"fmt"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/submesh"
)

// AddPointField adds a real array to the [Grid] of t. It has a tuple for each vertex, in the order of the complex.
func AddPointField(grid *mesh.Mesh, t *discretize.Triangulation, f mesh.Field) error {
	if err := showable(t); err != nil {
		return err
	}
	vertices := pointVertices(t)
	if grid == nil || grid.NumPoints() != len(vertices) || !hasTuples(f, t.Complex.Len(0)) {
		return fmt.Errorf("%s does not have a tuple for each vertex of the grid", f.Name)
	}
	f.Values = submesh.Rows(f.Values, f.Components, vertices)
	return addArrays(grid, &grid.PointFields, t.Mesh, f)
}

// AddCellField is [AddPointField] with a tuple for each top simplex.
func AddCellField(grid *mesh.Mesh, t *discretize.Triangulation, f mesh.Field) error {
	if err := showable(t); err != nil {
		return err
	}
	simplices := cellSimplices(t)
	if grid == nil || grid.NumCells() != len(simplices) || !hasTuples(f, t.Complex.Len(t.Complex.Dim())) {
		return fmt.Errorf("%s does not have a tuple for each top simplex of the grid", f.Name)
	}
	f.Values = submesh.Rows(f.Values, f.Components, simplices)
	return addArrays(grid, &grid.CellFields, t.Mesh, f)
}

func hasTuples(f mesh.Field, count int) bool {
	return f.Components > 0 && f.Ints == nil && len(f.Values) == count*f.Components
}
