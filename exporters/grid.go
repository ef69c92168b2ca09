package exporters

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/exporters/internal/whitney"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/par"
)

// A Named is a cochain with the name that its arrays get.
type Named[T bundle.Number] struct {
	Name    string
	Cochain bundle.Cochain[T]
}

// Grid returns the top simplices of t as a mesh, with each cochain as arrays.
// Cells are wound in its orientation, and they and the points keep the source's order, ids, fields and groups;
// Notes tells what is left out, beyond the notes of t.
//
// Degree 0 gives point data. A higher degree gives cell data: the Whitney
// interpolant at the centre, in the fibre at the cell's origin, where a Hom value
// is an endomorphism. A 1-form has the components x, y, z, a 2-form in a volume
// yz, zx, xy, and a top form is one density, signed by the orientation of t.
// The fibre index varies slowest. Vectors are written in space if the bundle has
// frames there, and a real vector of two components gets a third, 0.
//
// The arrays are NAME, or NAME_re and NAME_im, and the Frobenius norm NAME_norm.
// A field of the source with one of these names gets the suffix _source.
//
// A periodic triangulation is shown unglued, and its cochains may also be given on its cover.
func Grid[T bundle.Number](ctx context.Context, t *discretize.Triangulation, cochains ...Named[T]) (*mesh.Mesh, error) {
	return CachedGrid(ctx, nil, t, cochains...)
}

// CachedGrid is [Grid] for one step of a series. It takes what it can from the cache, which may be nil.
func CachedGrid[T bundle.Number](
	ctx context.Context, cache *GridCache, t *discretize.Triangulation, cochains ...Named[T],
) (*mesh.Mesh, error) {
	g, cochains, err := newGrid(t, cochains)
	if err != nil {
		return nil, err
	}
	for _, c := range cochains {
		fields, view := &g.PointFields, rawView(c.Cochain, g.point)
		if c.Cochain.Degree() > 0 {
			fields, view = &g.CellFields, centreView(g, c.Cochain)
		}
		arrays, err := cachedArrays(ctx, cache, g, c, inSpace(view, c.Cochain))
		if err != nil {
			return nil, err
		}
		if err := addArrays(g.Mesh, fields, t.Mesh, arrays...); err != nil {
			return nil, err
		}
	}
	return g.Mesh, nil
}

// AddCellValues adds a cell array to the [Grid] of t. It has one value for each
// top simplex, given in the order of the complex.
func AddCellValues(grid *mesh.Mesh, t *discretize.Triangulation, name string, values []float64) error {
	return addScaled(grid, t, name, values, func(int) float64 { return 1 })
}

// AddCellDensity is [AddCellValues] with each value divided by the size of its
// simplex, whatever its orientation. A simplex of no size gets 0.
func AddCellDensity(grid *mesh.Mesh, t *discretize.Triangulation, name string, values []float64) error {
	return addScaled(grid, t, name, values, func(i int) float64 { return whitney.InverseSize(t, i) })
}

func addScaled(
	grid *mesh.Mesh, t *discretize.Triangulation, name string, values []float64, scale func(i int) float64,
) error {
	if err := showable(t); err != nil {
		return err
	}
	if grid == nil {
		return fmt.Errorf("there is no grid to add %s to", name)
	}
	simplices, tops := cellSimplices(t), t.Complex.Len(t.Complex.Dim())
	if len(values) != tops || grid.NumCells() != len(simplices) {
		return fmt.Errorf("%s has %d values, for %d top simplices and %d cells",
			name, len(values), tops, grid.NumCells())
	}
	f := mesh.Field{Name: name, Components: 1, Values: huge.Make[float64](len(simplices))}
	par.Each(len(simplices), gridChunk, func(lo, hi int) {
		for c := lo; c < hi; c++ {
			f.Values[c] = values[simplices[c]] * scale(int(simplices[c]))
		}
	})
	return addArrays(grid, &grid.CellFields, t.Mesh, f)
}

func showable(t *discretize.Triangulation) error {
	const advice = ", so it cannot be shown as a mesh; write an .h5 archive instead"
	if err := t.Validate(); err != nil {
		return err
	}
	switch {
	case t.Complex.Dim() > 3:
		return fmt.Errorf("the complex has dimension %d"+advice, t.Complex.Dim())
	case len(t.Points) < 3*t.Complex.Len(0):
		return errors.New("the complex has no points" + advice)
	}
	return nil
}

// addArrays appends arrays to fields, which are those of m's points or cells.
// A field that came from source gives way to an array of the same name.
func addArrays(m *mesh.Mesh, fields *[]mesh.Field, source *mesh.Mesh, arrays ...mesh.Field) error {
	for _, a := range arrays {
		for i := range *fields {
			old := &(*fields)[i]
			if old.Name != a.Name {
				continue
			}
			if source == nil || !hasField(a.Name, source.PointFields, source.CellFields) {
				return fmt.Errorf("two results give an array named %q; rename one", a.Name)
			}
			name := a.Name + "_source"
			for hasField(name, *fields) {
				name += "_source"
			}
			old.Name = name
			m.Notes = append(m.Notes,
				fmt.Sprintf("the mesh's field %q is written as %q, since a result has its name", a.Name, name))
		}
		*fields = append(*fields, a)
	}
	return nil
}

func hasField(name string, lists ...[]mesh.Field) bool {
	return slices.ContainsFunc(slices.Concat(lists...), func(f mesh.Field) bool { return f.Name == name })
}
