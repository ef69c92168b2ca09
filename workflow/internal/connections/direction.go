package connections

import (
	"context"
	"slices"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/smoothconn"
	"github.com/dvb/dvb/smoothconn/formula"
)

func direction(p Parameters) (*Connection, error) {
	kind, n, err := p.Array("n")
	if err != nil {
		return nil, err
	}
	if kind != smoothconn.Vector || len(n) != 3 || slices.ContainsFunc(n, formula.Expr.IsComplex) {
		return nil, p.Errorf("n", "expected a real vector of three components: a list of formulas, or a field")
	}
	build := func(ctx context.Context, t *discretize.Triangulation, opt discretize.Options) (*Built, error) {
		e, solidAngles, err := discretize.DirectionBundle(ctx, t, n, opt)
		return &Built{Real: e, Cochains: map[Extra][]float64{SolidAngle: solidAngles}}, err
	}
	return &Connection{Build: build, Pointwise: !readsFields(n)}, nil
}
