package measure

import (
	"math"

	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// maxExact is the most points along each axis of a rule that is taken because it is exact.
const maxExact = 12

// A plan is how the parts of one kind are integrated.
type plan struct {
	kind
	// points is the number along each axis of the plain rule. Unless that is exact, the one below it checks it.
	points int
	exact  bool
	// quintic tells that the total degree is what counts, so that [quadrature.Quintic] may stand for three points.
	quintic bool
	// probes lie at the centre and just inside the nodes, to see the signs of the Jacobian and, unless the rule is
	// exact, of the switches. It is nil if none of them can change.
	probes []element.Point
	// margin is the share of their range by which the switches may overshoot what the points see, as they cannot
	// if they are multilinear.
	margin      float64
	multilinear bool
	// sceptical is that of [quadrature.Cutter]. It is for mere kinks, where little is lost with a sliver.
	sceptical bool
	// settles is the doubt, relative to a part's own bulk, below which the part is not kept open.
	settles float64
	// These are the nominal nanoseconds that a point takes in the rule of a whole part, and in that of a box.
	wholeCost, boxCost float64
}

func (in *integration) planOf(of kind) *plan {
	in.mu.Lock()
	defer in.mu.Unlock()
	if in.plans[of] == nil {
		in.plans[of] = in.newPlan(of)
	}
	return in.plans[of]
}

func (in *integration) newPlan(of kind) *plan {
	p, basis := &plan{kind: of}, element.Of(of.cell)
	p.points, p.exact = in.plainRule(of, basis)
	p.quintic = basis.IsSimplex() || !p.exact && p.points == 3
	p.wholeCost, p.boxCost = in.costs(of)
	if basis.Dim > 0 && (in.main.folds && !of.affine || len(in.switches) > 0 && !p.exact) {
		const inside = 1e-6
		p.probes = []element.Point{basis.Centre}
		for _, node := range basis.Nodes {
			p.probes = append(p.probes, vec.AddScaled(node, inside, vec.Sub(basis.Centre, node)))
		}
	}
	// Where the parts are too many to raise them all, only those that threaten the data's own digits are kept.
	p.settles = in.Tolerance / 2
	n := float64(len(in.main.region.Cells))
	if n*p.count(p.points+1)*p.wholeCost > in.surplus(n*p.plainCost()) {
		p.settles = max(in.Tolerance, dataAccuracy/5) / 2
	}
	// What is linear along each axis has its extremes at the corners.
	degree, poles := in.main.degreeOn(of, in.switches)
	p.multilinear = degree <= 1 && poles == 0
	p.sceptical = max(degree, poles) >= symbolic.NotPolynomial && !symbolic.MayJump(in.nodes...)
	if !p.multilinear && !p.sceptical {
		p.margin = 0.125
	}
	return p
}

// plainRule returns the points along each axis of the rule that every part of a kind gets, and whether it is exact.
func (in *integration) plainRule(of kind, basis *element.Basis) (points int, exact bool) {
	if basis.Dim == 0 {
		return 1, true
	}
	degree, poles := in.main.degreeOn(of, in.nodes)
	// The Jacobian has this degree, and so has its product with a gradient.
	switch {
	case of.affine:
	case basis.IsSimplex():
		degree += basis.Dim * int(of.degree-1)
	default:
		degree += basis.Dim*int(of.degree) - 1
	}
	sufficient := degree/2 + 1
	isRational := sufficient <= maxExact && poles < symbolic.NotPolynomial
	if isRational && (of.affine || in.main.folds && poles <= 1) {
		return sufficient, true
	}
	points = int(of.order) + 2 + in.Extra
	if basis.IsSimplex() && of.order > 1 && in.Extra == 0 {
		points-- // Most such cells are straight, and their Jacobian constant.
	}
	if isRational {
		points = max(points, sufficient+1)
	}
	return points, false
}

// costs returns those of [plan]. They need only be right to a factor of two, but must not depend on the machine.
func (in *integration) costs(of kind) (whole, box float64) {
	k, nodes := in.main, float64(of.cell.NumNodes())
	formula := k.program.Cost() + 0.3*float64(k.outputs)
	inLanes := 1 + nodes*float64(len(k.program.Inputs)+9)/32
	singly := 40 * nodes
	if !of.alone {
		singly *= 4
	}
	whole, box = singly/2, singly
	if of.alone && k.fields.CanSpread(of.cell) {
		whole, box = 8+inLanes, 12+inLanes
	}
	if of.batched {
		whole = inLanes
	}
	return formula + whole, formula + box
}

// count returns the number of points in a rule that has n along each axis.
func (p *plan) count(n int) float64 { return math.Pow(float64(n), float64(p.cell.Dimension())) }

// plainCost returns the nominal nanoseconds that each part takes at the least.
func (p *plan) plainCost() float64 {
	points := p.count(p.points) + float64(len(p.probes))
	if !p.exact {
		points += p.count(p.points - 1)
	}
	return points*p.wholeCost + 15*float64(p.cell.NumNodes())
}
