package integrate

import (
	"math"
	"slices"

	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/smooth"
)

// A sweeper integrates a k-form f along rays, from the far end toward the origin.
//
// The integral beyond t, carried to the fibre at t, is v(t). It obeys
// −v′ = A·v + t^(k−1) f, where A·v is Av for a vector and Av − vA for an
// endomorphism. So v(0) = ∫ P f or ∫ P f P⁻¹, and P itself is never formed.
type sweeper[T linalg.Number] struct {
	*sampler[T] // part 0 is the form; part 1, if any, is the potential
	follower    *follower[T]
	form        *smooth.Form
	tol         float64

	slopes, work []T
	ends         Points
}

// sweep carries values[i] from the To of ray i to its From, adding the integral
// between, and sets mass[i] to the integral of the form's 1-norm. A value
// becomes NaN if the ray is too long for its connection.
func (s *sweeper[T]) sweep(all []Ray, rule *rule, values []T, mass []float64) error {
	n, m, r := len(rule.nodes), s.form.Width(), s.form.Size
	for rays := range slices.Chunk(all, Batch/n) {
		if err := s.sample(rays, rule.nodes); err != nil {
			return err
		}
		if s.follower != nil {
			if err := s.chart(rays, []float64{0, 1}, &s.ends); err != nil {
				return err
			}
		}
		for i := range rays {
			ray, f, v := &rays[i], s.values[0][i*n*m:][:n*m], values[i*m:][:m]
			mass[i] = s.weigh(ray, rule, f)
			switch {
			case s.follower != nil:
				if err := s.carry(i, *ray, rule, f, v); err != nil {
					return err
				}
			case len(s.parts) > 1:
				s.collocate(rule, ray.To-ray.From, s.values[1][i*n*r*r:][:n*r*r], f, v, mass[i])
			default:
				addQuadrature(v, rule.weights, f)
			}
		}
		values, mass = values[len(rays)*m:], mass[len(rays):]
	}
	return nil
}

// weigh multiplies the samples by the Jacobian (To − From)·t^(k−1), and returns the integral of their 1-norm.
func (s *sweeper[T]) weigh(ray *Ray, rule *rule, f []T) (mass float64) {
	length, parts := ray.To-ray.From, linalg.Floats(f)
	m := len(parts) / len(rule.nodes)
	for j, node := range rule.nodes {
		jacobian, t := length, ray.From+node*length
		for range s.domain.Degree - 1 {
			jacobian *= t
		}
		sample, sum := parts[j*m:][:m], 0.0
		for i, x := range sample {
			sample[i] = x * jacobian
			sum += math.Abs(x)
		}
		mass += rule.weights[j] * jacobian * sum
	}
	return mass
}

// addQuadrature sets v ← v + Σ_j weights[j]·f_j.
func addQuadrature[T linalg.Number](v []T, weights []float64, f []T) {
	out, in := linalg.Floats(v), linalg.Floats(f)
	for i, sum := range out {
		for j, w := range weights {
			sum += w * in[j*len(out)+i]
		}
		out[i] = sum
	}
}

// maxSweeps bounds the iteration of collocate. A ray that needs more is better halved.
const maxSweeps = 30

// collocate solves g_j = f_j + h·A_j·(v + Σ_k tail_jk g_k) for the slopes g = −v′ at the
// nodes, by Gauss–Seidel sweeps in the direction of travel, and adds their integral to v.
func (s *sweeper[T]) collocate(rule *rule, h float64, a, f, v []T, mass float64) {
	n, m, r := len(rule.nodes), len(v), s.form.Size
	g := append(s.slopes[:0], f...)
	s.slopes = g
	at, acted, scale := s.work[:m], s.work[m:2*m], linalg.From[T](h)
	enough := max(s.tol/16, epsilon/4) * (mass + norm1(v))
	for range maxSweeps {
		change := 0.0
		for j := n - 1; j >= 0; j-- {
			copy(at, v)
			addQuadrature(at, rule.tail[j*n:][:n], g)
			if s.form.Indices == 1 {
				linalg.MulVec(r, acted, a[j*r*r:], at)
			} else {
				commutator(r, acted, a[j*m:], at, s.work[2*m:])
			}
			for i, x := range acted {
				x = f[j*m+i] + scale*x
				acted[i], g[j*m+i] = x-g[j*m+i], x
			}
			change += rule.weights[j] * norm1(acted)
		}
		if change <= enough {
			addQuadrature(v, rule.weights, g)
			return
		}
	}
	v[0] = linalg.From[T](math.NaN())
}

// carry does the work of collocate with closed-form transports from node to node, on ray i of the batch.
func (s *sweeper[T]) carry(i int, ray Ray, rule *rule, f, v []T) error {
	n, m, r := len(rule.nodes), len(v), s.form.Size
	u, inverse, moved := s.work[:r*r], s.work[r*r:2*r*r], s.work[2*r*r:][:m]
	piece, end := ray, s.ends.At(2*i+1)
	for j := n - 1; j >= -1; j-- {
		start := s.ends.At(2 * i)
		if piece.From = ray.From; j >= 0 {
			start, piece.From = s.points.At(i*n+j), (1-rule.nodes[j])*ray.From+rule.nodes[j]*ray.To
		}
		if piece.From < piece.To && norm1(v) > 0 {
			if err := s.follower.follow(u, piece, start, end); err != nil {
				return err
			}
			if linalg.Apply(r, moved, u, v); s.form.Indices == 1 {
				copy(v, moved)
			} else {
				linalg.Inverse(r, inverse, u)
				linalg.Mul(r, v, moved, inverse)
			}
		}
		if j >= 0 {
			linalg.AddScaled(v, rule.weights[j], f[j*m:])
		}
		piece.To, end = piece.From, start
	}
	return nil
}

func norm1[T linalg.Number](a []T) (sum float64) {
	for _, x := range linalg.Floats(a) {
		sum += math.Abs(x)
	}
	return sum
}
