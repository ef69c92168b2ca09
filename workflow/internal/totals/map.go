package totals

import (
	"errors"

	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/measure"
	"github.com/dvb/dvb/smoothconn/formula"
)

// throughMap returns expressions of the mapped position as ones of the mesh's own, and the factor by which the map
// φ stretches k-dimensional size. That is the length of Λᵏ Dφ applied to the unit element. φ may be nil.
func throughMap(
	phi []formula.Expr, k int, nodes []*symbolic.Node,
) (pulled []*symbolic.Node, stretch *symbolic.Node, err error) {
	if phi == nil {
		return nodes, symbolic.Const(1), nil
	}
	var position [3]*symbolic.Node
	var jacobian [3][3]*symbolic.Node
	for i, coordinate := range phi {
		position[i] = symbolic.Formula(coordinate).Value().Re
		for j := range 3 {
			jacobian[i][j] = symbolic.Along(j)(position[i])
		}
	}
	if measure.Reads(position[:], func(v symbolic.Variable) bool { return v.Field != "" }) {
		return nil, nil, errors.New("the map cannot read a field")
	}
	if measure.Reads(nodes, func(v symbolic.Variable) bool { return v.Order() > 0 || v.IsGeometric() }) {
		return nil, nil, errors.New("with a map, a formula cannot read the normal or the derivative of a field")
	}
	pull := symbolic.Substitute(func(v symbolic.Variable) *symbolic.Node {
		if v.Field == "" {
			return position[v.Index]
		}
		return symbolic.Var(v)
	})
	for _, n := range nodes {
		pulled = append(pulled, pull(n))
	}
	var square *symbolic.Node
	for _, row := range symbolic.ExteriorPower(k, jacobian) {
		var component *symbolic.Node
		for j, e := range geometric(symbolic.Element) {
			component = symbolic.Add(component, symbolic.Mul(row[j], e))
		}
		square = symbolic.Add(square, symbolic.Mul(component, component))
	}
	return pulled, symbolic.Call("sqrt", square), nil
}
