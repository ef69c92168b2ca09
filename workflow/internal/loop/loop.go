// Package loop finds the holonomy of a bundle around closed curves.
package loop

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/linalg"
)

// A Loop is a closed curve v_0, v_1, …, v_0 with its holonomy.
type Loop struct {
	// Start and Next are v_0 and v_1. The start is the vertex of least x, then y, then z.
	Start, Next int32
	// Length is that of its straight edges, or 0 on a complex without points.
	Length float64
	// Holonomy is U_01 U_12 … U_n0, by rows, in the fibre at the start. For a magnetic field it is exp(−i·flux).
	Holonomy []complex128
	// Angles has the argument of each eigenvalue in (−π, π], in increasing order. No gauge or start changes them.
	Angles []float64
	// BerryPhase is −arg det, in (−π, π]: the phase that a state gains when it is carried forward around the curve.
	BerryPhase float64
}

// A curve is a complex in which every vertex has two edges.
type curve struct {
	*discretize.Triangulation
	edges [][]int
}

// Find returns a loop for each piece of t, in order of their starts. Each runs as most of its edges are oriented.
func Find[T bundle.Number](t *discretize.Triangulation, e *bundle.Bundle[T]) ([]Loop, error) {
	c, err := newCurve(t)
	if err != nil {
		return nil, err
	}
	starts := make([]int32, len(c.edges))
	for v := range starts {
		starts[v] = int32(v)
	}
	slices.SortStableFunc(starts, c.compare)
	var loops []Loop
	seen := make([]bool, len(starts))
	for _, start := range starts {
		if seen[start] {
			continue
		}
		path, length := c.walk(start)
		for _, v := range path {
			seen[v] = true
		}
		l, err := around(e, path)
		if err != nil {
			return nil, fmt.Errorf("around the curve through %s, %w", t.Describe(0, int(start)), err)
		}
		l.Length = length
		loops = append(loops, l)
	}
	return loops, nil
}

func newCurve(t *discretize.Triangulation) (curve, error) {
	x := t.Complex
	if x.Dim() != 1 {
		return curve{}, fmt.Errorf("a holonomy needs a closed curve, but these cells have dimension %d; "+
			"name a group of lines with Options.Groups", x.Dim())
	}
	c := curve{t, make([][]int, x.Len(0))}
	for at, v := range x.Simplices(1) {
		c.edges[v] = append(c.edges[v], at/2)
	}
	for v, edges := range c.edges {
		if len(edges) < 2 {
			return c, fmt.Errorf("a holonomy needs a closed curve, but this one ends at %s; "+
				"a line across a periodic mesh closes with Options.Periodic", t.Describe(0, v))
		}
		if len(edges) > 2 {
			return c, fmt.Errorf("a holonomy needs a simple curve, but %d edges meet at %s",
				len(edges), t.Describe(0, v))
		}
	}
	return c, nil
}

// compare orders vertices by their places, so that no choice depends on a file's numbering.
func (c curve) compare(v, w int32) int {
	if c.Points == nil {
		return cmp.Compare(v, w)
	}
	p, q := c.Point(v), c.Point(w)
	return slices.Compare(p[:], q[:])
}

// walk returns the vertices of the piece that holds start, from start and back to it.
func (c curve) walk(start int32) (path []int32, length float64) {
	path = []int32{start}
	forward := 0
	for v, edge := start, c.edges[start][0]; v != start || len(path) == 1; {
		ends, sign := c.Complex.Simplex(1, edge), int(c.Orientation[edge])
		if ends[0] != v {
			sign = -sign
		}
		if c.Points != nil {
			length += c.Size(1, edge)
		}
		forward += sign
		v = ends[0] + ends[1] - v
		edge = c.edges[v][0] + c.edges[v][1] - edge
		path = append(path, v)
	}
	if cmp.Or(forward, c.compare(path[len(path)-2], path[1])) < 0 {
		slices.Reverse(path)
	}
	return path, length
}

func around[T bundle.Number](e *bundle.Bundle[T], path []int32) (Loop, error) {
	r := e.Rank()
	product, next := make([]T, r*r), make([]T, r*r)
	linalg.Identity(r, product)
	for i, v := range path[1:] {
		u, err := e.Between(path[i], v)
		if err != nil {
			return Loop{}, err
		}
		linalg.Mul(r, next, product, u)
		product, next = next, product
	}
	l := Loop{Start: path[0], Next: path[1]}
	for _, entry := range product {
		l.Holonomy = append(l.Holonomy, linalg.Complex(entry))
	}
	values := eigenvalues(r, l.Holonomy)
	if len(values) != r {
		return l, errors.New("the product of the transports is too large or too small to have angles")
	}
	total := 0.0
	for _, value := range values {
		l.Angles = append(l.Angles, principal(cmplx.Phase(value)))
		total += cmplx.Phase(value)
	}
	slices.Sort(l.Angles)
	l.BerryPhase = principal(-total)
	return l, nil
}

// eigenvalues returns those of a, each times one positive number, or nil if they cannot be found.
func eigenvalues(r int, a []complex128) (values []complex128) {
	// The solver gives the conjugates too. Shifted into the upper half-plane, the true ones can be told from them.
	shifted := slices.Clone(a)
	linalg.Scale(shifted, 1/linalg.Norm(a))
	linalg.AddIdentity(r, shifted, 2i)
	both, _ := linalg.Eigenvalues(r, shifted)
	for _, value := range both {
		if imag(value) > 0 {
			values = append(values, value-2i)
		}
	}
	return values
}

// principal returns an angle in (−π, π]. Half a turn is π, even if rounding has left it just past that.
func principal(angle float64) float64 {
	angle = math.Remainder(angle, 2*math.Pi)
	switch {
	case angle < -math.Pi+1e-9:
		return math.Pi
	case math.Abs(angle) < 1e-14:
		return 0
	}
	return angle
}

// Product returns the only loop or, for several of a line bundle, the earliest with the holonomy of them all.
func Product(loops []Loop) Loop {
	all := loops[0]
	for _, l := range loops[1:] {
		all.Length += l.Length
		all.Holonomy = []complex128{all.Holonomy[0] * l.Holonomy[0]}
		all.Angles = []float64{principal(all.Angles[0] + l.Angles[0])}
		all.BerryPhase = principal(all.BerryPhase + l.BerryPhase)
	}
	return all
}
