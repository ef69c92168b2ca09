package sample

import (
	"math"
	"slices"
	"sync"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
)

// An expansion writes a field on a cell as Σ_m c_m t_m(ξ), where t_0 = 1 and c_0 is the value at node 0.
//
// Up to order 2 the terms t_m are monomials. Those are cheap at any point, and most have no derivative along a given
// axis. Otherwise they are the shape functions, and c_m is the value at node m less c_0.
type expansion struct {
	basis *element.Basis
	// monomials is nil if the terms are shape functions.
	monomials []monomial
	// varying lists for each axis the terms that depend on it.
	varying [3][]int
}

// A monomial is Π ξ_i^powers[i].
type monomial struct {
	powers [3]int
	// lower has for each axis the term with one power less, which comes earlier. It is −1 where the power is 0.
	lower [3]int
	// Its coefficient is Σ_k weights[k] (f[nodes[k]] − f[0]).
	nodes   []int
	weights []float64
}

var expansions sync.Map // *element.Basis to *expansion

func expansionOf(b *element.Basis) *expansion {
	if known, ok := expansions.Load(b); ok {
		return known.(*expansion)
	}
	e := &expansion{basis: b}
	if hasMonomials(b.Type) {
		e.monomials = monomialsOf(b)
	}
	for axis := range b.Dim {
		for m := 1; m < e.terms(); m++ {
			if e.monomials == nil || e.monomials[m].powers[axis] > 0 {
				e.varying[axis] = append(e.varying[axis], m)
			}
		}
	}
	expansions.Store(b, e)
	return e
}

// terms returns the number of terms.
func (e *expansion) terms() int { return max(len(e.monomials), len(e.basis.Nodes)) }

func hasMonomials(t mesh.CellType) bool {
	return t.Dimension() > 0 && t.Linear() != mesh.Pyramid && Degree(t) <= 2
}

// Degree bounds the degree of a type's shape functions: in all for a simplex, and otherwise along each axis.
func Degree(t mesh.CellType) int {
	if t.Order() > 1 && t.NumNodes() > len(element.Complete(t.Linear(), t.Order()).Nodes) {
		// The further nodes bring bubbles.
		return t.Order() + 2
	}
	return t.Order()
}

// monomialsOf expands shape functions of degree 2 at most along each axis. Their coefficients are whole numbers.
func monomialsOf(b *element.Basis) (monomials []monomial) {
	// Row k gives the coefficient of t^k from the values at t = 0, ½ and 1.
	fromValues := [3][3]float64{{1, 0, 0}, {-3, 4, -1}, {2, -4, 2}}
	var triples [][3]int
	var shapes [][]element.Jet
	for i := range int(math.Pow(3, float64(b.Dim))) {
		triples = append(triples, [3]int{i % 3, i / 3 % 3, i / 9})
		shapes = append(shapes, b.Eval(nil, element.Point{float64(i%3) / 2, float64(i/3%3) / 2, float64(i/9) / 2}, 0))
	}
	for _, powers := range triples {
		m := monomial{powers: powers}
		for a := 1; a < len(b.Nodes); a++ {
			weight := 0.0
			for i, at := range triples {
				factor := fromValues[powers[0]][at[0]] * fromValues[powers[1]][at[1]] * fromValues[powers[2]][at[2]]
				weight += factor * shapes[i][a].Value
			}
			if weight = math.Round(weight); weight != 0 {
				m.nodes, m.weights = append(m.nodes, a), append(m.weights, weight)
			}
		}
		for axis := range m.lower {
			less := powers
			less[axis]--
			m.lower[axis] = slices.IndexFunc(monomials, func(other monomial) bool { return other.powers == less })
		}
		if m.nodes != nil || monomials == nil {
			monomials = append(monomials, m)
		}
	}
	return monomials
}

// factors returns the earlier term and the axis whose product is a monomial other than 1.
func (m *monomial) factors() (term, axis int) {
	for m.powers[axis] == 0 {
		axis++
	}
	return m.lower[axis], axis
}

// termValues has the terms at one point, and the derivatives along each axis of those that vary along it.
type termValues struct {
	values []float64
	slopes [3][]float64
	shapes []element.Jet
}

func (e *expansion) termsAt(xi element.Point, t *termValues) {
	t.values = append(t.values[:0], 1)
	if e.monomials == nil {
		t.shapes = e.basis.Eval(t.shapes[:0], xi, 1)
		for _, shape := range t.shapes[1:] {
			t.values = append(t.values, shape.Value)
		}
	}
	for m := 1; m < len(e.monomials); m++ {
		term, axis := e.monomials[m].factors()
		t.values = append(t.values, t.values[term]*xi[axis])
	}
	for axis, varying := range e.varying {
		slopes := t.slopes[axis][:0]
		for _, m := range varying {
			if e.monomials == nil {
				slopes = append(slopes, t.shapes[m].First[axis])
			} else {
				slopes = append(slopes, float64(e.monomials[m].powers[axis])*t.values[e.monomials[m].lower[axis]])
			}
		}
		t.slopes[axis] = slopes
	}
}
