package transfer

import (
	"context"
	"math"

	"github.com/dvb/dvb/formats/mesh"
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
