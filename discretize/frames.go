package discretize

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/internal/indices"
	"github.com/dvb/dvb/discretize/internal/integrate"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/expr/smooth"
	"github.com/dvb/dvb/internal/linalg"
)

// slack is how far a projector or a metric may be from its defining identities.
const slack = 1e-8

// fibres returns the rank and, for the range of a projector, an orthonormal frame at each vertex.
func (d *Discretizer[T]) fibres(ctx context.Context) (rank int, frames []T, err error) {
	n, vertices := d.conn.Size, d.t.Complex.Len(0)
	if err := d.checkDerivatives(cmp.Or(d.conn.Metric, d.conn.Projector)); err != nil {
		return 0, nil, err
	}
	if d.conn.Metric != nil {
		err = d.checkMetric(ctx)
	}
	if d.conn.Projector == nil || vertices == 0 {
		return n, nil, err
	}
	p, err := d.selfAdjoint(ctx, d.conn.Projector)
	if err != nil {
		return 0, nil, err
	}
	trace := func(v int) int { return int(math.Round(linalg.Real(linalg.Trace(n, p[v*n*n:])))) }
	rank, square := trace(0), make([]T, n*n)
	for v := range vertices {
		at := p[v*n*n:][:n*n]
		linalg.Mul(n, square, at, at)
		if !(linalg.Distance(square, at) <= slack) {
			return 0, nil, fmt.Errorf("the projector has p·p ≠ p at %s", d.t.Describe(0, v))
		}
		if trace(v) != rank || rank == 0 {
			return 0, nil, fmt.Errorf("the projector has rank %d at %s, but needs one positive rank everywhere",
				trace(v), d.t.Describe(0, v))
		}
	}
	frames = make([]T, vertices*n*rank)
	indices.Each(vertices, 0, func(v int, _ []T) {
		frame := frames[v*n*rank:][:n*rank]
		orthonormalRange(n, rank, frame, p[v*n*n:])
		if n == 3 && rank == 2 && !linalg.IsComplex[T]() {
			faceOutward(linalg.Floats(frame), d.placed[3*v:])
		}
	})
	return rank, frames, nil
}

// checkDerivatives fails if the matrix that defines the connection, which may be nil, reads a field of the cells.
// All its change would lie in jumps between them, which no transport sees.
func (d *Discretizer[T]) checkDerivatives(f *smooth.Form) error {
	m := cmp.Or(d.t.Mesh, new(mesh.Mesh))
	for _, v := range smooth.Fields(f) {
		isRead := func(field mesh.Field) bool { return field.Name == v.Field }
		varies := slices.ContainsFunc(m.PointFields, isRead) || slices.ContainsFunc(m.CornerFields, isRead)
		if !varies && slices.ContainsFunc(m.CellFields, isRead) {
			return fmt.Errorf("%s needs the derivative of the field %q, which is constant in each cell; "+
				"give it at the points", f.Name, v.Field)
		}
	}
	return nil
}

// checkMetric fails at a vertex where the metric is not symmetric, or has no inverse.
func (d *Discretizer[T]) checkMetric(ctx context.Context) error {
	g, err := d.selfAdjoint(ctx, d.conn.Metric)
	for v, n := 0, d.conn.Size; v < d.t.Complex.Len(0) && err == nil; v++ {
		// Rows of length 1 keep the units of the coordinates out of the test.
		at := g[v*n*n:][:n*n]
		for row := range slices.Chunk(at, n) {
			length := linalg.From[T](linalg.Norm(row))
			for i := range row {
				row[i] /= length
			}
		}
		if !(linalg.Abs(linalg.Det(n, at)) > 1e-14) {
			err = fmt.Errorf("the metric is singular at %s", d.t.Describe(0, v))
		}
	}
	return err
}

// atVertices returns the values of a 0-form, in no frame.
func (d *Discretizer[T]) atVertices(ctx context.Context, f *smooth.Form) ([]T, error) {
	domain, err := d.domain(0, 0, nil, f)
	if err != nil {
		return nil, err
	}
	values, _, err := integrate.Form[T](ctx, domain, nil, f, d.opt.Tolerance)
	return values, err
}

// selfAdjoint returns a matrix function at the vertices, and fails where it is not self-adjoint.
func (d *Discretizer[T]) selfAdjoint(ctx context.Context, f *smooth.Form) ([]T, error) {
	values, err := d.atVertices(ctx, f)
	if err != nil {
		return nil, err
	}
	n := f.Size
	adjoint := make([]T, n*n)
	// Where the matrix vanishes, what is left is the rounding of its formulas, whose size shows elsewhere.
	rounding := 1e-14 * linalg.Norm(values) / math.Sqrt(float64(max(1, len(values)/(n*n))))
	for v := range len(values) / (n * n) {
		at := values[v*n*n:][:n*n]
		linalg.Adjoint(n, n, adjoint, at)
		if linalg.Distance(adjoint, at) > slack*linalg.Norm(at)+rounding {
			return nil, fmt.Errorf("%s is not symmetric (Hermitian, if complex) at %s", f.Name, d.t.Describe(0, v))
		}
	}
	return values, nil
}

// orthonormalRange sets the n×r frame E so that EE† = p, by Cholesky steps on the
// largest diagonal entry. It destroys p. E depends on p alone, not on the mesh.
func orthonormalRange[T bundle.Number](n, r int, frame, p []T) {
	for c := range r {
		pivot := 0
		for i := range n {
			if linalg.Real(p[i*n+i]) > linalg.Real(p[pivot*n+pivot])+slack {
				pivot = i
			}
		}
		scale := linalg.From[T](1 / math.Sqrt(linalg.Real(p[pivot*n+pivot])))
		for i := range n {
			frame[i*r+c] = p[i*n+pivot] * scale
		}
		for i := range n {
			for j := range n {
				p[i*n+j] -= frame[i*r+c] * linalg.Conj(frame[j*r+c])
			}
		}
	}
}

// faceOutward turns a 3×2 frame at x so that its normal points away from the origin,
// which orients the tangent planes of a star-shaped surface alike.
func faceOutward(frame, x []float64) {
	if linalg.Det(3, []float64{frame[0], frame[1], x[0], frame[2], frame[3], x[1], frame[4], frame[5], x[2]}) < 0 {
		frame[1], frame[3], frame[5] = -frame[1], -frame[3], -frame[5]
	}
}

// restrict returns U_ij = E_i† P_ij E_j from the transports P of the whole space.
func (d *Discretizer[T]) restrict(p []T, r int, frames []T) ([]T, error) {
	n, x := d.conn.Size, d.t.Complex
	u, leak := make([]T, x.Len(1)*r*r), make([]float64, x.Len(1))
	indices.Each(x.Len(1), 3*n*r, func(e int, work []T) {
		ends, value := x.Simplex(1, e), u[e*r*r:][:r*r]
		at, moved, back := frames[int(ends[0])*n*r:], work[:n*r], work[n*r:2*n*r]
		linalg.MulRect(n, n, r, moved, p[e*n*n:], frames[int(ends[1])*n*r:])
		linalg.Adjoint(n, r, work[2*n*r:], at)
		linalg.MulRect(r, n, r, value, work[2*n*r:], moved)
		linalg.MulRect(n, r, r, back, at, value)
		leak[e] = linalg.Distance(moved, back)
	})
	for e, lost := range leak {
		if lost > 100*max(slack, d.opt.Tolerance) {
			return nil, fmt.Errorf("along %s: the transport leaves the range of the projector, "+
				"so it is no smooth projector between the vertices; for one that is known only at them, "+
				"take band 0 of the hamiltonian −p", d.t.Describe(1, e))
		}
	}
	return u, nil
}

// inFrames turns values of f in the ambient space into E⁺α or E⁺BE, where E is the frame at the origin.
func (d *Discretizer[T]) inFrames(f *smooth.Form, values []T) []T {
	n, _ := d.bundle.Frames()
	if f.Indices == 0 || n != f.Size || n == d.bundle.Rank() && d.conn == nil {
		return values
	}
	x, k, width := d.t.Complex, f.Degree, bundle.Kind(f.Indices).Width(d.bundle.Rank())
	out := make([]T, x.Len(k)*width)
	indices.Each(x.Len(k), 4*n*n, func(i int, work []T) {
		origin := x.Simplex(k, i)[0]
		d.sandwich(out[i*width:][:width], origin, values[i*f.Width():][:f.Width()], origin, work)
	})
	return out
}

// sandwich sets out ← E_a⁺ m E_b for an n×n matrix m, or E_a⁺ m for a vector, with
// E⁺ = (E†E)⁻¹E†, since a gauge leaves frames skew. work has 4n² entries.
func (d *Discretizer[T]) sandwich(out []T, a int32, m []T, b int32, work []T) {
	n, frames := d.bundle.Frames()
	r, columns := d.bundle.Rank(), len(m)/n
	adjoint, gram, inverse, pseudo := work[:n*n], work[n*n:2*n*n], work[2*n*n:3*n*n], work[3*n*n:]
	linalg.Adjoint(n, r, adjoint, frames[int(a)*n*r:])
	linalg.MulRect(r, n, r, gram, adjoint, frames[int(a)*n*r:])
	linalg.Inverse(r, inverse, gram)
	linalg.MulRect(r, r, n, pseudo, inverse, adjoint)
	if columns == n {
		linalg.MulRect(n, n, r, gram, m, frames[int(b)*n*r:])
		m, columns = gram, r
	}
	linalg.MulRect(r, n, columns, out, pseudo, m)
}
