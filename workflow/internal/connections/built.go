package connections

import (
	"slices"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/smoothconn/formula"
)

// Built is a bundle that has no smooth side, with all that it brings.
type Built struct {
	// One of Real and Complex is the bundle. It lives on the triangulation or on its cover, and so do the cochains.
	Real    *bundle.Bundle[float64]
	Complex *bundle.Bundle[complex128]
	// Cochains has the values of the extras that the kind's row lists.
	Cochains map[Extra][]float64
	// Arrays have a tuple for each triangle of a surface. They go with the cochains, but only into grids.
	Arrays []mesh.Field

	// Power is set if sections stand for directions on a surface, and Gap if the fibres are bands.
	Power *discretize.TangentPower
	Gap   *discretize.Gap
	// Notes are for every command, and Advice for those that write or sum the cochains.
	Notes, Advice []string
}

// The extras on triangles.
var (
	GaussCurvature = Extra{Name: "gauss_curvature", Degree: 2}
	SolidAngle     = Extra{Name: "solid_angle", Degree: 2}
	meanCurvature  = Extra{Name: "mean_curvature", Degree: 2}
	berryCurvature = Extra{Name: "berry_curvature", Degree: 2}
)

// oriented turns integrals against area into the values of a cochain, which refer to each triangle's local order.
func oriented(t *discretize.Triangulation, integrals []float64) []float64 {
	values := make([]float64, len(integrals))
	for i, sign := range t.Orientation {
		values[i] = float64(sign) * integrals[i]
	}
	return values
}

// readsFields reports whether any of the formulas reads a field of the mesh.
func readsFields(formulas []formula.Expr) bool {
	var nodes []*symbolic.Node
	for _, e := range formulas {
		z := symbolic.Formula(e).Value()
		nodes = append(nodes, z.Re, z.Im)
	}
	return slices.ContainsFunc(symbolic.Variables(nodes...), func(v symbolic.Variable) bool { return v.Field != "" })
}
