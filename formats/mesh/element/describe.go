package element

import (
	"fmt"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// Identify returns what finds a cell for a user: its number in the file or else its index, and the mean of its nodes.
func Identify(m *mesh.Mesh, cell int) (id int64, centre Point) {
	nodes := m.Cell(cell)
	for _, p := range nodes {
		centre = vec.AddScaled(centre, 1/float64(len(nodes)), Point(m.Points[3*int(p):]))
	}
	if m.CellIDs != nil {
		return m.CellIDs[cell], centre
	}
	return int64(cell), centre
}

// Describe names a cell for a message, by its type and what [Identify] gives.
func Describe(m *mesh.Mesh, cell int) string {
	id, centre := Identify(m, cell)
	return fmt.Sprintf("%v %d at (%.6g, %.6g, %.6g)", m.Types[cell], id, centre[0]+0, centre[1]+0, centre[2]+0)
}
