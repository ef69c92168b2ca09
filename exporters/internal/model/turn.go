package model

import (
	"github.com/dvb/dvb/exporters/internal/fit"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/edit"
)

// turnInverted mirrors the node order of solids and plane cells that are wound backward, which solvers refuse. A folded
// cell is wound as its neighbours are, so that the solver still sees it. Elements from a solver's own file stay.
func (d *Model) turnInverted(notes *fit.Notes) {
	top := adjacency.Top(d.Mesh)
	validity := top.Validity()
	for _, note := range validity.Notes {
		notes.Addf("%s; no order of nodes mends that, so a solver may refuse the mesh", note)
	}
	if top.Dim < 2 || top.Dim == 2 && !d.Plane {
		return
	}
	isInverted, inverted := make([]bool, d.NumCells()), 0
	for i, sign := range validity.Signs {
		if c := int(top.Cells[i]); sign < 0 && d.Listed(c) == "" {
			isInverted[c] = true
			inverted++
		}
	}
	if inverted > 0 {
		notes.Addf("%d cells are inverted or run clockwise, which solvers refuse; their node order is mirrored",
			inverted)
		*d.Mesh = *edit.Rewind(d.Mesh, func(c int) bool { return isInverted[c] })
	}
}
