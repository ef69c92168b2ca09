package totals

import (
	"errors"
	"fmt"
	"strings"

	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/workflow/internal/calculus"
)

// needsArrays reports whether the total is a formula of what the calculus writes. That is so if it names such an
// array, and is no cochain that the groups can sum. cochain and err are what came of reading it as one.
func (r *request) needsArrays(cochain *calculus.Plan, err error) bool {
	if r.Mesh == nil && r.Archive == nil || !r.ReadsOutput(r.Text) {
		return false
	}
	if cochain != nil && err == nil {
		e := cochain.Results[len(cochain.Results)-1]
		return e.Degree == 0 && len(r.groups) == 0 && e.IsStokes() && r.Mesh != nil &&
			r.Mesh.Dimension() > 1
	}
	return err != nil || r.NeedsOutput(r.Text)
}

// ofArrays takes the total of a formula over the grid that a conversion of the groups would write.
// asCochain tells why the total is no cochain, or is nil.
func (r *request) ofArrays(asCochain error) error {
	if r.isPart {
		return r.fail(errors.New("parts take no formula of results; convert them, and integrate the output"))
	}
	grid, err := r.OnOutput(r.ctx, r.groups...)
	if err != nil {
		return err
	}
	how, inner := reduction(r.Definition)
	if _, _, err := grid.Spec.Scope.ParseArray(inner.Text); err != nil && asCochain != nil {
		return fmt.Errorf("%w; nor is it a formula of the arrays that a conversion writes: %w", asCochain, err)
	}
	if r.Spec.Kind == "metric" && how == "" {
		r.Tell("totals take the lengths of the coordinates; for those of the metric, multiply by sqrt(det(g))")
	}
	onGrid := &request{ctx: r.ctx, Plan: grid, Definition: r.Definition}
	if how != "" {
		err = onGrid.ofReduction(how, inner)
	} else {
		err = onGrid.ofFormula()
	}
	if err != nil {
		return err
	}
	r.sum = onGrid.sum
	if len(r.groups) > 0 {
		r.sum.Group = strings.Join(r.groups, " + ")
	}
	return nil
}

// tellOfIndices notes an integral of the indices of a direction field, which are counts and no density.
func (r *request) tellOfIndices(variables []symbolic.Variable) {
	for _, v := range variables {
		section, isIndex := strings.CutSuffix(v.Field, "_index")
		if isIndex && r.Spec.Scope.Fields[section+"_norm"] > 0 {
			r.Tell(fmt.Sprintf("the integral weighs %s by the area of each cell; sum(%s) adds the indices",
				v.Field, v.Field))
		}
	}
}
