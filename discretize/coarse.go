package discretize

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/internal/indices"
	"github.com/dvb/dvb/internal/expr/smooth"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/smoothconn"
)

// CoarseBundle returns the coarse bundle of the connection: U_στ is the transport
// from the barycentre of τ to that of σ. No subdivided mesh is built.
//
// The basis at a barycentre is that of the simplex's origin, carried along the
// ray between them. So a coarse value is also a vector in the origin's fibre.
func (d *Discretizer[T]) CoarseBundle(ctx context.Context) (*bundle.Coarse[T], error) {
	x := d.t.Complex
	switch {
	case d.coarse != nil:
		return d.coarse, nil
	case d.conn == nil:
		return nil, errors.New("this connection has no transport inside a cell")
	case x.Dim() > 3:
		return nil, fmt.Errorf("a complex of dimension %d has no place in space", x.Dim())
	}
	d.toOrigin = make([][]T, x.Dim()+1)
	transports := make([][]T, x.Dim()+1)
	for k := 1; k <= x.Dim(); k++ {
		whole := 1<<(k+1) - 1
		var spokes []piece
		for j := range k + 1 {
			spokes = append(spokes, piece{barycentre(whole), barycentre(whole &^ (1 << j))})
		}
		var err error
		if d.toOrigin[k], err = d.transports(ctx, k, []piece{{barycentre(1), barycentre(whole)}}); err != nil {
			return nil, err
		}
		if transports[k], err = d.transports(ctx, k, spokes); err != nil {
			return nil, err
		}
		transports[k] = d.atOrigins(k, transports[k])
		if d.descent != nil {
			transports[k] = d.descent.CoarseTransports(k, transports[k])
		}
	}
	var err error
	d.coarse, err = bundle.NewCoarse(d.Bundle().Complex(), d.bundle.Rank(), transports)
	return d.coarse, err
}

// atOrigins writes the transports between barycentres in the bases of the origins: G_σ U_στ G_τ⁻¹.
func (d *Discretizer[T]) atOrigins(k int, u []T) []T {
	x, n, r := d.t.Complex, d.conn.Size, d.bundle.Rank()
	facets, out := x.Facets(k), make([]T, len(u)/(n*n)*r*r)
	indices.Each(len(facets), 7*n*n, func(at int, work []T) {
		sigma, tau := at/(k+1), int(facets[at])
		value, left, inverse := work[:n*n], work[n*n:2*n*n], work[2*n*n:3*n*n]
		linalg.Mul(n, value, d.toOrigin[k][sigma*n*n:], u[at*n*n:])
		if k > 1 {
			copy(left, value)
			linalg.Inverse(n, inverse, d.toOrigin[k-1][tau*n*n:])
			linalg.Mul(n, value, left, inverse)
		}
		if d.conn.Projector == nil {
			copy(out[at*r*r:], value)
		} else {
			d.sandwich(out[at*r*r:], x.Simplex(k, sigma)[0], value, x.Simplex(k-1, tau)[0], work[3*n*n:])
		}
	})
	return out
}

// CoarseCochain discretizes a vector form by Construction 2 with rays from the
// barycentre, as a cochain of [Discretizer.CoarseBundle].
func (d *Discretizer[T]) CoarseCochain(ctx context.Context, form *smoothconn.Form) (*bundle.CoarseVector[T], error) {
	f := smooth.Open(form)
	if f == nil {
		return nil, errNoForm
	}
	k := f.Degree
	if form.Kind() != smoothconn.Vector {
		return nil, fmt.Errorf("%s is not a vector form", f.Name)
	}
	e, err := d.CoarseBundle(ctx)
	if err != nil {
		return nil, err
	}
	values, err := d.integrals(ctx, f, cones(k))
	if err != nil {
		return nil, err
	}
	if n, parts := f.Size, values; k > 0 {
		values = make([]T, d.t.Complex.Len(k)*n)
		indices.Each(d.t.Complex.Len(k), n, func(i int, sum []T) {
			clear(sum)
			for j := range k + 1 {
				linalg.AddScaled(sum, float64(1-2*(j&1)), parts[(i*(k+1)+j)*n:])
			}
			linalg.MulVec(n, values[i*n:], d.toOrigin[k][i*n*n:], sum)
		})
	}
	// A coarse value lies in the fibre at its origin, so it descends as a fine one does.
	above, err := bundle.NewVector(d.bundle, k, d.inFrames(f, values))
	if err != nil {
		return nil, err
	}
	below, err := d.Glue(f.Name, above)
	if err != nil {
		return nil, err
	}
	return bundle.NewCoarseVector(e, k, below.Values())
}

// cones returns the cones from the barycentre of a k-simplex over its facets. Cone j
// has orientation (−1)^j, and the same rays as the flags of the subdivision that fill it.
func cones(k int) (pieces []piece) {
	for j := 0; j <= k && k <= 3; j++ {
		corners := piece{barycentre(1<<(k+1) - 1)}
		for v := range k + 1 {
			corners = append(corners, barycentre(1<<v))
		}
		pieces = append(pieces, slices.Delete(corners, j+1, j+2))
	}
	return pieces
}
