package check

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/topology"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/linalg/forest"
)

// characteristicNumber sets the Chern or Euler number, if the bundle and its base
// have one. Both are (i/2π)∫F, with an oriented real plane read as a complex line.
func characteristicNumber[T bundle.Number](
	r *Report, t *discretize.Triangulation, e *bundle.Bundle[T], exact []float64,
) {
	plane, isReal := any(e).(*bundle.Bundle[float64])
	if t.Complex.Dim() != 2 || isReal && e.Rank() != 2 {
		return
	}
	gluing := topology.Glue(t.Complex)
	if len(gluing.BoundaryFacets()) > 0 {
		return
	}
	var flux float64
	var err error
	signs, coherent := gluing.Orient(t.Orientation)
	switch {
	case !coherent:
		err = errors.New("the surface has no coherent orientation")
	case isReal && exact != nil:
		flux = floats.Sum(exact)
	case isReal:
		flux, err = planeFlux(t, plane, signs)
	default:
		flux, err = complexFlux(t, e, signs)
	}
	if err != nil {
		r.note("there is no Chern or Euler number: %v", err)
		return
	}
	number := int(math.Round(flux / (2 * math.Pi)))
	r.ChernNumber = &number
	if isReal {
		r.EulerNumber = &number
	}
}

func errNoLogarithm(t *discretize.Triangulation, s int) error {
	return fmt.Errorf("the holonomy around %s has no principal logarithm, as at half a turn", t.Describe(2, s))
}

// complexFlux returns Σ ± i·tr log(holonomy).
func complexFlux[T bundle.Number](
	t *discretize.Triangulation, e *bundle.Bundle[T], signs []int8,
) (flux float64, err error) {
	r, loop := e.Rank(), newLoop(e)
	identity, log := make([]T, r*r), make([]T, r*r)
	linalg.Identity(r, identity)
	for s, sign := range signs {
		var angle float64
		h := loop.around(s)
		switch {
		case linalg.Distance(h, identity)*math.Sqrt(float64(r)) < 1:
			// The arguments of the eigenvalues sum to less than π.
			angle = cmplx.Phase(linalg.Complex(linalg.Det(r, h)))
		case linalg.Log(r, log, h):
			angle = imag(linalg.Complex(linalg.Trace(r, log)))
		default:
			return 0, errNoLogarithm(t, s)
		}
		flux -= float64(sign) * angle
	}
	return flux, nil
}

// planeFlux is complexFlux for a real bundle of rank 2. Each transport counts
// as the rotation nearest to it, between bases that are oriented alike.
func planeFlux(t *discretize.Triangulation, e *bundle.Bundle[float64], signs []int8) (flux float64, err error) {
	x := t.Complex
	handed, ok := orientFibres(t, e, signs)
	if !ok {
		return 0, errors.New("the bundle is not orientable")
	}
	rotation := make([]float64, x.Len(1))
	for edge := range rotation {
		u, ends := e.Transport(edge), x.Simplex(1, edge)
		i, j := handed[ends[0]], handed[ends[1]]
		rotation[edge] = math.Atan2(i*u[2]-j*u[1], u[0]+i*j*u[3])
	}
	for s, sign := range signs {
		edges := x.Facets(2)[3*s:]
		angle := math.Remainder(rotation[edges[2]]+rotation[edges[0]]-rotation[edges[1]], 2*math.Pi)
		if math.Abs(angle) > math.Pi-1e-9 {
			return 0, errNoLogarithm(t, s)
		}
		flux -= float64(sign) * angle
	}
	return flux, nil
}

// orientFibres returns the factor ±1 for the second basis vector at each vertex that gives every
// transport a positive determinant. Of the two choices on a component it takes the one in which
// most frames turn like the surface, or else the one that keeps the basis at the lowest vertex.
func orientFibres(t *discretize.Triangulation, e *bundle.Bundle[float64], signs []int8) (handed []float64, ok bool) {
	// Union–find on the two orientations 2v and 2v+1 of each fibre. A root is the least of its set.
	x := t.Complex
	parent := make([]int, 2*x.Len(0))
	for i := range parent {
		parent[i] = i
	}
	root := func(i int) int { return forest.Root(parent, i) }
	for edge := range x.Len(1) {
		u, ends := e.Transport(edge), x.Simplex(1, edge)
		a, b := root(2*int(ends[0])), root(2*int(ends[1]))
		if u[0]*u[3] < u[1]*u[2] {
			b ^= 1
		}
		if a == b^1 {
			return nil, false
		}
		parent[max(a, b)], parent[max(a, b)^1] = min(a, b), min(a, b)^1
	}

	votes := make([]int, len(parent))
	if ambient, frames := e.Frames(); ambient == 3 && t.Points != nil {
		for s, sign := range signs {
			v := x.Simplex(2, s)
			if float64(sign)*facing(t, s, frames[6*int(v[0]):]) > 0 {
				votes[root(2*int(v[0]))]++
			} else {
				votes[root(2*int(v[0]))^1]++
			}
		}
	}
	handed = make([]float64, x.Len(0))
	for v := range handed {
		own := root(2 * v)
		handed[v] = -1
		if votes[own] > votes[own^1] || votes[own] == votes[own^1] && own%2 == 0 {
			handed[v] = 1
		}
	}
	return handed, true
}

// facing is positive if a 3×2 frame turns the same way as triangle s.
func facing(t *discretize.Triangulation, s int, frame []float64) float64 {
	corners := t.CornersAround(2, s, 0)
	side := func(j int) r3.Vec {
		p, q := corners[0], corners[j]
		return r3.Vec{X: q[0] - p[0], Y: q[1] - p[1], Z: q[2] - p[2]}
	}
	axis := func(j int) r3.Vec { return r3.Vec{X: frame[j], Y: frame[2+j], Z: frame[4+j]} }
	return r3.Dot(r3.Cross(side(1), side(2)), r3.Cross(axis(0), axis(1)))
}
