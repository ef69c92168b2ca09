package job

import (
	"fmt"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/expr/smooth"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/sample"
	"github.com/dvb/dvb/workflow/internal/casefile"
	"github.com/dvb/dvb/workflow/internal/results"
)

// A cell field, and the gradient of a field on linear cells, change by jumps between cells. A formula's derivative
// is taken within each cell and misses the jumps. A result's d sees them, but has no limit. Both get a note.

// jumpsOf says why a derivative of the given order of v's field changes by jumps, or is empty if it does not.
func (j *Job) jumpsOf(v symbolic.Variable, order int) string {
	if j.Mesh == nil {
		return ""
	}
	field, place := sample.Find(j.Mesh, v.Field, v.Index)
	isLinear := func(t mesh.CellType) bool { return t.Order() == 1 && t.Dimension() > 0 }
	switch {
	case field == nil:
		return ""
	case place == sample.OnCells:
		return fmt.Sprintf("%q is constant in each cell", v.Field)
	case order > 0 && slices.ContainsFunc(j.Mesh.Types, isLinear):
		return fmt.Sprintf("the gradient of %q jumps between linear cells", v.Field)
	}
	return ""
}

// TellMissedJumps notes the first of a formula's variables that is the derivative of something that jumps.
func (j *Job) TellMissedJumps(name string, variables []symbolic.Variable) {
	for _, v := range variables {
		if v.Order() == 0 {
			continue
		}
		if why := j.jumpsOf(v, v.Order()-1); why != "" {
			j.Tell(fmt.Sprintf("%s: %s, and a formula's derivative misses the change from cell to cell; "+
				"d(flux(q)) for a divergence and d(along(u)) for a curl include it", name, why))
			return
		}
	}
}

// tellSteps notes where a result takes d of something that jumps. The mean of two such values
// on a facet is off by as much as they differ, so the quotient has no limit.
func (j *Job) tellSteps(r results.Result) {
	for _, name := range r.Leaves(true) {
		for _, v := range j.variablesOf(name) {
			if why := j.jumpsOf(v, v.Order()); why != "" {
				j.Tell(fmt.Sprintf("%s: %s, so its d has the right totals but does not converge cell by cell",
					r.Name, why))
				return
			}
		}
	}
}

// TellFormJumps is [Job.TellMissedJumps] for the forms that a result is made of.
func (j *Job) TellFormJumps(r results.Result) {
	for _, name := range r.Leaves(false) {
		j.TellMissedJumps(r.Name, j.variablesOf(name))
	}
}

// variablesOf lists the variables of fields that the form of a name reads, if there is such a form.
func (j *Job) variablesOf(name string) []symbolic.Variable {
	i := slices.IndexFunc(j.Spec.Forms, func(f casefile.Form) bool { return f.Name == name })
	if i < 0 {
		return nil
	}
	return smooth.Fields(smooth.Open(j.Spec.Forms[i].Form))
}
