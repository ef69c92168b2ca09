package connections

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/expr/smooth"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/smoothconn"
	"github.com/dvb/dvb/smoothconn/formula"
)

func metric(p Parameters) (*Connection, error) {
	c, err := ofMatrix("g", smoothconn.Metric)(p)
	if err != nil {
		return nil, err
	}
	g, _ := matrix(p, "g")
	c.Metric = In3D(g, realFormula(symbolic.Const(1), "1"))
	c.Arrays = func(ctx context.Context, t *discretize.Triangulation, bend []formula.Expr) ([]mesh.Field, error) {
		if readsFields(g) {
			return nil, errors.New("the metric reads a field, which has no second derivatives across cells")
		}
		ricci, err := ricciOf(c.Smooth, int(math.Sqrt(float64(len(g)))))
		if err != nil {
			return nil, err
		}
		values, err := t.Sample(ctx, "the Ricci tensor", t.Complex.Dim(), slices.Concat(ricci, c.Metric), bend)
		return curvatureArrays(values), err
	}
	return c, nil
}

// ricciOf returns Ric_jk = Σ_i Fⁱ_j(∂_i, ∂_k) as a 3×3 matrix, for the connection of an n×n metric.
func ricciOf(c *smoothconn.Connection, n int) ([]formula.Expr, error) {
	curvature, err := c.Curvature()
	if err != nil {
		return nil, err
	}
	var sums [9]*symbolic.Node
	for i := range n {
		for k := range n {
			term, add := smooth.Open(curvature).Terms[1<<i|1<<k], symbolic.Add
			if i > k {
				add = symbolic.Sub
			}
			for j := 0; j < n && i != k && term != nil; j++ {
				sums[3*j+k] = add(sums[3*j+k], term[i*n+j].Re)
			}
		}
	}
	var ricci []formula.Expr
	for _, sum := range sums {
		ricci = append(ricci, realFormula(sum, "Ric"))
	}
	return ricci, nil
}

// curvatureArrays returns Ric and tr(g⁻¹Ric), from rows that hold Ric and then g.
func curvatureArrays(rows []float64) []mesh.Field {
	ricci, scalar := tensorField("ricci", nil), mesh.Field{Name: "scalar_curvature", Components: 1}
	for row := range slices.Chunk(rows, 18) {
		var inverse, mixed [9]float64
		linalg.Inverse(3, inverse[:], row[9:])
		linalg.Mul(3, mixed[:], inverse[:], row)
		ricci.Values, scalar.Values = append(ricci.Values, row[:9]...), append(scalar.Values, linalg.Trace(3, mixed[:]))
	}
	return []mesh.Field{ricci, scalar}
}
