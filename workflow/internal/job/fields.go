package job

import (
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/expr/smooth"
	"github.com/dvb/dvb/internal/expr/symbolic"
)

// cellVariables lists what the connection and the forms read from fields of the cells.
func (j *Job) cellVariables() []symbolic.Variable {
	var forms []*smooth.Form
	if j.Spec.Connection != nil {
		forms = append(forms, smooth.Open(j.Spec.Connection).Potential)
	}
	for _, f := range j.Spec.Forms {
		forms = append(forms, smooth.Open(f.Form))
	}
	return slices.DeleteFunc(smooth.Fields(forms...), func(v symbolic.Variable) bool {
		return slices.ContainsFunc(j.whole.Mesh.PointFields, func(f mesh.Field) bool { return f.Name == v.Field })
	})
}

// CellField names a field of the cells that the connection or a form reads, or is empty.
func (j *Job) CellField() string {
	if variables := j.cellVariables(); len(variables) > 0 {
		return variables[0].Field
	}
	return ""
}

// averagesOverWhole reports whether formulas read cell fields that cover the whole mesh, so that
// a group's faces need the cells around them. A field with gaps is read on the group's own cells.
func (j *Job) averagesOverWhole() bool {
	variables := j.cellVariables()
	for _, v := range variables {
		for _, f := range j.whole.Mesh.CellFields {
			isGap := func(cell int32) bool { return math.IsNaN(f.At(int(cell), v.Index)) }
			if f.Name == v.Field && v.Index < f.Components && slices.ContainsFunc(j.whole.Cell, isGap) {
				return false
			}
		}
	}
	return len(variables) > 0
}
