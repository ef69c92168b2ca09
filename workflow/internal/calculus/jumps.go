package calculus

import (
	"fmt"
	"slices"

	"github.com/dvb/dvb/internal/expr/smooth"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/workflow/internal/casefile"
	"github.com/dvb/dvb/workflow/internal/results"
)

// tellSteps notes where a result takes d of something that jumps. The mean of two such values
// on a facet is off by as much as they differ, so the quotient has no limit.
func (p *Plan) tellSteps(r results.Result) {
	for _, name := range r.Leaves(true) {
		for _, v := range p.variablesOf(name) {
			if why := p.JumpsOf(v, v.Order()); why != "" {
				p.Tell(fmt.Sprintf("%s: %s, so its d has the right totals but does not converge cell by cell",
					r.Name, why))
				return
			}
		}
	}
}

// TellFormJumps is [pipeline.Frame.TellMissedJumps] for the forms that a result is made of.
func (p *Plan) TellFormJumps(r results.Result) {
	for _, name := range r.Leaves(false) {
		p.TellMissedJumps(r.Name, p.variablesOf(name))
	}
}

// variablesOf lists the variables of fields that the form of a name reads, if there is such a form.
func (p *Plan) variablesOf(name string) []symbolic.Variable {
	i := slices.IndexFunc(p.Spec.Forms, func(f casefile.Form) bool { return f.Name == name })
	if i < 0 {
		return nil
	}
	return smooth.Fields(smooth.Open(p.Spec.Forms[i].Form))
}
