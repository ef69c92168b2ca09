package study

import (
	"math"
)

// A Quantity has a total on each level from coarse to fine, and what the three finest tell of its limit. The
// method is that of Celik et al., "Procedure for Estimation and Reporting of Uncertainty Due to Discretization in
// CFD Applications", J. Fluids Eng. 130, 078001 (2008).
type Quantity struct {
	Expression string    `json:"expression"`
	Cells      []int     `json:"cells"`
	H          []float64 `json:"h"`
	Values     []float64 `json:"values"`
	// Order, Extrapolated and GCI are nil where the values do not give them. GCI is
	// the grid convergence index of the finest level, as a fraction of its value.
	Order        *float64  `json:"order"`
	Extrapolated *float64  `json:"extrapolated"`
	GCI          *float64  `json:"gci"`
	Behaviour    Behaviour `json:"behaviour"`

	// scale is the size of the vector that the total is a component of, or its own.
	scale float64
}

// A Behaviour is what the values of a quantity do.
type Behaviour string

// The behaviours.
const (
	Converges  Behaviour = "converges"
	Oscillates Behaviour = "oscillates"
	Diverges   Behaviour = "diverges"
	// Constant values are equal to rounding, on the two finest levels at least.
	Constant Behaviour = "constant"
	TooClose Behaviour = "too close"
	TooFew   Behaviour = "too few"
)

const (
	safetyFactor = 1.25
	// leastRatio of two levels' h tells them apart, and soundRatio is the least that Celik et al. advise.
	leastRatio, soundRatio = 1.1, 1.3
	// highestOrder bounds the search for the order.
	highestOrder = 64
)

// ratios returns r21 and r32: the refinement into the finest level, and into the one before.
func (q *Quantity) ratios() (r21, r32 float64) {
	h := q.H[len(q.H)-3:]
	return h[1] / h[2], h[0] / h[1]
}

// extrapolate fits φ = φ∞ + C hᵖ to the three finest values.
func (q *Quantity) extrapolate() {
	if len(q.Values) < 3 {
		q.Behaviour = TooFew
		return
	}
	phi := q.Values[len(q.Values)-3:]
	finest, e21, e32 := phi[2], phi[1]-phi[2], phi[0]-phi[1]
	r21, r32 := q.ratios()
	switch {
	case min(r21, r32) < leastRatio:
		q.Behaviour = TooClose
		return
	case math.Abs(e21) <= 1e-12*q.scale:
		q.Behaviour, q.Extrapolated, q.GCI = Constant, &finest, new(0.0)
		return
	}
	s := 1.0
	q.Behaviour = Converges
	if e32/e21 < 0 {
		s, q.Behaviour = -1, Oscillates
	}
	p, ok := solveOrder(math.Abs(e32/e21), r21, r32, s)
	if !ok {
		if s > 0 {
			q.Behaviour = Diverges
		}
		return
	}
	correction := -e21 / (math.Pow(r21, p) - 1)
	q.Order, q.Extrapolated = &p, new(finest+correction)
	if finest != 0 {
		q.GCI = new(safetyFactor * math.Abs(correction/finest))
	}
}

// solveOrder finds the p > 0 with ratio = r21ᵖ (r32ᵖ − s)/(r21ᵖ − s), whose right side rises
// with p. There is none if the differences of the values do not shrink.
func solveOrder(ratio, r21, r32, s float64) (p float64, ok bool) {
	model := func(p float64) float64 { return (math.Pow(r32, p) - s) / (1 - s*math.Pow(r21, -p)) }
	low, high := 1e-3, float64(highestOrder)
	if ratio <= model(low) {
		return 0, false
	}
	for range 60 {
		p = (low + high) / 2
		if model(p) < ratio {
			low = p
		} else {
			high = p
		}
	}
	return p, true
}
