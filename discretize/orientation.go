package discretize

import (
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/internal/manifold"
	"github.com/dvb/dvb/discretize/topology"
)

// OrientationBundle returns the flat line bundle of a manifold whose transport is
// +1 where the orientations chosen on two vertex stars agree, and −1 where not.
// An orientable piece gets the identity, and the orientation of most of its cells.
//
// signs has, for each top simplex, the sign of its local order in the star of its
// origin. A top cochain α of the bundle is a density, with integral Σ signs[s] α[s].
func OrientationBundle(t *Triangulation) (e *bundle.Bundle[float64], signs []int8, err error) {
	x, n := t.Complex, t.Complex.Dim()
	g := topology.Glue(x)
	if d := g.Defect(); d != nil {
		return nil, nil, manifold.Needed("orientation", d, t.Describe, t.Mesh != nil)
	}
	signs, coherent := g.Orient(t.Orientation)
	if coherent {
		return bundle.Trivial[float64](x, 1), signs, nil
	}
	stars, transports := g.OrientStars(signs), make([]float64, x.Len(1))
	for s := range signs {
		corners := stars[s*(n+1):][:n+1]
		signs[s] = corners[0]
		for b := range corners {
			for a := range b {
				transports[x.Edge(n, s, a, b)] = float64(corners[a] * corners[b])
			}
		}
	}
	e, err = bundle.New(x, 1, transports)
	return e, signs, err
}
