package transfer

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/locate"
	"github.com/dvb/dvb/internal/linalg/quadrature"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/par"
	"github.com/dvb/dvb/internal/sample"
)

// The projection of f is its interpolant u and a correction δ, with
//
//	∫ φ δ = ∫ φ (f − u)
//
// for each shape function φ of the target. The right side is taken where the source covers the target, and the left
// over all of it. So the matrix is well conditioned even where a cell is barely covered, and a field that both meshes
// hold needs no correction, whatever the rule.

// A projection has a block for each cell of the target, which is empty unless the cell takes part.
type projection struct{ blocks []block }

// A block has the integrals over a cell with n nodes. Each matrix is a run of columns of length n.
type block struct {
	// mass has ∫ φφ over the cell, and covered over the part that the source covers.
	mass, covered []float64
	// mixed has ∫ φψ for the shape function ψ of each of the source's points in sources.
	mixed   []float64
	sources []int32
}

func (t *Map) newProjection(ctx context.Context) (*projection, error) {
	p := &projection{blocks: make([]block, t.target.NumCells())}
	if err := t.addMasses(ctx, p); err != nil {
		return nil, err
	}
	sourceOrder, sourceDegree := degrees(t.source)
	targetOrder, targetDegree := degrees(t.target)
	// The rule integrates each field exactly, and on simplices their product too.
	rule := t.rule(max(sourceOrder+targetOrder, sourceDegree, targetDegree))
	return p, t.integrate(ctx, rule, func() func([]Node) {
		source := tiling{mesh: t.source, spacing: t.sourceSpacing}
		target := tiling{mesh: t.target, spacing: t.targetSpacing}
		var phi, psi []float64
		var columns []int
		return func(nodes []Node) {
			b, n := &p.blocks[nodes[0].Target.Cell], len(t.target.Cell(nodes[0].Target.Cell))
			columns = columns[:0]
			for _, point := range t.source.Cell(nodes[0].Source.Cell) {
				columns = append(columns, b.column(point, n))
			}
			for i := range nodes {
				phi, psi = target.shapes(phi, nodes[i].Target), source.shapes(psi, nodes[i].Source)
				for a := range phi {
					addScaled(b.covered[a*n:], nodes[i].Weight*phi[a], phi)
				}
				for a, column := range columns {
					addScaled(b.mixed[column*n:], nodes[i].Weight*psi[a], phi)
				}
			}
		}
	})
}

// column returns the column of mixed for a point of the source, which it adds if need be.
func (b *block) column(point int32, n int) int {
	if i := slices.Index(b.sources, point); i >= 0 {
		return i
	}
	b.sources, b.mixed = append(b.sources, point), append(b.mixed, make([]float64, n)...)
	return len(b.sources) - 1
}

func addScaled(to []float64, s float64, x []float64) {
	to = to[:len(x)]
	for i := range x {
		to[i] += s * x[i]
	}
}

// degrees returns the highest order of a mesh's cells, and the highest total degree of their shape functions.
func degrees(m *mesh.Mesh) (order, degree int) {
	factors := [...]int{mesh.Quad: 2, mesh.Hexahedron: 3, mesh.Wedge: 2, mesh.Pyramid: 2, mesh.Polyhedron: 0}
	for _, kind := range m.Types {
		order, degree = max(order, kind.Order()), max(degree, kind.Order()*max(factors[kind.Linear()], 1))
	}
	return order, degree
}

func (t *Map) addMasses(ctx context.Context, p *projection) error {
	cells := adjacency.OfDimension(t.target, nil, t.dimension())
	geometry, err := sample.Bind(t.target, nil)
	if err != nil {
		return err
	}
	return par.Workers(ctx, len(cells), cutChunk, func() func(lo, hi int) error {
		c, target := sample.NewCell(geometry), tiling{mesh: t.target, spacing: t.targetSpacing}
		rules := map[mesh.CellType]quadrature.Rule{}
		var s sample.Sample
		var phi []float64
		return func(lo, hi int) error {
			for _, cell := range cells[lo:hi] {
				b, n := &p.blocks[cell], len(t.target.Cell(int(cell)))
				b.mass, b.covered = make([]float64, n*n), make([]float64, n*n)
				for part := range c.Load(int(cell)) {
					c.Part(part)
					kind := c.Basis.Type
					if _, ok := rules[kind]; !ok {
						rules[kind] = quadrature.Gauss(kind.Linear(), kind.Order()+2)
					}
					rule := rules[kind]
					for q, xi := range rule.Points {
						c.At(xi, &s)
						weight := c.Sign * rule.Weights[q] * vec.Norm(vec.Wedge(c.Basis.Dim, &s.Tangents))
						phi = target.shapes(phi, locate.Place{Cell: int(cell), Part: part, Local: xi})
						for a := range phi {
							addScaled(b.mass[a*n:], weight*phi[a], phi)
						}
					}
				}
			}
			return nil
		}
	})
}

// project corrects the interpolant u of f.
func (t *Map) project(ctx context.Context, u, f *mesh.Field) error {
	if t.projection == nil {
		p, err := t.newProjection(ctx)
		if err != nil {
			return err
		}
		t.projection = p
	}
	for j := range f.Components {
		residual, cells := t.residual(u, f, j)
		correction, err := t.solve(ctx, cells, residual)
		if err != nil {
			return err
		}
		for p, change := range correction {
			u.Values[p*u.Components+j] += change
		}
	}
	return nil
}

// residual returns ∫ φ (f − u) for component j, and the cells in which both have values.
func (t *Map) residual(u, f *mesh.Field, j int) (residual []float64, cells []int) {
	residual = make([]float64, t.target.NumPoints())
	var local []float64
	for c := range t.projection.blocks {
		b, nodes := &t.projection.blocks[c], t.target.Cell(c)
		if b.mass == nil {
			continue
		}
		// A constant adds nothing, so one is taken off for the sake of the digits.
		n, base := len(nodes), u.At(int(nodes[0]), j)
		local = append(local[:0], make([]float64, n)...)
		for column, p := range b.sources {
			addScaled(local, f.At(int(p), j)-base, b.mixed[column*n:][:n])
		}
		for a, p := range nodes {
			addScaled(local, base-u.At(int(p), j), b.covered[a*n:][:n])
		}
		if !vec.IsFinite(floats.Sum(local)) {
			continue
		}
		cells = append(cells, c)
		for a, p := range nodes {
			residual[p] += local[a]
		}
	}
	return residual, cells
}

// solve solves with the mass matrix of some cells, by conjugate gradients. Scaled by its diagonal, that matrix has a
// condition that depends on the types of the cells alone (Wathen, IMA J. Numer. Anal. 7, 1987). It spends r.
func (t *Map) solve(ctx context.Context, cells []int, r []float64) ([]float64, error) {
	const mostSteps, tolerance = 10000, 1e-14
	vector := func() []float64 { return make([]float64, len(r)) }
	x, z, direction, image, scale := vector(), vector(), vector(), vector(), vector()
	for _, c := range cells {
		nodes := t.target.Cell(c)
		for a, p := range nodes {
			scale[p] += t.projection.blocks[c].mass[a*len(nodes)+a]
		}
	}
	for p, diagonal := range scale {
		if diagonal > 0 {
			scale[p] = 1 / diagonal
		}
	}
	var first, previous float64
	for step := 0; step < mostSteps && ctx.Err() == nil; step++ {
		// z is about the error at each node, however small its cells are.
		rho, worst := floats.Dot(r, floats.MulTo(z, scale, r)), floats.Norm(z, math.Inf(1))
		if step == 0 {
			first, previous = worst, rho
		}
		if worst <= tolerance*first || rho == 0 {
			return x, nil
		}
		floats.AddScaledTo(direction, z, rho/previous, direction)
		t.multiply(image, cells, direction)
		length := rho / floats.Dot(direction, image)
		floats.AddScaled(x, length, direction)
		floats.AddScaled(r, -length, image)
		previous = rho
	}
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return nil, errors.New("the projection does not converge; the mesh may have folded cells")
}

// multiply sets y to the mass matrix of some cells times x.
func (t *Map) multiply(y []float64, cells []int, x []float64) {
	clear(y)
	for _, c := range cells {
		nodes, mass := t.target.Cell(c), t.projection.blocks[c].mass
		for a, p := range nodes {
			sum := 0.0
			for b, q := range nodes {
				sum += mass[a*len(nodes)+b] * x[q]
			}
			y[p] += sum
		}
	}
}
