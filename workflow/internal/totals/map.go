package totals

import (
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/measure"
)

// throughMap returns the region before the map φ, the expressions as ones of the position there, and the factor by
// which φ stretches k-dimensional size, which is the length of Λᵏ Dφ applied to the unit element. So the cells bend
// with φ. Derivatives of fields and normals are those of the moved mesh, so with them all stays as it is.
func (r *request) throughMap(
	nodes []*symbolic.Node,
) (region *adjacency.Region, pulled []*symbolic.Node, stretch *symbolic.Node) {
	phi, k := r.Spec.Map, r.region.Dim
	if phi == nil || measure.Reads(nodes, func(v symbolic.Variable) bool { return v.Order() > 0 || v.IsGeometric() }) {
		return r.region, nodes, symbolic.Const(1)
	}
	var position [3]*symbolic.Node
	var jacobian [3][3]*symbolic.Node
	for i, coordinate := range phi {
		position[i] = symbolic.Formula(coordinate).Value().Re
		for j := range 3 {
			jacobian[i][j] = symbolic.Along(j)(position[i])
		}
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
	before := *r.region
	before.Mesh = r.Unmapped(before.Mesh)
	return &before, pulled, symbolic.Call("sqrt", square)
}
