package exporters

import (
	"context"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/linalg"
)

var blockNames = [...]string{"vertices", "edges", "triangles", "tetrahedra"}

// Blocks returns a block for each degree k from 0 to the dimension of t. Block k
// has the k-simplices as cells, and the raw values of the k-cochains under the
// names that [Grid] gives; those of degree 0 are point data.
//
// A value always belongs to its cell as listed. Below the top, that is in local
// order. The last block has the cells, fields, groups and notes of the Grid, so
// that volumes keep their sign: where its array local_orientation is −1, the last
// two vertices of the cell are swapped and the values are negated.
func Blocks[T bundle.Number](ctx context.Context, t *discretize.Triangulation, cochains ...Named[T]) ([]Block, error) {
	g, cochains, err := newGrid(t, cochains)
	if err != nil {
		return nil, err
	}
	t = t.Cover()
	n := t.Complex.Dim()
	blocks, place := make([]Block, n+1), make([][]int32, n+1)
	for k := range n {
		m := &mesh.Mesh{Points: g.Points, PointIDs: g.PointIDs, Sources: g.Sources}
		blocks[k], place[k] = Block{Name: blockNames[k], Mesh: m}, places(t.Complex.Len(k), nil)
		if k == 0 {
			place[k] = g.point
		}
		g.setCells(m, k, place[k], nil)
	}
	blocks[n], place[n] = Block{Name: blockNames[n], Mesh: g.Mesh}, g.cell
	if err := g.addOrientation(); err != nil {
		return nil, err
	}
	for _, c := range cochains {
		k := c.Cochain.Degree()
		m := blocks[k].Mesh
		fields, view := &m.CellFields, rawView(c.Cochain, place[k])
		if k == 0 {
			fields, view.place = &m.PointFields, g.point
		} else if k == n && t.Orientation != nil {
			view.tuples = oriented(c.Cochain, t.Orientation)
		}
		arrays, err := view.arrays(ctx, c.Name)
		if err != nil {
			return nil, err
		}
		source := t.Mesh
		if k < n {
			source = nil
		}
		if err := addArrays(m, fields, source, arrays...); err != nil {
			return nil, err
		}
	}
	return blocks, nil
}

func (g *grid) addOrientation() error {
	signs := make([]int64, len(g.cell))
	for i, c := range g.cell {
		signs[c] = 1
		if g.t.Orientation != nil {
			signs[c] = int64(g.t.Orientation[i])
		}
	}
	field := mesh.Field{Name: "local_orientation", Components: 1, Ints: signs}
	return addArrays(g.Mesh, &g.CellFields, g.t.Mesh, field)
}

// oriented gives the values of a top cochain, each times its sign.
func oriented[T bundle.Number](c bundle.Cochain[T], signs []int8) func() func(i int) []T {
	return func() func(int) []T {
		var out []T
		return func(i int) []T {
			out = append(out[:0], c.At(i)...)
			linalg.Scale(out, float64(signs[i]))
			return out
		}
	}
}
