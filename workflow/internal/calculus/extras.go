package calculus

import (
	"context"
	"fmt"
	"slices"

	"strings"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/operators"
	"github.com/dvb/dvb/workflow/internal/casefile"
	"github.com/dvb/dvb/workflow/internal/connections"
)

// Extra returns the values on the triangulation of a cochain that the connection
// brings, or that the archive has. It returns nil if there is none.
func (c *Calculus[T]) Extra(e connections.Extra) []float64 {
	value, ok := c.ready[e.Name]
	if !ok || value.Kind() != bundle.ScalarKind || value.Degree() != e.Degree {
		return nil
	}
	value, err := c.restricted(value, nil)
	if err != nil {
		return nil
	}
	values := make([]float64, len(value.Values()))
	for i, v := range value.Values() {
		if imag(linalg.Complex(v)) != 0 {
			return nil
		}
		values[i] = linalg.Real(v)
	}
	return values
}

// Integrals returns an extra of the top degree as integrals against size, whatever the local order. It may be nil.
func (c *Calculus[T]) Integrals(e connections.Extra) []float64 {
	if e.Degree != c.Triangulation.Complex.Dim() {
		return nil
	}
	values := c.Extra(e)
	for i := range values {
		values[i] *= float64(c.Triangulation.Orientation[i])
	}
	return values
}

// Gap returns the least gap of a bundle of bands, or nil.
func (c *Calculus[T]) Gap() *discretize.Gap {
	if c.built == nil {
		return nil
	}
	return c.built.Gap
}

// Symmetry returns n if the bundle was built as the n-th power of the tangent bundle, and otherwise 0.
func (c *Calculus[T]) Symmetry() int {
	if c.built == nil || c.built.Power == nil {
		return 0
	}
	return c.built.Power.Symmetry
}

// A layout sorts what goes on a grid.
type layout[T bundle.Number] struct {
	// cochains are written as any are, but without the arrays that omit names.
	cochains []exporters.Named[T]
	omit     []string
	// Each of the rest is one plain array. A density is given by its integrals.
	points, densities, cells []mesh.Field
}

// Grid returns the top simplices with the cochains as arrays. An extra of the connection is one plain array,
// and a section that stands for directions comes with them and with its singularities.
func (c *Calculus[T]) Grid(ctx context.Context, cochains ...exporters.Named[T]) (*mesh.Mesh, error) {
	var l layout[T]
	for _, named := range cochains {
		if err := c.layOut(&l, named); err != nil {
			return nil, c.Locate(err)
		}
	}
	l.cells = append(l.cells, c.CellArrays...)
	if c.hasArrays() {
		if err := c.addArrays(ctx, &l); err != nil {
			return nil, c.Locate(err)
		}
	}
	l.cochains = c.unglued(l.cochains)
	grid, err := l.grid(ctx, c.grids(), c.Triangulation)
	if err == nil {
		err = c.mark(grid)
	}
	if err != nil {
		return nil, c.Locate(err)
	}
	c.Tell(grid.Notes...)
	return c.withLateFields(ctx, grid)
}

func (c *Calculus[T]) layOut(l *layout[T], named exporters.Named[T]) error {
	extra := connections.Extra{Name: named.Name, Degree: named.Cochain.Degree()}
	plain := mesh.Field{Name: named.Name, Components: 1}
	if connections.IsExtra(extra.Name, extra.Degree) {
		list, values := &l.points, c.Extra
		if extra.Degree > 0 {
			list, values = &l.densities, c.Integrals
		}
		plain.Values = values(extra)
		if plain.Values != nil {
			*list = append(*list, plain)
			return nil
		}
	}
	l.cochains = append(l.cochains, named)
	section, isReal := any(named.Cochain).(*bundle.Vector[float64])
	if !isReal || c.Symmetry() == 0 || section.Degree() > 0 || c.Triangulation.Complex.Dim() != 2 {
		return nil
	}
	return c.layOutDirections(any(l).(*layout[float64]), named.Name, section)
}

// layOutDirections adds NAME_index and, above a symmetry of 1, NAME_direction1 and so on in the place of NAME.
func (c *Calculus[T]) layOutDirections(l *layout[float64], name string, section *bundle.Vector[float64]) error {
	power := c.built.Power
	f, err := c.inclusionIn(power.Bundle.Complex())
	if err != nil {
		return err
	}
	whole, err := bundle.NewVector(power.Bundle, 0, nil)
	if err != nil {
		return err
	}
	// A gauge changes the section and its frames E alike, so E₀⁺E undoes it. E₀ is orthonormal.
	ambient, gauged := section.Bundle().Frames()
	_, frames := power.Bundle.Frames()
	inSpace := make([]float64, ambient)
	for v, image := range f.Images(0) {
		linalg.MulRect(ambient, 2, 1, inSpace, gauged[2*ambient*v:], section.At(v))
		linalg.MulRect(1, ambient, 2, whole.At(int(image)), inSpace, frames[2*ambient*int(image):])
	}
	indices, err := power.Indices(whole)
	if err != nil {
		return err
	}
	indices = submesh.Rows(indices, 1, f.Images(2))
	l.cells = append(l.cells, mesh.Field{Name: name + "_index", Components: 1, Values: indices})
	if power.Symmetry == 1 {
		return nil
	}

	directions, err := power.Directions(whole)
	if err != nil {
		return err
	}
	restriction, err := operators.NewPullback(f, power.Tangent)
	if err != nil {
		return err
	}
	l.omit = append(l.omit, name)
	for k, direction := range directions {
		named := exporters.Named[float64]{Name: fmt.Sprint(name, "_direction", k+1)}
		if named.Cochain, err = restriction.Cochain(direction); err != nil {
			return err
		}
		l.cochains, l.omit = append(l.cochains, named), append(l.omit, named.Name+"_norm")
	}
	return nil
}

func (l *layout[T]) grid(
	ctx context.Context, cache *exporters.GridCache, t *discretize.Triangulation,
) (*mesh.Mesh, error) {
	grid, err := exporters.CachedGrid(ctx, cache, t, l.cochains...)
	if err != nil {
		return nil, err
	}
	isOmitted := func(f mesh.Field) bool { return slices.Contains(l.omit, f.Name) }
	grid.PointFields = slices.DeleteFunc(grid.PointFields, isOmitted)
	for _, f := range l.points {
		if err := exporters.AddPointField(grid, t, f); err != nil {
			return nil, err
		}
	}
	for _, f := range l.densities {
		if err := exporters.AddCellDensity(grid, t, f.Name, f.Values); err != nil {
			return nil, err
		}
	}
	for _, f := range l.cells {
		if err := exporters.AddCellField(grid, t, f); err != nil {
			return nil, err
		}
	}
	return grid, nil
}

// tellGridOnly notes what an archive or a file of blocks lacks, since they hold only cochains.
func (c *Calculus[T]) tellGridOnly(cochains []exporters.Named[T]) {
	if c.hasArrays() {
		c.Tell(c.arrayNames() + " are no cochains, so only a grid, such as a .vtu, has them")
	}
	if c.late.Has(casefile.Fields) {
		c.Tell("only a grid, such as a .vtu, has the derived fields that read results")
	}
	isSection := func(n exporters.Named[T]) bool { return n.Cochain.Kind() == bundle.VectorKind }
	if c.Symmetry() > 1 && slices.ContainsFunc(cochains, isSection) {
		c.Tell("sections are written as they are; only a grid, such as a .vtu, has their directions and singularities")
	}
}

// arrayNames names the arrays of the connection for a message.
func (p *Plan) arrayNames() string {
	kind, _ := connections.Find(p.Spec.Kind)
	last := len(kind.Arrays) - 1
	return strings.Join(kind.Arrays[:last], ", ") + " and " + kind.Arrays[last]
}
