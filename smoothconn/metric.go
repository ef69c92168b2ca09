package smoothconn

import (
	"fmt"

	"github.com/dvb/dvb/internal/expr/smooth"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/smoothconn/formula"
)

// Metric returns the Levi-Civita connection of a real symmetric 2×2 metric in x and y,
// or a 3×3 one, in the coordinate frame: (A_k)^i_j = Γ^i_kj = ½ g^il (∂_k g_lj + ∂_j g_lk − ∂_l g_kj).
// g may read point fields of the mesh.
func Metric(g []formula.Expr) (*Connection, error) {
	if len(g) != 4 && len(g) != 9 {
		return nil, fmt.Errorf("a metric is 2×2 or 3×3, and cannot have %d entries", len(g))
	}
	f, err := definingMatrix("the metric", g)
	if err != nil {
		return nil, err
	}
	if f.Complex {
		return nil, fmt.Errorf("a metric is real, and cannot use i")
	}
	n, dg := f.Size, exterior(f)
	partial := func(k, i, j int) symbolic.Complex { return dg.Terms[1<<k][i*n+j] }
	lowered := derived("", f, 1, f)
	for k := range n {
		for l := range n {
			for j := range n {
				sum := partial(k, l, j).Add(partial(j, l, k)).Sub(partial(l, k, j))
				accumulate(lowered, 1<<k, l*n+j, sum.Scale(0.5))
			}
		}
	}
	a := wedge(inverse(f), lowered)
	a.Name = connectionName
	return smooth.Seal[Connection](&smooth.Connection{Size: n, Potential: a, Metric: f}), nil
}

// inverse returns the inverse of a 2×2 or 3×3 matrix function, by cofactors.
func inverse(f *smooth.Form) *smooth.Form {
	n := f.Size
	g := func(i, j int) symbolic.Complex { return f.Terms[0][i%n*n+j%n] }
	cofactor := func(i, j int) symbolic.Complex {
		if n == 2 {
			return g(i+1, j+1).Scale(complex(float64(1-2*((i+j)&1)), 0))
		}
		return g(i+1, j+1).Mul(g(i+2, j+2)).Sub(g(i+1, j+2).Mul(g(i+2, j+1)))
	}
	var det symbolic.Complex
	for j := range n {
		det = det.Add(g(0, j).Mul(cofactor(0, j)))
	}
	result, reciprocal := derived("", f, 0), symbolic.Number(1).Div(det)
	for entry := range n * n {
		accumulate(result, 0, entry, cofactor(entry%n, entry/n).Mul(reciprocal))
	}
	return result
}
