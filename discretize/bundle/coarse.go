package bundle

import (
	"context"
	"fmt"

	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/par"
)

// A Coarse bundle, after Christiansen and Hu, has a fibre at the centre of every
// simplex σ and an invertible matrix U_στ that maps the fibre of each facet τ to it.
// It never changes, and the slices that its methods return must not be modified.
type Coarse[T Number] struct {
	complex    *simplicial.Complex
	rank       int
	transports [][]T
}

// NewCoarse returns the coarse bundle with the given transports, which it keeps.
// For 1 ≤ k ≤ x.Dim(), transports[k] has one r×r matrix U_στ for each entry of
// x.Facets(k). Vertices have no facets, so transports[0] is empty.
func NewCoarse[T Number](x *simplicial.Complex, rank int, transports [][]T) (*Coarse[T], error) {
	if err := checkBase(x, rank); err != nil {
		return nil, err
	}
	if len(transports) != x.Dim()+1 {
		return nil, fmt.Errorf("a complex of dimension %d needs %d lists of transports, not %d",
			x.Dim(), x.Dim()+1, len(transports))
	}
	for k, matrices := range transports {
		facets := x.Facets(k)
		if need := len(facets) * rank * rank; len(matrices) != need {
			return nil, fmt.Errorf("the %d-simplices need %d transport entries of rank %d, not %d",
				k, need, rank, len(matrices))
		}
		err := par.For(context.Background(), len(facets), 1<<13, func(lo, hi int) error {
			for i := lo; i < hi; i++ {
				if !linalg.Invertible(rank, matrices[i*rank*rank:]) {
					return fmt.Errorf("the transport from %v to %v is singular or not finite",
						x.Simplex(k-1, int(facets[i])), x.Simplex(k, i/(k+1)))
				}
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	return &Coarse[T]{x, rank, transports}, nil
}

// Complex returns the base of the bundle.
func (e *Coarse[T]) Complex() *simplicial.Complex {
	if e == nil {
		return nil
	}
	return e.complex
}

// Rank returns the dimension r of the fibres.
func (e *Coarse[T]) Rank() int {
	if e == nil {
		return 0
	}
	return e.rank
}

// Transport returns U_στ, where σ is k-simplex i and τ omits its vertex j.
func (e *Coarse[T]) Transport(k, i, j int) []T {
	n := e.rank * e.rank
	return e.transports[k][(i*(k+1)+j)*n:][:n:n]
}

// A CoarseVector cochain has, on each k-simplex, a vector in the fibre at its centre.
type CoarseVector[T Number] struct{ coarseCochain[T] }

// A CoarseHom cochain has, on each cube D(ρ,σ), a map from the fibre of ρ to the fibre of σ.
type CoarseHom[T Number] struct{ coarseCochain[T] }

type coarseCochain[T Number] struct {
	bundle        *Coarse[T]
	degree, width int
	values        []T
}

// NewCoarseVector returns the cochain with r entries of values for each simplex. It keeps them; nil means zero.
func NewCoarseVector[T Number](e *Coarse[T], degree int, values []T) (*CoarseVector[T], error) {
	if e.Complex() == nil {
		return nil, errNoBundle
	}
	values, err := sized(VectorKind, degree, e.complex.Len(degree)*e.rank, values)
	return checked(&CoarseVector[T]{coarseCochain[T]{e, degree, e.rank, values}}, err)
}

// NewCoarseHom is [NewCoarseVector] with an r×r matrix for each cube, in the order of [simplicial.Complex.Cube].
func NewCoarseHom[T Number](e *Coarse[T], degree int, values []T) (*CoarseHom[T], error) {
	if e.Complex() == nil {
		return nil, errNoBundle
	}
	width := e.rank * e.rank
	values, err := sized(HomKind, degree, e.complex.NumCubes(degree)*width, values)
	return checked(&CoarseHom[T]{coarseCochain[T]{e, degree, width, values}}, err)
}

// Bundle returns the bundle that holds the values.
func (c *coarseCochain[T]) Bundle() *Coarse[T] { return c.bundle }

// Degree returns the dimension of the cells that have values.
func (c *coarseCochain[T]) Degree() int { return c.degree }

// Values returns the values of all cells, one after another. They may be changed in place.
func (c *coarseCochain[T]) Values() []T { return c.values }

// At returns the part of Values that belongs to cell i.
func (c *coarseCochain[T]) At(i int) []T { return c.values[i*c.width:][:c.width:c.width] }
