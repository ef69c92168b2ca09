package pipeline

import (
	"fmt"
	"slices"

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
