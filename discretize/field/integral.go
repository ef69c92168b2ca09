package field

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/expr/syntax"
	"github.com/dvb/dvb/internal/measure"
)

// A Total is the integral of a formula over a region.
type Total struct {
	// Shape has no extent for a number, one for a vector and two for a matrix.
	Shape []int
	// Value has the entries, by rows. Imag has their imaginary parts, or is nil if the formula is real.
	Value, Imag []float64
	// Size is the region's length, area or volume, or its number of points.
	Size float64
	// Notes tell of a tolerance that was missed, of seams and invalid cells, and of a region with no orientation.
	Notes []string
}

var errNoCells = errors.New("the mesh has no cells")

// Integral integrates a formula against length, area or volume over a region of the mesh. Over points it sums. A nil
// region stands for the cells of the highest dimension or, if the formula reads normal, for what it does in
// [Evaluator.Flux]. A value that is not finite is an error that names the cell.
func (e *Evaluator) Integral(ctx context.Context, text string, r *adjacency.Region) (*Total, error) {
	f, err := e.parse(text)
	if err != nil {
		return nil, err
	}
	return e.total(ctx, f, r)
}

// Flux returns the integral of q·n for a vector q, or of the vector Sn for a matrix S, over a region of facets. A nil
// region stands for the boundary, or for the mesh itself if that is a surface in space.
//
// The normal follows the region's Signs or, if it has none, [adjacency.Region.Orient]: on the boundary it points out.
// In a plane mesh a flux goes through curves, and is per unit of depth.
func (e *Evaluator) Flux(ctx context.Context, text string, r *adjacency.Region) (*Total, error) {
	f, err := e.parse(text)
	if err != nil {
		return nil, err
	}
	if len(f.Shape) == 0 && adjacency.Space(e.mesh) == 1 {
		f.Shape = []int{1}
	}
	last := len(f.Shape) - 1
	if last < 0 || last > 1 || f.Shape[last] > 3 {
		return nil, fmt.Errorf("a flux takes a vector or a tensor, which %s is not", syntax.Quote(text))
	}
	across := measure.Formula{Shape: f.Shape[:last], Complex: f.Complex}
	for row := range slices.Chunk(f.Entries, f.Shape[last]) {
		var sum symbolic.Complex
		for d, entry := range row {
			normal := symbolic.Var(symbolic.Variable{Field: symbolic.Normal, Index: d})
			sum = sum.Add(entry.Mul(symbolic.Complex{Re: normal}))
		}
		across.Entries = append(across.Entries, sum)
	}
	if r == nil && e.mesh.NumCells() > 0 {
		r = e.sides()
	}
	return e.total(ctx, across, r)
}

func (e *Evaluator) total(ctx context.Context, f measure.Formula, r *adjacency.Region) (*Total, error) {
	t, nodes := &Total{Shape: f.Shape}, f.Nodes()
	isOriented := measure.Reads(nodes, measure.IsOriented)
	switch {
	case e.mesh.NumCells() == 0:
		return nil, errNoCells
	case r == nil && isOriented:
		r = e.sides()
	case r == nil:
		r = adjacency.Top(e.mesh)
	}
	if r == e.facets {
		t.Notes = slices.Clone(e.skinNotes)
	}
	t.Notes = append(t.Notes, r.Doubts()...)
	if isOriented && r.Signs == nil {
		r = new(*r)
		if r.Orient().Incoherent {
			t.Notes = append(t.Notes, "the surface has no orientation, so the normal changes side along a curve")
		}
	}
	sums, err := measure.Integrate(ctx, r.Owned(), nodes, measure.Options{Tolerance: e.tolerance()})
	if err != nil {
		return nil, err
	}
	if sums.Missed != "" {
		t.Notes = append(t.Notes, "the integral "+sums.Missed)
	}
	size, values := sums.Total()
	t.Size = size
	t.Value, t.Imag = f.Split(values)
	return t, nil
}

// sides returns the facets that a flux goes through if no region is given.
func (e *Evaluator) sides() *adjacency.Region {
	if e.facets == nil {
		e.facets = adjacency.Top(e.mesh)
		if e.facets.Dim != e.facets.Space-1 && e.facets.Dim > 0 {
			skin := e.facets.Skin()
			e.facets, e.skinNotes = skin.Outer, skin.Notes
		}
	}
	return e.facets
}
