package check

import (
	"context"
	"math"
	"math/cmplx"

	"fmt"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/par"
)

const (
	// coarseAngle is the holonomy above which a triangle does not resolve the
	// connection. There F = e^iθ − 1 is off from iθ by about half.
	coarseAngle = 1.0
	// noAngle is a turn that rounding explains.
	noAngle = 1e-13
	chunk   = 1 << 15
)

// A Holonomy is the largest turn around a triangle.
type Holonomy struct {
	// Angle is the largest |arg λ| over the eigenvalues λ, in radians.
	Angle float64 `json:"angle"`
	// Place describes the triangle. It is empty if the angle is 0.
	Place     string `json:"place,omitempty"`
	TooCoarse bool   `json:"too_coarse"`
}

// CoarseWarning tells of a triangle that does not resolve the connection, or is empty. angles may give the
// turn around each triangle, which unlike its holonomy does not wrap.
func CoarseWarning[T bundle.Number](
	ctx context.Context, t *discretize.Triangulation, e *bundle.Bundle[T], angles []float64,
) (string, error) {
	// If no transport is further than 0.2 from I, no holonomy is further than 0.8, and so none turns by a radian.
	identity := make([]T, e.Rank()*e.Rank())
	linalg.Identity(e.Rank(), identity)
	mayTurn := angles != nil
	for edge := 0; edge < t.Complex.Len(1) && !mayTurn; edge++ {
		mayTurn = linalg.Distance(e.Transport(edge), identity) > 0.2
	}
	if !mayTurn {
		return "", nil
	}
	h, err := largestHolonomy(ctx, t, e, angles, coarseAngle)
	if err != nil || h == nil || !h.TooCoarse {
		return "", err
	}
	return fmt.Sprintf("the mesh is too coarse for the connection: the holonomy around %s is %.3g rad",
		h.Place, h.Angle), nil
}

// largestHolonomy returns the largest turn above floor.
func largestHolonomy[T bundle.Number](
	ctx context.Context, t *discretize.Triangulation, e *bundle.Bundle[T], exact []float64, floor float64,
) (*Holonomy, error) {
	n := t.Complex.Len(2)
	if n == 0 {
		return nil, nil
	}
	angles, places := make([]float64, par.Chunks(n, chunk)), make([]int, par.Chunks(n, chunk))
	err := par.For(ctx, n, chunk, func(lo, hi int) error {
		loop, largest := newLoop(e), floor
		for s := lo; s < hi && ctx.Err() == nil; s++ {
			var angle float64
			if exact != nil {
				angle = math.Abs(exact[s])
			} else {
				angle = turn(e.Rank(), loop.around(s), largest)
			}
			if angle > largest {
				largest, angles[lo/chunk], places[lo/chunk] = angle, angle, s
			}
		}
		return ctx.Err()
	})
	h := &Holonomy{}
	for c, angle := range angles {
		if angle > h.Angle {
			h = &Holonomy{angle, t.Describe(2, places[c]), angle > coarseAngle}
		}
	}
	return h, err
}

// A loop computes holonomies in space of its own.
type loop[T bundle.Number] struct {
	e                  *bundle.Bundle[T]
	u20, u012, product []T
}

func newLoop[T bundle.Number](e *bundle.Bundle[T]) *loop[T] {
	n := e.Rank() * e.Rank()
	return &loop[T]{e, make([]T, n), make([]T, n), make([]T, n)}
}

// around returns U_01 U_12 U_20 for triangle s.
func (l *loop[T]) around(s int) []T {
	r, edges := l.e.Rank(), l.e.Complex().Facets(2)[3*s:]
	linalg.Inverse(r, l.u20, l.e.Transport(int(edges[1])))
	linalg.Mul(r, l.u012, l.e.Transport(int(edges[2])), l.e.Transport(int(edges[0])))
	linalg.Mul(r, l.product, l.u012, l.u20)
	return l.product
}

// turn returns the largest |arg λ| over the eigenvalues of h. It may return 0 if that is
// at most floor, and may rescale h.
func turn[T bundle.Number](r int, h []T, floor float64) (angle float64) {
	if turnBound(r, h) <= floor {
		return 0
	}
	var eigenvalues []complex128
	switch r {
	case 1:
		eigenvalues = []complex128{linalg.Complex(h[0])}
	case 2:
		linalg.Scale(h, 1/linalg.Norm(h))
		mean, half := linalg.Complex(h[0]+h[3])/2, linalg.Complex(h[0]-h[3])/2
		root := cmplx.Sqrt(half*half + linalg.Complex(h[1]*h[2]))
		eigenvalues = []complex128{mean + root, mean - root}
	default:
		eigenvalues, _ = linalg.Eigenvalues(r, h)
	}
	for _, z := range eigenvalues {
		angle = max(angle, math.Abs(cmplx.Phase(z)))
	}
	return angle
}

// turnBound bounds turn without finding eigenvalues. With h = I + S + K split into Hermitian
// and skew parts, Re λ ≥ 1 − ‖S‖ and Σ (Im λ)² ≤ ‖K‖². A real matrix has its λ in conjugate pairs.
func turnBound[T bundle.Number](r int, h []T) float64 {
	var hermitian, skew float64
	for i := range r {
		for j := range r {
			a, b := linalg.Complex(h[i*r+j]), cmplx.Conj(linalg.Complex(h[j*r+i]))
			s, k := (a+b)*0.5, (a-b)*0.5
			if i == j {
				s--
			}
			hermitian, skew = hermitian+real(s*cmplx.Conj(s)), skew+real(k*cmplx.Conj(k))
		}
	}
	if !linalg.IsComplex[T]() {
		skew /= 2
	}
	if !(hermitian < 1) {
		return math.Pi
	}
	return math.Sqrt(skew) / (1 - math.Sqrt(hermitian))
}
