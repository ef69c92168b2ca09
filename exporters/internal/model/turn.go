package model

import (
	"github.com/dvb/dvb/exporters/internal/fit"
	"github.com/dvb/dvb/formats/mesh/edit"
	"github.com/dvb/dvb/formats/mesh/element"
)

// turnInverted mirrors the node order of solids and plane cells of negative size, which solvers refuse.
// Elements from a solver's own file stay as they are.
func (d *Model) turnInverted(notes *fit.Notes) {
	signs := element.Signs(d.Mesh)
	isInverted := func(c int) bool {
		if signs[c] >= 0 {
			return false
		}
		dimension := d.Types[c].Dimension()
		return (dimension == 3 || dimension == 2 && d.Plane) && d.Listed(c) == ""
	}
	inverted := 0
	for c := range signs {
		if isInverted(c) {
			inverted++
		}
	}
	if inverted > 0 {
		notes.Addf("%d cells are inverted or run clockwise, which solvers refuse; their node order is mirrored",
			inverted)
		*d.Mesh = *edit.Rewind(d.Mesh, isInverted)
	}
}
