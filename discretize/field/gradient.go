package field

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/par"
)

// The gradient of a cell field is that of finite volumes. It minimizes Σ (g·d − Δf)²/|d|² over the offsets d from a
// cell's centroid to those of its neighbours, and of the boundary facets that have values of their own. So it is
// exact for a linear field on any mesh. On such a facet, the normal derivative is that toward the facet's value.

const (
	// reached is the share of a cell's extent in a direction, squared, that its neighbours must have to give a slope.
	reached = 1e-3
	// rings is the most steps from a cell to one that gives it an equation.
	rings = 2
)

// cellGradient returns three derivatives for each component of a cell field. f may be nil.
// Cells that lie on others with a gradient get none, and so take that of their hosts.
func cellGradient(m *mesh.Mesh, f *mesh.Field) *mesh.Field {
	if f == nil {
		return nil
	}
	v := &volumes{mesh: m, f: f, out: blank(m.NumCells(), 3*f.Components), centroids: cellMeans(m, position).Values}
	for dim := m.Dimension(); dim > 0; dim-- {
		cells := slices.DeleteFunc(adjacency.OfDimension(m, nil, dim), v.isBlank)
		if len(cells) == 0 {
			continue
		}
		r := adjacency.New(m, dim, cells)
		var free []int32
		for i, c := range cells {
			if !slices.ContainsFunc(r.Hosts(i), func(host int32) bool { return !v.isBlank(host) }) {
				free = append(free, c)
			}
		}
		if free != nil {
			v.fill(&adjacency.Region{Mesh: m, Dim: dim, Space: r.Space, Cells: free})
		}
	}
	return v.out
}

// volumes are the cells of a mesh with a value each.
type volumes struct {
	mesh      *mesh.Mesh
	f, out    *mesh.Field
	centroids []float64
}

func (v *volumes) isBlank(c int32) bool { return math.IsNaN(v.f.At(int(c), 0)) }

func (v *volumes) offset(from, to int32) element.Point {
	return vec.Sub(element.Point(v.centroids[3*int(to):]), element.Point(v.centroids[3*int(from):]))
}

func (v *volumes) change(from, to int32, component int) float64 {
	return v.f.At(int(to), component) - v.f.At(int(from), component)
}

func (v *volumes) slope(c int32, component int) []float64 {
	return v.out.Values[int(c)*v.out.Components+3*component:][:3]
}

// walls lists for each cell its boundary facets with values of their own.
// One that repeats its cell's value says nothing, since many writers and conversions only copy that.
func (v *volumes) walls(dim int) map[int32][]int32 {
	walls := map[int32][]int32{}
	facets := adjacency.New(v.mesh, dim-1, slices.DeleteFunc(adjacency.OfDimension(v.mesh, nil, dim-1), v.isBlank))
	for i, facet := range facets.Cells {
		hosts := facets.Hosts(i)
		for component := 0; len(hosts) == 1 && component < v.f.Components; component++ {
			if v.change(hosts[0], facet, component) != 0 {
				walls[hosts[0]] = append(walls[hosts[0]], facet)
				break
			}
		}
	}
	return walls
}

func (v *volumes) fill(r *adjacency.Region) {
	neighbours, walls := r.Neighbors(), v.walls(r.Dim)
	_ = par.Workers(context.Background(), len(r.Cells), chunk, func() func(lo, hi int) error {
		s := &stencil{volumes: v, region: r, neighbours: neighbours}
		return func(lo, hi int) error {
			for i := lo; i < hi; i++ {
				c := r.Cells[i]
				s.solve(c, s.choose(i, walls[c]))
				for _, facet := range walls[c] {
					v.toWall(c, facet)
				}
			}
			return nil
		}
	})
}

// toWall gives a facet its cell's gradient, changed along the normal so that it leads to the facet's value.
func (v *volumes) toWall(c, facet int32) {
	d, normal := v.offset(c, facet), element.Size(v.mesh, int(facet))
	switch v.mesh.Types[facet].Dimension() {
	case 0:
		normal = d
	case 1:
		normal = vec.Cross(normal, vec.Cross(d, normal))
	}
	for component := range v.f.Components {
		g := element.Point(v.slope(c, component))
		g = vec.AddScaled(g, (v.change(c, facet, component)-vec.Dot(g, d))/vec.Dot(normal, d), normal)
		copy(v.slope(facet, component), g[:])
	}
}

// A stencil finds the gradient of one cell at a time. It belongs to one goroutine.
type stencil struct {
	*volumes
	region     *adjacency.Region
	neighbours *adjacency.Neighbors
	// others are the cells and facets that give the equations.
	others, ring       []int32
	reach, whole, work moments
	rows               []float64
}

// choose finds the others of a member, and returns the directions in which they give a slope. Where the neighbours
// leave one out, as in a corner, theirs join in for as long as that helps. Across a single layer there is no slope.
func (s *stencil) choose(member int, walls []int32) (directions []element.Point) {
	c := s.region.Cells[member]
	axes, needed := s.tangents(c), 0
	s.others, s.ring = append(s.others[:0], walls...), append(s.ring[:0], int32(member))
	for range rings {
		for _, i := range s.ring {
			for _, j := range s.neighbours.Of(int(i)) {
				if j >= 0 && !slices.Contains(s.ring, j) {
					s.ring, s.others = append(s.ring, j), append(s.others, s.region.Cells[j])
				}
			}
		}
		if s.spans(c, axes) {
			return axes
		}
		if more := s.reachedBy(axes); len(more) > len(directions) {
			directions, needed = more, len(s.others)
		}
	}
	s.others = s.others[:needed]
	return directions
}

// reachedBy returns the directions in which the others reach out, after [stencil.spans].
func (s *stencil) reachedBy(axes []element.Point) (directions []element.Point) {
	if !s.whole.factor() {
		return nil
	}
	shares, modes := s.reach.modes(&s.whole)
	for k, mode := range modes {
		var direction element.Point
		for i, axis := range axes {
			direction = vec.AddScaled(direction, mode[i], axis)
		}
		if shares[k] > reached {
			directions = append(directions, direction)
		}
	}
	return directions
}

// tangents returns unit vectors that span a cell.
func (s *stencil) tangents(c int32) []element.Point {
	dim := s.region.Dim
	if dim == s.region.Space {
		return spaceAxes[:dim]
	}
	size := vec.Unit(element.Size(s.mesh, int(c)))
	if dim == 1 {
		return []element.Point{size}
	}
	least := slices.MinFunc(spaceAxes, func(a, b element.Point) int {
		return cmp.Compare(math.Abs(vec.Dot(a, size)), math.Abs(vec.Dot(b, size)))
	})
	u := vec.Unit(vec.Cross(size, least))
	return []element.Point{u, vec.Cross(size, u)}
}

var spaceAxes = []element.Point{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}

func along(axes []element.Point, d element.Point) (y element.Point) {
	for i, axis := range axes {
		y[i] = vec.Dot(axis, d)
	}
	return y
}

// spans reports whether the others reach out of cell c in every direction.
func (s *stencil) spans(c int32, axes []element.Point) bool {
	s.reach.reset(len(axes))
	for _, other := range s.others {
		y := along(axes, s.offset(c, other))
		s.reach.add(1, y[:])
	}
	s.whole.set(&s.reach, 0, &s.reach)
	nodes, centroid := s.mesh.Cell(int(c)), element.Point(s.centroids[3*int(c):])
	for _, p := range nodes {
		y := along(axes, vec.Sub(pointOf(s.mesh, p), centroid))
		s.whole.add(1/float64(len(nodes)), y[:])
	}
	s.work.set(&s.reach, -reached, &s.whole)
	return s.work.factor()
}

// solve finds the gradient within some directions. Givens rotations bring each
// equation into a triangle, which keeps the digits that a thin cell would cost the normal equations.
func (s *stencil) solve(c int32, directions []element.Point) {
	k := len(directions)
	width := k + s.f.Components
	s.rows = slices.Grow(s.rows[:0], (k+1)*width)[:(k+1)*width]
	clear(s.rows)
	row := func(i int) []float64 { return s.rows[i*width:][:width] }
	for _, other := range s.others {
		d, equation := s.offset(c, other), row(k)
		y, weight := along(directions, d), 1/vec.Norm(d)
		copy(equation, y[:k])
		for component := range s.f.Components {
			equation[k+component] = s.change(c, other, component)
		}
		linalg.Scale(equation, weight)
		for i := range k {
			rotate(row(i)[i:], equation[i:])
		}
	}
	for component := range s.f.Components {
		var amounts, g element.Point
		for i := k - 1; i >= 0; i-- {
			amounts[i] = row(i)[k+component]
			for j := i + 1; j < k; j++ {
				amounts[i] -= row(i)[j] * amounts[j]
			}
			amounts[i] /= row(i)[i]
			g = vec.AddScaled(g, amounts[i], directions[i])
		}
		copy(s.slope(c, component), g[:])
	}
}

// rotate turns two rows so that the second begins with 0.
func rotate(a, b []float64) {
	length := math.Sqrt(a[0]*a[0] + b[0]*b[0])
	if length == 0 {
		return
	}
	cos, sin := a[0]/length, b[0]/length
	for j := range a {
		a[j], b[j] = cos*a[j]+sin*b[j], cos*b[j]-sin*a[j]
	}
}
