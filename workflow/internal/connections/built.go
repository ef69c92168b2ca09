package connections

import (
	"slices"

	"strings"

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
	// Arrays have a tuple for each top simplex, and PointArrays for each vertex. They go only into grids.
	Arrays, PointArrays []mesh.Field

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

// fieldsOf lists what the formulas read of the mesh's fields.
func fieldsOf(formulas []formula.Expr) []symbolic.Variable {
	var nodes []*symbolic.Node
	for _, e := range formulas {
		z := symbolic.Formula(e).Value()
		nodes = append(nodes, z.Re, z.Im)
	}
	return slices.DeleteFunc(symbolic.Variables(nodes...), func(v symbolic.Variable) bool { return v.Field == "" })
}

func readsFields(formulas []formula.Expr) bool { return len(fieldsOf(formulas)) > 0 }

// tensorField returns an array of 3×3 matrices, by rows.
func tensorField(name string, values []float64) mesh.Field {
	labels := strings.Fields("xx xy xz yx yy yz zx zy zz")
	return mesh.Field{Name: name, Components: 9, Labels: labels, Values: values}
}

// In3D puts a 2×2 matrix in the corner of a 3×3 one, with the given last entry. A 3×3 one stays as it is.
func In3D(m []formula.Expr, zz formula.Expr) []formula.Expr {
	if len(m) != 4 {
		return m
	}
	zero := realFormula(nil, "0")
	return []formula.Expr{m[0], m[1], zero, m[2], m[3], zero, zero, zero, zz}
}

func realFormula(n *symbolic.Node, text string) formula.Expr {
	return formula.Expr(symbolic.NewFormula(symbolic.Complex{Re: n}, text, false))
}
