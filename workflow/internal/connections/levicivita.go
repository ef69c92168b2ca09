package connections

import (
	"context"

	"github.com/dvb/dvb/discretize"
)

// GaussCurvature names the Gauss curvature integrated over each triangle.
const GaussCurvature = "gauss_curvature"

var gaussCurvature = Extra{Name: GaussCurvature, Degree: 2}

func leviCivita(Parameters) (*Connection, error) {
	build := func(_ context.Context, flat *discretize.Triangulation, opt discretize.Options) (*Built, error) {
		t, err := flat.Mapped(opt.Map)
		if err != nil {
			return nil, err
		}
		e, excess, err := discretize.LeviCivita(t)
		if err != nil {
			return nil, err
		}
		return &Built{Real: e, Cochains: map[Extra][]float64{gaussCurvature: oriented(t, excess)}}, nil
	}
	return &Connection{Build: build}, nil
}

// oriented turns integrals against area into the values of a cochain, which refer to each triangle's local order.
func oriented(t *discretize.Triangulation, integrals []float64) []float64 {
	values := make([]float64, len(integrals))
	for i, sign := range t.Orientation {
		values[i] = float64(sign) * integrals[i]
	}
	return values
}
