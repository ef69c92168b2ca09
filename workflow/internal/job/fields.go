package job

import (
	"fmt"
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/element"
	"github.com/dvb/dvb/internal/expr/smooth"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/workflow/internal/casefile"
	"github.com/dvb/dvb/workflow/internal/results"
)

// cellVariables lists what the connection and the forms read that jumps between cells:
// fields of cells and of corners, and the derivatives of any field.
func (j *Job) cellVariables() []symbolic.Variable {
	var forms []*smooth.Form
	if j.Spec.Connection != nil {
		forms = append(forms, smooth.Open(j.Spec.Connection).Potential)
	}
	for _, f := range j.Spec.Forms {
		forms = append(forms, smooth.Open(f.Form))
	}
	return slices.DeleteFunc(smooth.Fields(forms...), func(v symbolic.Variable) bool {
		if v.IsGeometric() {
			return true
		}
		_, place := element.Find(j.Mesh, v.Field, v.Index)
		return place == element.OnPoints && v.Order() == 0
	})
}

// CellField names a field that the connection or a form reads from the cells around a face, or is empty.
func (j *Job) CellField() string {
	variables := j.cellVariables()
	if len(variables) == 0 {
		return ""
	}
	return variables[0].Field
}

// averagesOverWhole reports whether formulas read cell fields that cover the whole mesh, so that
// a group's faces need the cells around them. A field with gaps is read on the group's own cells.
func (j *Job) averagesOverWhole() bool {
	variables, m := j.cellVariables(), j.Mesh
	for _, v := range variables {
		field, place := element.Find(m, v.Field, v.Index)
		isGap := func(cell int32) bool {
			if place == element.OnCorners {
				cell = m.Offsets[cell]
			}
			return math.IsNaN(field.At(int(cell), v.Index))
		}
		if place != element.OnPoints && slices.ContainsFunc(j.whole.Cell, isGap) {
			return false
		}
	}
	return len(variables) > 0
}

// tellSteps notes where a result differentiates something that is constant in each cell. The
// mean of two such values on a facet is off by as much as they differ, so the quotient has no limit.
func (j *Job) tellSteps(r results.Result) {
	if j.Mesh == nil {
		return
	}
	isLinear := func(t mesh.CellType) bool { return t.Order() == 1 }
	for _, name := range r.Leaves(true) {
		i := slices.IndexFunc(j.Spec.Forms, func(f casefile.Form) bool { return f.Name == name })
		if i < 0 {
			continue
		}
		for _, v := range smooth.Fields(smooth.Open(j.Spec.Forms[i].Form)) {
			what := fmt.Sprintf("%q is constant in each cell", v.Field)
			field, place := element.Find(j.Mesh, v.Field, v.Index)
			if v.Order() > 0 && slices.ContainsFunc(j.Mesh.Types, isLinear) {
				what = fmt.Sprintf("the gradient of %q jumps between linear cells", v.Field)
			} else if field == nil || place != element.OnCells {
				continue
			}
			j.Tell(fmt.Sprintf("%s: %s, so its d has the right totals but does not converge cell by cell",
				r.Name, what))
			return
		}
	}
}
