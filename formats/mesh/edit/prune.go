package edit

import (
	"fmt"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/submesh"
)

// Prune returns m without the points that no cell uses, and with notes that say so. Every group stays.
// A vertex cell that is in no group and touches no other cell does not count as a use, unless there are
// only vertices: Gmsh saves one for the centre of each circle.
func Prune(m *mesh.Mesh) *mesh.Mesh {
	if m.NumCells() == 0 {
		return m
	}
	used, notes := usedPoints(m)
	if !slices.Contains(used, false) {
		return submesh.Noted(m, notes...)
	}
	cells := make([]int32, 0, m.NumCells())
	for c := range m.Types {
		if used[m.Cell(c)[0]] {
			cells = append(cells, int32(c))
		}
	}
	pruned, points := Subset(m, cells)
	pruned.Format, pruned.Notes, pruned.Groups = m.Format, m.Notes, slices.Clone(m.Groups)
	note := fmt.Sprintf("pruning left %d of %d points", len(points), m.NumPoints())
	if len(cells) < m.NumCells() {
		note += fmt.Sprintf(", and dropped %d lone vertex cells", m.NumCells()-len(cells))
	}
	notes = append(notes, note)
	for i, g := range m.Groups {
		kept := &pruned.Groups[i]
		kept.Cells, kept.Points = submesh.Positions(cells, g.Cells), submesh.Positions(points, g.Points)
		if len(kept.Points) < len(g.Points) {
			notes = append(notes, fmt.Sprintf("pruning left %d of the %d points of the group %q",
				len(kept.Points), len(g.Points), g.Name))
		}
	}
	return submesh.Noted(pruned, notes...)
}

func usedPoints(m *mesh.Mesh) (used []bool, notes []string) {
	used, cloud := make([]bool, m.NumPoints()), m.Dimension() == 0
	for c, t := range m.Types {
		if t != mesh.Vertex || cloud {
			for _, p := range m.Cell(c) {
				used[p] = true
			}
		}
	}
	for _, g := range m.Groups {
		apart := false
		for _, c := range g.Cells {
			p := m.Cell(int(c))[0]
			apart = apart || !used[p]
			used[p] = true
		}
		if apart {
			notes = append(notes, fmt.Sprintf("the group %q has a vertex that touches no other cell; "+
				"it is not pruned, though DOLFINx fails on it", g.Name))
		}
	}
	return used, notes
}
