package job

import (
	"fmt"
	"slices"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/topology"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
)

// Orient orients a region as the options say. It returns how that went, and what the user should be told.
func (o Options) Orient(r *adjacency.Region) (how adjacency.Orientation, notes []string) {
	if o.SourceOrientation {
		r.Signs = slices.Repeat([]int8{1}, len(r.Cells))
		return adjacency.Orientation{Chosen: r.Dim > 0 && r.Dim < r.Space}, nil
	}
	how = r.Orient()
	what := "surface"
	if r.Dim == 1 {
		what = "curve"
	}
	switch {
	case how.Incoherent:
		notes = append(notes, "the surface has no orientation, so signs that depend on a side change along a seam")
	case how.Turned > 0:
		notes = append(notes, fmt.Sprintf("cells were turned to agree with most of their %s: %d of %d",
			what, how.Turned, len(r.Cells)))
	}
	if how.Enclosed < 0 && !how.Incoherent {
		notes = append(notes, fmt.Sprintf("a closed %s faces inward, since most of its cells are wound so", what))
	}
	return how, notes
}

// orient turns the top simplices of t as their cells are turned in source.
// t is the complex of the given cells of source or, if they are nil, of all.
func (j *Job) orient(t *discretize.Triangulation, source *mesh.Mesh, cells []int32) {
	dim := t.Complex.Dim()
	if j.SourceOrientation || dim < 0 {
		return
	}
	r := adjacency.New(source, dim, adjacency.OfDimension(source, cells, dim))
	if cells == nil && isSoundlyWound(t.Cover(), r) {
		return
	}
	_, j.orientationNotes = j.Orient(r)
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
func (j *Job) space() int {
	space := 3
	if j.Mesh != nil {
		space = adjacency.Space(j.Mesh)
	} else if j.archive != nil && len(j.archive.Simplices) > 1 {
		dim := len(j.archive.Simplices) - 1
		space = adjacency.SpaceOf(dim, j.archive.Points, j.archive.Simplices[dim])
	}
	for axis, coordinate := range j.Spec.Map {
		if _, constant := coordinate.Constant(); !constant {
			space = max(space, axis+1)
		}
	}
	return space
}
