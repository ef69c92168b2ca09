package integrate

import (
	"slices"

	"github.com/dvb/dvb/internal/expr/lanes"
	"github.com/dvb/dvb/internal/expr/symbolic"
)

// A point is given by its barycentric coordinates in a simplex.
type point [4]float64

// towards returns (1 − s)p + sq.
func (p *point) towards(q *point, s float64) point {
	r := 1 - s
	return point{r*p[0] + s*q[0], r*p[1] + s*q[1], r*p[2] + s*q[2], r*p[3] + s*q[3]}
}

// A probe runs programs at any points of flat simplices. Every variable
// is affine on those, so its values at the corners are all it needs.
type probe struct {
	degree    int
	variables []symbolic.Variable
	// corners[v][i] is variable v at corner i of the simplex in each lane.
	corners [][4]lane
	// columns[v] is variable v at the points of a run, and lambda[i] their coordinate i.
	columns [][MaxNodes]lane
	lambda  [4][MaxNodes]lane
	// simplex is the lane whose simplex [probe.run] works in.
	simplex int
}

func newProbe(degree int, variables []symbolic.Variable) *probe {
	n := len(variables)
	return &probe{degree: degree, variables: variables, corners: make([][4]lane, n), columns: make([][MaxNodes]lane, n)}
}

func (p *probe) column(v symbolic.Variable) []lane { return p.columns[slices.Index(p.variables, v)][:] }

// alongEdge has the fans from the origin to each other corner.
var alongEdge = [3]Fan{parallel([3]float64{0: 1}), parallel([3]float64{1: 1}), parallel([3]float64{2: 1})}

// load reads the corners of the simplices in a chart.
func (p *probe) load(chart Chart, points *Points) error {
	for i := range p.degree {
		if err := chart.Place(&alongEdge[i], []float64{0, 1}, points); err != nil {
			return err
		}
		for v, variable := range p.variables {
			ends := points.Column(variable)
			p.corners[v][0], p.corners[v][i+1] = ends[0], ends[1]
		}
	}
	return nil
}

// survey runs m on all simplices at once. Of each, it returns the values at the
// corners, and bounds on the quadratic that also matches the midpoints of the edges.
func (p *probe) survey(m *symbolic.Machine) (atCorners [4]lane, low, high lane) {
	n := p.degree + 1
	edges := [][2]int{{0, 1}, {0, 2}, {1, 2}, {0, 3}, {1, 3}, {2, 3}}[:n*(n-1)/2]
	for v := range p.variables {
		corners, column := p.corners[v][:n], p.columns[v][:]
		copy(column, corners)
		for e, ends := range edges {
			lanes.Combine(column[n+e:][:1], []float64{0.5, 0.5}, corners[ends[0]:], corners[ends[1]:])
		}
	}
	m.Run(n+len(edges), p.column)
	values := m.Output(0)
	copy(atCorners[:], values[:n])

	// A polynomial lies between its Bernstein coefficients. Those of the corners are its values there.
	var coefficients [MaxNodes]lane
	copy(coefficients[:], values[:n])
	for e, ends := range edges {
		lanes.Combine(coefficients[n+e:][:1], []float64{2, -0.5, -0.5}, values[n+e:], values[ends[0]:],
			values[ends[1]:])
	}
	low, high = coefficients[0], coefficients[0]
	for i := 1; i < n+len(edges); i++ {
		for l, c := range &coefficients[i] {
			low[l], high[l] = min(low[l], c), max(high[l], c)
		}
	}
	return atCorners, low, high
}

// run runs m at points of the chosen simplex. After each batch it calls read with the range of points that it held.
func (p *probe) run(m *symbolic.Machine, points []point, read func(lo, hi int)) {
	const batchSize = MaxNodes * lanes.Width
	lambda := [4][]lane{p.lambda[0][:], p.lambda[1][:], p.lambda[2][:], p.lambda[3][:]}
	for lo := 0; lo < len(points); lo += batchSize {
		hi := min(lo+batchSize, len(points))
		for j := range points[lo:hi] {
			at, node, l := &points[lo+j], j/lanes.Width, j%lanes.Width
			p.lambda[0][node][l], p.lambda[1][node][l] = at[0], at[1]
			p.lambda[2][node][l], p.lambda[3][node][l] = at[2], at[3]
		}
		nodes := (hi - lo + lanes.Width - 1) / lanes.Width
		for v := range p.variables {
			c, l := &p.corners[v], p.simplex
			lanes.Combine(p.columns[v][:nodes], []float64{c[0][l], c[1][l], c[2][l], c[3][l]}, lambda[:]...)
		}
		m.Run(nodes, p.column)
		read(lo, hi)
	}
}

// values appends to out the values of a program with one output.
func (p *probe) values(out []float64, m *symbolic.Machine, points []point) []float64 {
	p.run(m, points, func(lo, hi int) { out = append(out, lanes.Floats(m.Output(0))[:hi-lo]...) })
	return out
}
