package calculus

import (
	"fmt"
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/expr/smooth"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/sample"
	"github.com/dvb/dvb/workflow/internal/results"
)

// variables lists what the connection and the forms read of fields.
func (p *Plan) variables() []symbolic.Variable {
	var forms []*smooth.Form
	if p.Spec.Connection != nil {
		forms = append(forms, smooth.Open(p.Spec.Connection).Potential)
	}
	for _, f := range p.Spec.Forms {
		forms = append(forms, smooth.Open(f.Form))
	}
	return smooth.Fields(forms...)
}

// cellVariables lists those that jump between cells: fields of cells and of corners, and the derivatives of any field.
func (p *Plan) cellVariables() []symbolic.Variable {
	return slices.DeleteFunc(p.variables(), func(v symbolic.Variable) bool {
		if v.IsGeometric() {
			return true
		}
		return sample.PlaceOf(p.Mesh, v) == sample.OnPoints && v.Order() == 0 && !sample.ReadsNeighbours(v)
	})
}

// CellField names a field that the connection or a form reads from the cells around a face, or is empty.
func (p *Plan) CellField() string {
	variables := p.cellVariables()
	if len(variables) == 0 {
		return ""
	}
	return variables[0].Field
}

// averagesOverWhole reports whether formulas read cell fields that cover the whole mesh, so that
// a group's faces need the cells around them. A field with gaps is read on the group's own cells.
func (b *Base) averagesOverWhole() bool {
	variables, m := b.cellVariables(), b.Mesh
	for _, v := range variables {
		field, place := sample.Find(m, v)
		isGap := func(cell int32) bool {
			if place == sample.OnCorners {
				cell = m.Offsets[cell]
			}
			return math.IsNaN(field.At(int(cell), v.Index))
		}
		if place != sample.OnPoints && slices.ContainsFunc(b.whole.Cell, isGap) {
			return false
		}
	}
	return len(variables) > 0
}

// adopt adds to the case the forms that an expression has made of formulas.
func (p *Plan) adopt(d results.Definition, forms []results.Form) error {
	for _, f := range forms {
		if p.mayBeNonzero(f.Across) {
			p.Tell(fmt.Sprintf("the mesh lies in a plane, so %s goes through curves in it and leaves out the z "+
				"component; integrate that component for the flux through the plane", f.Name))
		}
	}
	return p.Spec.AddImplicit(d.Where, forms)
}

// mayBeNonzero reports whether an expression on a plane mesh is more than a function of z, of
// derivatives by z, and of components of fields that are 0 everywhere.
func (p *Plan) mayBeNonzero(n *symbolic.Node) bool {
	return symbolic.Substitute(func(v symbolic.Variable) *symbolic.Node {
		if v.By[2] > 0 || v == (symbolic.Variable{Index: 2}) {
			return nil
		}
		if v.Field != "" && p.Mesh != nil {
			if field, _ := sample.Find(p.Mesh, v); field != nil && isZero(field, v.Index) {
				return nil
			}
		}
		return symbolic.Var(v)
	})(n) != nil
}

// isZero reports whether a component is no more than rounding beside the others.
func isZero(f *mesh.Field, component int) bool {
	var own, all float64
	for i := range f.Len() {
		for c := range f.Components {
			size := math.Abs(f.At(i, c))
			if size > all {
				all = size
			}
			if c == component && size > own {
				own = size
			}
		}
	}
	return own <= 1e-12*all
}
