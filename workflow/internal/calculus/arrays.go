package calculus

import (
	"context"
	"fmt"
	"slices"

	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// hasArrays reports whether the connection adds arrays to a grid, beside its cochains.
func (c *Calculus[T]) hasArrays() bool {
	return c.converts && (c.built != nil && c.built.Arrays != nil || c.IsSmooth() && c.Spec.Parsed != nil &&
		c.Spec.Parsed.Arrays != nil)
}

// addArrays adds those of the connection to a layout.
func (c *Calculus[T]) addArrays(ctx context.Context, l *layout[T]) error {
	if c.built == nil {
		arrays, err := c.Spec.Parsed.Arrays(ctx, c.part, c.Spec.Map)
		if err != nil && ctx.Err() == nil {
			c.Tell(fmt.Sprintf("%s are left out: %v", c.arrayNames(), err))
			return nil
		}
		l.cells = append(l.cells, arrays...)
		return err
	}
	own := c.discretizer.Bundle().Complex()
	into, err := c.inclusionIn(own)
	if err != nil {
		return err
	}
	k := c.part.Complex.Dim()
	tops := into.Images(k)
	for ; k < own.Dim(); k++ {
		tops = submesh.Rows(c.cofaces(k), 1, tops)
	}
	l.cells = append(l.cells, submesh.Fields(c.built.Arrays, tops)...)
	l.points = append(l.points, submesh.Fields(c.built.PointArrays, into.Images(0))...)
	return nil
}

// cofaces returns, for each k-simplex of the whole mesh, a simplex of which it is a facet: the one with the least
// center, so that the numbering does not matter. One that is no facet gets 0.
func (b *Base) cofaces(k int) []int32 {
	x := b.whole.Complex
	cofaces, centers := make([]int32, x.Len(k)), make([]vec.Point, x.Len(k+1))
	found := make([]bool, x.Len(k))
	for s := range centers {
		corners := b.whole.Corners(k+1, s)
		centers[s] = vec.Mean(corners[:k+2])
		for _, facet := range x.Facets(k + 1)[s*(k+2):][:k+2] {
			if !found[facet] || slices.Compare(centers[s][:], centers[cofaces[facet]][:]) < 0 {
				cofaces[facet], found[facet] = int32(s), true
			}
		}
	}
	return cofaces
}

// A Marking is a group of top simplices for a grid.
type Marking struct {
	Name  string
	Cells []bool
}

// mark adds the marks to the grid as groups.
func (c *Calculus[T]) mark(grid *mesh.Mesh) error {
	if c.Marks == nil {
		return nil
	}
	order := make([]float64, len(c.Marks[0].Cells))
	for s := range order {
		order[s] = float64(s)
	}
	scratch := *grid
	scratch.CellFields = nil
	if err := exporters.AddCellValues(&scratch, c.Triangulation, "simplex", order); err != nil {
		return err
	}
	grid.Groups = slices.Clone(grid.Groups)
	for _, m := range c.Marks {
		g := mesh.Group{Name: m.Name, Dimension: c.Triangulation.Complex.Dim()}
		for cell, s := range scratch.CellFields[0].Values {
			if m.Cells[int(s)] {
				g.Cells = append(g.Cells, int32(cell))
			}
		}
		grid.Groups = append(slices.DeleteFunc(grid.Groups, func(old mesh.Group) bool { return old.Name == g.Name }), g)
	}
	return nil
}
