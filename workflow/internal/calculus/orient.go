package calculus

import (
	"slices"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/topology"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
)

// orient turns the top simplices of t as their cells are turned in source.
// t is the complex of the given cells of source or, if they are nil, of all.
func (b *Base) orient(t *discretize.Triangulation, source *mesh.Mesh, cells []int32) {
	dim := t.Complex.Dim()
	if b.SourceOrientation || dim < 0 {
		return
	}
	r := adjacency.New(source, dim, adjacency.OfDimension(source, cells, dim))
	if cells == nil && isSoundlyWound(t.Cover(), r) {
		return
	}
	_, b.orientationNotes = b.Orient(r)
	turn := make([]int8, source.NumCells())
	for i, c := range r.Cells {
		turn[c] = r.Signs[i]
	}
	for _, t := range slices.Compact([]*discretize.Triangulation{t, t.Cover()}) {
		t.Orientation = slices.Clone(t.Orientation)
		for i, c := range t.Cell {
			if cells != nil {
				c = cells[c]
			}
			t.Orientation[i] *= turn[c]
		}
	}
}

// isSoundlyWound reports whether a surface in space needs no cell turned and no note. Its
// complex tells that many times faster than the cells can.
func isSoundlyWound(t *discretize.Triangulation, r *adjacency.Region) bool {
	if r.Dim != 2 || r.Space != 3 || len(t.Notes) > 0 {
		return false
	}
	g := topology.Glue(t.Complex)
	signs, coherent := g.Orient(t.Orientation)
	return coherent && slices.Equal(signs, t.Orientation) && (len(g.BoundaryFacets()) > 0 || r.Enclosed(nil) > 0)
}

// space returns the dimension of the space that the input lies in, after its map.
func (p *Plan) space() int {
	if p.Mesh != nil {
		return adjacency.Space(p.Mesh)
	}
	space := 3
	if p.Archive != nil && len(p.Archive.Simplices) > 1 {
		dim := len(p.Archive.Simplices) - 1
		space = adjacency.SpaceOf(dim, p.Archive.Points, p.Archive.Simplices[dim])
	}
	for axis, coordinate := range p.Spec.Map {
		if _, constant := coordinate.Constant(); !constant {
			space = max(space, axis+1)
		}
	}
	return space
}
