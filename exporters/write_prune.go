package exporters

import (
	"github.com/dvb/dvb/exporters/internal/fit"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/edit"
)

// A lowering returns a mesh with the cells that a format would make of it, and the notes that say so.
type lowering func(*mesh.Mesh) (*mesh.Mesh, []string)

// only is the lowering of a format that holds the given types of cell.
func only(format string, holds func(mesh.CellType) bool) lowering {
	return func(m *mesh.Mesh) (*mesh.Mesh, []string) {
		notes := &fit.Notes{Format: format}
		lowered, err := fit.Cells(notes, m, holds)
		if err != nil {
			return m, nil // The writer will refuse it.
		}
		return lowered, notes.List
	}
}

// prune returns m without the points that no cell of the output will use.
// So it lowers the cells that the format lacks, which the writer would do too late.
func (w writer) prune(m *mesh.Mesh) (_ *mesh.Mesh, notes []string) {
	if w.lower != nil {
		m, notes = w.lower(m)
	}
	pruned := edit.Prune(m)
	return pruned, append(notes, pruned.Notes[len(m.Notes):]...)
}
