package submesh

import (
	"fmt"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
)

// Prune returns m without the points that no cell uses, and the notes that say so. It is m itself if there are
// none. Every group stays. A vertex cell that is in no group and touches no other cell does not count as a use,
// unless there are only vertices: Gmsh saves one for the centre of each circle.
func Prune(m *mesh.Mesh) (pruned *mesh.Mesh, notes []string) {
	if m.NumCells() == 0 {
		return m, nil
	}
	used := usedPoints(m)
	if !slices.Contains(used, false) {
		return m, nil
	}
	cells := make([]int32, 0, m.NumCells())
	for c := range m.Types {
		if used[m.Cell(c)[0]] {
			cells = append(cells, int32(c))
		}
	}
	pruned, points := Cells(m, cells, false)
	pruned.Format, pruned.Notes, pruned.Groups = m.Format, m.Notes, slices.Clone(m.Groups)
	notes = []string{fmt.Sprintf("pruning left %d of %d points", len(points), m.NumPoints())}
	if len(cells) < m.NumCells() {
		notes[0] += fmt.Sprintf(", and dropped %d lone vertex cells", m.NumCells()-len(cells))
	}
	for i, g := range m.Groups {
		kept := &pruned.Groups[i]
		kept.Cells, kept.Points = Positions(cells, g.Cells), Positions(points, g.Points)
		if len(kept.Points) < len(g.Points) {
			notes = append(notes, fmt.Sprintf("pruning left %d of the %d points of the group %q",
				len(kept.Points), len(g.Points), g.Name))
		}
	}
	return pruned, notes
}

func usedPoints(m *mesh.Mesh) []bool {
	used, cloud := make([]bool, m.NumPoints()), m.Dimension() == 0
	for c, t := range m.Types {
		if t != mesh.Vertex || cloud {
			for _, p := range m.Cell(c) {
				used[p] = true
			}
		}
	}
	for _, g := range m.Groups {
		for _, c := range g.Cells {
			used[m.Cell(int(c))[0]] = true
		}
	}
	return used
}
