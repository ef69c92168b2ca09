package totals

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/workflow/internal/calculus"
	"github.com/dvb/dvb/workflow/internal/casefile"
	"github.com/dvb/dvb/workflow/internal/loop"
	"github.com/dvb/dvb/workflow/internal/results"
)

// holonomy is the total that multiplies transports around a closed curve.
const holonomy = "holonomy"

// A Turn describes a total that is a holonomy: the product U_01 U_12 … U_n0 of the transports around a curve.
type Turn struct {
	// Angles has the argument of each eigenvalue in (−π, π], in increasing order.
	Angles []float64 `json:"angles"`
	// BerryPhase is minus their sum: the phase that a state gains when it is carried forward around the curve.
	BerryPhase float64 `json:"berry_phase"`
	// Start is the point in whose fibre the matrix is written, and Toward the next one along the curve.
	Start  *[3]float64 `json:"start,omitempty"`
	Toward *[3]float64 `json:"toward,omitempty"`
}

// isHolonomy reports whether the total is the holonomy, and not something of the user's that has its name.
func (r *request) isHolonomy() bool {
	_, isDefined := r.Spec.Scope.Define[holonomy]
	_, isField := r.Spec.Scope.Fields[holonomy]
	isForm := slices.ContainsFunc(r.Spec.Forms, func(f casefile.Form) bool { return f.Name == holonomy })
	isResult := slices.ContainsFunc(r.Results, func(d results.Result) bool { return d.Name == holonomy })
	return strings.TrimSpace(r.Text) == holonomy && !isDefined && !isField && !isForm && !isResult
}

// ofHolonomy takes the holonomy around a group of lines or, with no group, around the boundary of a surface.
func (r *request) ofHolonomy() (_ *Turn, err error) {
	if r.isPart {
		return nil, r.fail(errors.New("a holonomy needs the whole curve, and cannot be taken in parts"))
	}
	if r.Plan, err = r.Again(r.groups...); err != nil {
		return nil, err
	}
	r.Spec.Fields = nil
	r.sum.Group, r.sum.Dim = wholeMesh, 1
	if r.Mesh != nil {
		if err := r.choose(1); err != nil {
			return nil, err
		}
		if len(r.region.Cells) == 0 {
			return nil, r.fail(errors.New("a holonomy needs a closed curve; name a group of lines with Options.Groups"))
		}
		r.Restrict(r.sum.Group, r.region)
	}
	base, err := r.Build(r.ctx)
	if err != nil {
		return nil, err
	}
	if r.IsComplex {
		return holonomyOf[complex128](r, base)
	}
	return holonomyOf[float64](r, base)
}

func holonomyOf[T bundle.Number](r *request, base *calculus.Base) (*Turn, error) {
	c, err := calculus.Start[T](r.ctx, base)
	if err != nil {
		return nil, err
	}
	c.AdviseOnRim()
	t, rank := base.Triangulation, c.Bundle.Rank()
	loops, err := loop.Find(t, c.Bundle)
	if err != nil {
		return nil, r.fail(err)
	}
	if len(loops) > 1 && rank > 1 {
		return nil, r.fail(fmt.Errorf("%s is %d separate curves, whose holonomies are matrices in different fibres; "+
			"name one curve with Options.Groups", r.describeGroup(), len(loops)))
	}
	l := loop.Product(loops)
	r.sum.Size, r.sum.Values, r.sum.Complex = l.Length, l.Holonomy, r.IsComplex
	r.setShape(bundle.HomKind)
	turn := &Turn{Angles: l.Angles, BerryPhase: l.BerryPhase}
	if len(loops) > 1 {
		r.Tell(fmt.Sprintf("%s is %d separate curves, and their holonomies are multiplied", r.sum.Group, len(loops)))
	} else if t.Points != nil {
		edge, sign := t.Complex.Index(l.Start, l.Next)
		end := (1 - sign) / 2
		corners := t.CornersAround(1, edge, end)
		turn.Start, turn.Toward = &corners[end], &corners[1-end]
	}
	return turn, nil
}
