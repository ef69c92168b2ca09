package transfer

import (
	"context"
	"math"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// spread carries shares of a total, such as nodal forces. Each goes to the nodes of the target's cell where it lies,
// by their shape functions there. That is the transpose of interpolating the other way, so it keeps the sum, the
// moment and the work.
func (t *Map) spread(ctx context.Context, f mesh.Field) (mesh.Field, error) {
	if t.back == nil {
		back, err := New(t.target, t.source, t.opt).newStencils(ctx)
		if err != nil {
			return f, err
		}
		t.back = back
	}
	out := blank(f, t.target.NumPoints())
	clear(out.Values)
	for p, row := range t.back.rows {
		// A point on a face lies in several cells, whose weights each sum to 1.
		cells := 0.0
		for _, term := range row {
			cells += term.weight
		}
		for _, term := range row {
			for j := range f.Components {
				if share := f.At(p, j); !math.IsNaN(share) {
					out.Values[int(t.target.Nodes[term.index])*f.Components+j] += share * term.weight / cells
				}
			}
		}
	}
	return out, nil
}

// spreadOverCells carries shares of a total on cells, such as the flow through each face, by way of their density.
func (t *Map) spreadOverCells(ctx context.Context, f mesh.Field) (mesh.Field, error) {
	density := blank(f, f.Len())
	for i := range density.Values {
		c := i / f.Components
		density.Values[i] = f.At(c, i%f.Components) / vec.Norm(element.Size(t.source, c))
	}
	out, err := t.carryToCells(ctx, density)
	for i := 0; i < len(out.Values) && err == nil; i++ {
		out.Values[i] *= vec.Norm(element.Size(t.target, i/f.Components))
	}
	return out, err
}
