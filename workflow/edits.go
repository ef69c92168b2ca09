package workflow

import (
	"cmp"
	"strconv"

	"github.com/dvb/dvb/workflow/internal/casefile"
)

// Edits change the mesh before anything else sees it, in the order of these fields. Each replaces the key of its name
// in the case file, or adds to it if it is a list. A number may be a formula of the case's definitions and the time.
type Edits struct {
	// Merge lists files whose meshes are added, each as a group. Welding comes after it.
	Merge []string
	// Map is a formula for the new place of each point, as in "[x, y, z] + [1, 0, 0]". It may read point fields.
	Map string
	// Warp, as "NAME" or "NAME:FACTOR", moves each point by a vector field.
	Warp string
	// Scale multiplies the coordinates, as "0.001" does from millimeters to meters.
	Scale string
	// Rotate turns the mesh, with its vectors and tensors. Each is AXIS:DEGREES, as "z:90" or "1,1,0:45".
	Rotate []string
	// Simplices splits the cells into triangles and tetrahedra.
	Simplices bool
	// Refine halves every edge so many times. It adds no level to a study, as [StudyOptions].Refine does.
	Refine int
	// Order, if it is 1 or 2, drops or adds the nodes in the middle of edges.
	Order int
	// Keep and Drop choose fields and groups by name, where * stands for any text. Keep leaves all groups unless it
	// names one. Each of Rename is OLD=NEW.
	Keep, Drop, Rename []string
}

// amend adds the edits to a case.
func (e Edits) amend(file *casefile.File) error {
	var simplices, refine, order string
	if e.Simplices {
		simplices = "true"
	}
	if e.Refine != 0 {
		refine = strconv.Itoa(e.Refine)
	}
	if e.Order != 0 {
		order = strconv.Itoa(e.Order)
	}
	err := cmp.Or(
		file.SetStep("merge", e.Merge...), file.SetStep("map", e.Map), file.SetStep("warp", e.Warp),
		file.SetStep("scale", e.Scale), file.SetStep("rotate", e.Rotate...), file.SetStep("simplices", simplices),
		file.SetStep("refine", refine), file.SetStep("order", order),
		file.SetStep("keep", e.Keep...), file.SetStep("drop", e.Drop...), file.SetStep("rename", e.Rename...))
	if err != nil {
		return &OptionError{err}
	}
	return nil
}
