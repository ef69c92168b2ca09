package connections

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/smoothconn/formula"
)

// energies are the eigenvalues of a hamiltonian at each vertex.
var energies = Extra{Name: "energy", Numbered: true}

func hamiltonian(p Parameters) (*Connection, error) {
	entries, err := matrix(p, "h")
	if err != nil {
		return nil, err
	}
	n := int(math.Sqrt(float64(len(entries))))
	h := bandChoice{h: entries}
	if h.bands, err = chosenBands(p, n); err != nil {
		return nil, err
	}
	c := &Connection{Count: n, Pointwise: !readsFields(entries), Build: bandsOf[float64](h)}
	if slices.ContainsFunc(entries, formula.Expr.IsComplex) {
		c.Complex, c.Build = true, bandsOf[complex128](h)
	}
	return c, nil
}

type bandChoice struct {
	h     []formula.Expr
	bands []int
}

// chosenBands reads indices below n. The default is the lowest band.
func chosenBands(p Parameters, n int) (bands []int, err error) {
	if !p.Has("bands") {
		return []int{0}, nil
	}
	numbers, err := constants(p, "bands")
	if err != nil {
		return nil, err
	}
	for _, band := range numbers {
		switch {
		case band != math.Trunc(band) || band < 0 || band >= float64(n):
			return nil, p.Errorf("bands", "there is no band %g: those of this hamiltonian are 0 to %d", band, n-1)
		case slices.Contains(bands, int(band)):
			return nil, p.Errorf("bands", "band %g is given twice", band)
		}
		bands = append(bands, int(band))
	}
	return bands, nil
}

func bandsOf[T bundle.Number](choice bandChoice) Builder {
	return func(ctx context.Context, t *discretize.Triangulation, opt discretize.Options) (*Built, error) {
		bands, err := discretize.BerryBundle[T](ctx, t, choice.h, choice.bands, opt)
		if err != nil {
			return nil, err
		}
		b := &Built{Gap: bands.Gap, Cochains: map[Extra][]float64{berryCurvature: berryFluxes(bands.Bundle)}}
		b.Real, _ = any(bands.Bundle).(*bundle.Bundle[float64])
		b.Complex, _ = any(bands.Bundle).(*bundle.Bundle[complex128])
		for i, values := range bands.Energies {
			b.Cochains[energies.number(i)] = values
		}
		if g := bands.Gap; g != nil {
			b.Advice = []string{
				fmt.Sprintf("the least gap is %.6g, between bands %d and %d at %s",
					g.Width, g.Below, g.Below+1, g.Place),
			}
		}
		return b, nil
	}
}

// berryFluxes returns i·log det(holonomy) for each triangle. Over a closed surface they sum to 2π times
// the Chern number.
func berryFluxes[T bundle.Number](e *bundle.Bundle[T]) []float64 {
	x := e.Complex()
	phases, fluxes := make([]complex128, x.Len(1)), make([]float64, x.Len(2))
	for edge := range phases {
		phases[edge] = linalg.Complex(linalg.Det(e.Rank(), e.Transport(edge)))
	}
	for s := range fluxes {
		edges := x.Facets(2)[3*s:]
		fluxes[s] = cmplx.Phase(phases[edges[1]] * cmplx.Conj(phases[edges[2]]*phases[edges[0]]))
	}
	return fluxes
}
