package discretize

import (
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
)

// isCurved reports whether a cell is a simplex of high order. Other cells count by their corners.
func isCurved(t mesh.CellType) bool {
	return t.Order() > 1 && t.Linear().NumNodes() == t.Dimension()+1
}

// curvedHosts returns the hosts of a geometry. Once a map has moved the vertices, the
// mesh's other nodes no longer fit them, so the cells are flat.
func curvedHosts(t *Triangulation) [][]int32 {
	if t.Mesh == nil || !slices.ContainsFunc(t.Cell, func(c int32) bool { return isCurved(t.Mesh.Types[c]) }) {
		return nil
	}
	for v, p := range t.Node {
		if t.Points == nil || t.Point(int32(v)) != [3]float64(t.Mesh.Points[3*int(p):]) {
			return nil
		}
	}
	x, n := t.Complex, t.Complex.Dim()
	hosts := make([][]int32, n+1)
	for k := range hosts {
		hosts[k] = slices.Repeat([]int32{-1}, x.Len(k))
	}
	for i, c := range t.Cell {
		if isCurved(t.Mesh.Types[c]) {
			hosts[n][i] = c
		}
	}
	for k := n; k > 1; k-- {
		for at, facet := range x.Facets(k) {
			hosts[k-1][facet] = max(hosts[k-1][facet], hosts[k][at/(k+1)])
		}
	}
	return hosts
}

// A shape interpolates the position and the point fields on one k-simplex at a
// time, by Lagrange polynomials on the points m/order of its lattice.
type shape struct {
	g      *geometry
	k      int
	fields *boundFields
	// width is the number of values at a point: x, y, z, then the point fields.
	width int

	simplex, order int
	lattice        [][4]int
	values         []float64 // a row for each lattice point; for order 1, the corners in order
	// gradient[a] is ∂x/∂λ_a where appendAt last evaluated a curved simplex.
	gradient [4][3]float64

	references map[mesh.CellType][]float64
}

func newShape(g *geometry, k int, fields *boundFields) *shape {
	return &shape{g: g, k: k, fields: fields, width: 3 + len(fields.onPoints), references: map[mesh.CellType][]float64{}}
}

// load makes k-simplex i the current one.
func (s *shape) load(i int) {
	t := s.g.t
	s.simplex, s.order, s.values = i, 1, s.values[:0]
	if s.g.hosts != nil && s.g.hosts[s.k][i] >= 0 {
		s.loadCurved(int(s.g.hosts[s.k][i]), t.Complex.Simplex(s.k, i))
		return
	}
	for _, v := range t.Complex.Simplex(s.k, i) {
		x := t.Points[3*int(v):][:3]
		if s.values = append(s.values, x[0], x[1], x[2]); s.width > 3 {
			s.appendFields(t.Node[v])
		}
	}
}

func (s *shape) appendFields(point int32) {
	for _, f := range s.fields.onPoints {
		s.values = append(s.values, f.field.At(int(point), f.variable.Index))
	}
}

// loadCurved takes those nodes of a cell that lie on the face with the given vertices.
func (s *shape) loadCurved(cell int, vertices []int32) {
	m := s.g.t.Mesh
	kind, nodes := m.Types[cell], m.Cell(cell)
	if s.references[kind] == nil {
		s.references[kind] = kind.ReferenceNodes()
	}
	s.order, s.lattice = kind.Order(), s.lattice[:0]
	var corner [4]int
	for a, v := range vertices {
		corner[a] = slices.Index(nodes, s.g.t.Node[v])
	}
	for j, point := range nodes {
		u := s.references[kind][3*j:]
		lambda := [4]float64{1 - u[0] - u[1] - u[2], u[0], u[1], u[2]}
		index, sum, onLattice := [4]int{}, 0, true
		for a := range vertices {
			steps := lambda[corner[a]] * float64(s.order)
			index[a] = int(math.Round(steps))
			sum, onLattice = sum+index[a], onLattice && math.Abs(steps-float64(index[a])) < 1e-6
		}
		if onLattice && sum == s.order {
			s.lattice, s.values = append(s.lattice, index), append(s.values, m.Points[3*int(point):][:3]...)
			s.appendFields(point)
		}
	}
	if s.k > 1 && s.order > 2 {
		s.completeLattice()
	}
}

// completeLattice supplies the inner points of a cell that has nodes on its edges only,
// as x = Σ λ_a x_a + Σ_{a<b} 4λ_aλ_b δ_ab(μ)/(1 − μ²), where μ = λ_b − λ_a and δ_ab is how
// far edge ab is from its chord. This keeps every quadratic shape.
func (s *shape) completeLattice() {
	p, known := s.order, len(s.lattice)
	if known != s.k+1+s.k*(s.k+1)/2*(p-1) {
		return
	}
	for code := range (p + 1) * (p + 1) * (p + 1) {
		index := [4]int{0, code % (p + 1), code / (p + 1) % (p + 1), code / (p + 1) / (p + 1)}
		if index[0] = p - index[1] - index[2] - index[3]; index[0] < 0 || s.k == 2 && index[3] > 0 || slices.Contains(s.lattice[:known], index) {
			continue
		}
		row := make([]float64, s.width)
		add := func(weight float64, a, b, steps int) {
			var at [4]int
			at[a] += p - steps
			at[b] += steps
			for d, value := range s.values[slices.Index(s.lattice, at)*s.width:][:s.width] {
				row[d] += weight * value
			}
		}
		for a := range s.k + 1 {
			add(float64(index[a])/float64(p), a, a, 0)
			for b := a + 1; b <= s.k; b++ {
				for steps := 1; steps < p; steps++ {
					// Interpolate δ/(1 − μ²) over the inner nodes of the edge.
					weight := float64(index[a]*index[b]) / float64(steps*(p-steps))
					for other := 1; other < p; other++ {
						if other != steps {
							weight *= (float64(p+index[b]-index[a])/2 - float64(other)) / float64(steps-other)
						}
					}
					add(weight, a, b, steps)
					add(-weight*float64(p-steps)/float64(p), a, a, 0)
					add(-weight*float64(steps)/float64(p), b, b, 0)
				}
			}
		}
		s.lattice, s.values = append(s.lattice, index), append(s.values, row...)
	}
}

// appendAt appends the values at the point with barycentric coordinates λ.
func (s *shape) appendAt(out []float64, lambda [4]float64) []float64 {
	out = append(out, make([]float64, s.width)...)
	sum := out[len(out)-s.width:]
	if s.order == 1 {
		for at, value := range s.values {
			sum[at%s.width] += lambda[at/s.width] * value
		}
		return out
	}
	// The polynomial of lattice point m is Π_a binomial(order·λ_a, m_a).
	var factor, slope [4][16]float64
	for a := range factor {
		factor[a][0] = 1
		for m, p := 0, float64(s.order); m < s.order; m++ {
			step := p*lambda[a] - float64(m)
			factor[a][m+1] = factor[a][m] * step / float64(m+1)
			slope[a][m+1] = (slope[a][m]*step + factor[a][m]*p) / float64(m+1)
		}
	}
	s.gradient = [4][3]float64{}
	for j, m := range s.lattice {
		f0, f1, f2, f3 := factor[0][m[0]], factor[1][m[1]], factor[2][m[2]], factor[3][m[3]]
		row := s.values[j*s.width:][:s.width]
		for d, value := range row {
			sum[d] += f0 * f1 * f2 * f3 * value
		}
		for a, rest := range [4]float64{f1 * f2 * f3, f0 * f2 * f3, f0 * f1 * f3, f0 * f1 * f2} {
			for d := range 3 {
				// Measuring from one node keeps the tangents accurate far from the origin of space.
				s.gradient[a][d] += slope[a][m[a]] * rest * (row[d] - s.values[d])
			}
		}
	}
	return out
}
