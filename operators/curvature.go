package operators

import (
	"context"
	"errors"
	"fmt"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/par"
)

// Curvature returns F[012] = U_01 U_12 − U_02, for which ddα = F⌣α.
func Curvature[T bundle.Number](e *bundle.Bundle[T]) *bundle.Hom[T] {
	f, r, u := zeroHom(e, 2), e.Rank(), e.Transports()
	if f == nil {
		return nil
	}
	fill(f, func(lo, hi int) {
		out, facets := f.Values()[lo*r*r:hi*r*r], e.Complex().Facets(2)[3*lo:3*hi]
		switch r {
		case 1:
			curvatureRank1(out, u, facets)
		case 2:
			curvatureRank2(blocks[[4]T](out), blocks[[4]T](u), facets)
		case 3:
			curvatureRank3(blocks[[9]T](out), blocks[[9]T](u), facets)
		case 4:
			curvatureRank4(blocks[[16]T](out), blocks[[16]T](u), facets)
		default:
			for s := lo; s < hi; s++ {
				u01, u12, u02 := sides(e, s)
				linalg.Mul(r, f.At(s), u01, u12)
				linalg.AddScaled(f.At(s), -1, u02)
			}
		}
	})
	return f
}

// sides returns the transports of triangle s.
func sides[T bundle.Number](e *bundle.Bundle[T], s int) (u01, u12, u02 []T) {
	edges := e.Complex().Facets(2)[3*s:][:3]
	return e.Transport(int(edges[2])), e.Transport(int(edges[0])), e.Transport(int(edges[1]))
}

// A BranchError tells that the holonomy of a triangle has no principal logarithm.
type BranchError struct {
	Triangle [3]int32
}

func (e *BranchError) Error() string {
	return fmt.Sprintf("the holonomy around triangle %v has a negative real eigenvalue, "+
		"so it has no principal logarithm", e.Triangle)
}

// LogCurvature returns logF[012] = log(U_01 U_12 U_20) U_02, with the principal
// logarithm. It is one order nearer the smooth curvature than [Curvature], and
// exact for an abelian connection. Where there is no logarithm it fails with a *[BranchError].
func LogCurvature[T bundle.Number](ctx context.Context, e *bundle.Bundle[T]) (*bundle.Hom[T], error) {
	f, r := zeroHom(e, 2), e.Rank()
	if f == nil {
		return nil, errNoBundle
	}
	err := par.For(ctx, e.Complex().Len(2), chunk, func(lo, hi int) error {
		u20, holonomy, work := make([]T, r*r), make([]T, r*r), make([]T, r*r)
		for s := lo; s < hi; s++ {
			u01, u12, u02 := sides(e, s)
			linalg.Inverse(r, u20, u02)
			linalg.Mul(r, work, u01, u12)
			linalg.Mul(r, holonomy, work, u20)
			if !linalg.Log(r, work, holonomy) {
				return &BranchError{[3]int32(e.Complex().Simplex(2, s))}
			}
			linalg.Mul(r, f.At(s), work, u02)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return f, nil
}

// Potential returns the connection 1-cochain A[01] = U_01 − I.
func Potential[T bundle.Number](e *bundle.Bundle[T]) *bundle.Hom[T] {
	a := zeroHom(e, 1)
	if a == nil {
		return nil
	}
	fill(a, func(lo, hi int) {
		for s := lo; s < hi; s++ {
			copy(a.At(s), e.Transport(s))
			linalg.AddIdentity(e.Rank(), a.At(s), -1)
		}
	})
	return a
}

// Difference returns ∇ − ∇' for the connections of e and other, as the Hom
// 1-cochain U_01 − U'_01 of e. They must have the same base and rank.
func Difference[T bundle.Number](e, other *bundle.Bundle[T]) (*bundle.Hom[T], error) {
	if e.Complex() == nil || other.Complex() == nil {
		return nil, errNoBundle
	}
	if e.Complex() != other.Complex() {
		return nil, errors.New("the connections live on different complexes")
	}
	if e.Rank() != other.Rank() {
		return nil, fmt.Errorf("the connections have ranks %d and %d", e.Rank(), other.Rank())
	}
	difference := zeroHom(e, 1)
	copy(difference.Values(), e.Transports())
	linalg.AddScaled(difference.Values(), -1, other.Transports())
	return difference, nil
}

// Holonomy returns U_ab U_bc … U_za for the loop through vertices a, b, c, … z and
// back to a, as a map of the fibre at a. The loop may follow an edge in either
// direction and stay at a vertex, so a may be repeated at its end.
func Holonomy[T bundle.Number](e *bundle.Bundle[T], loop ...int32) ([]T, error) {
	if len(loop) == 0 {
		return nil, errors.New("a loop needs a vertex")
	}
	r := e.Rank()
	holonomy, next := make([]T, r*r), make([]T, r*r)
	linalg.Identity(r, holonomy)
	for i, v := range loop {
		u, err := e.Between(v, loop[(i+1)%len(loop)])
		if err != nil {
			return nil, err
		}
		linalg.Mul(r, next, holonomy, u)
		holonomy, next = next, holonomy
	}
	return holonomy, nil
}
