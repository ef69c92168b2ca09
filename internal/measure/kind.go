package measure

import (
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/sample"
)

// A part is a member of the region, or one simplex of its fan.
type part struct{ member, index int32 }

// A kind is what decides how a part is sampled.
type kind struct {
	cell mesh.CellType
	// order and degree are the highest of the part and its hosts. See [sample.Degree].
	order, degree uint8
	// affine tells that the position and the fields are affine functions on it.
	affine bool
	// alone tells that it needs no host, and batched that it can be in a [sample.Batch].
	alone, batched bool
}

// A group is parts of one kind.
type group struct {
	kind
	parts []part
}

// partType returns the type of a cell's parts.
func partType(t mesh.CellType) mesh.CellType {
	switch t {
	case mesh.Polygon:
		return mesh.Triangle
	case mesh.Polyhedron:
		return mesh.Tetra
	}
	return t
}

func (k *kernel) kindOf(member int) kind {
	r := k.region
	cell, hosts := int(r.Cells[member]), r.Hosts(member)
	t := partType(r.Mesh.Types[cell])
	of := kind{cell: t, order: uint8(t.Order()), degree: uint8(sample.Degree(t)), affine: sample.IsStraight(t)}
	of.alone = k.fields.StandsAlone(cell, hosts, r.Space)
	of.batched = of.alone && t == r.Mesh.Types[cell] && k.fields.CanBatch(t)
	for i := 0; i < len(hosts) && !of.alone; i++ {
		host := partType(r.Mesh.Types[hosts[i]])
		of.order, of.degree = max(of.order, uint8(host.Order())), max(of.degree, uint8(sample.Degree(host)))
		of.affine = of.affine && sample.IsStraight(host)
	}
	return of
}

// sortOut groups the parts of the members lo to hi by their kind. The groups last until the next call.
func (w *worker) sortOut(lo, hi int) []group {
	for g := range w.groups {
		w.groups[g].parts = w.groups[g].parts[:0]
	}
	r, g := w.region, 0
	for i := lo; i < hi; i++ {
		t := r.Mesh.Types[r.Cells[i]]
		if i == lo || t != r.Mesh.Types[r.Cells[i-1]] || r.Hosts(i) != nil || r.Hosts(i-1) != nil {
			g = w.groupOf(w.kindOf(i))
		}
		parts := 1
		if partType(t) != t {
			parts = w.Visit(w.siteOf(i))
		}
		for index := range int32(parts) {
			w.groups[g].parts = append(w.groups[g].parts, part{int32(i), index})
		}
	}
	// The order must not depend on the chunks that this worker had before.
	slices.SortFunc(w.groups, func(a, b group) int { return a.leader() - b.leader() })
	return w.groups
}

func (w *worker) groupOf(of kind) int {
	g := slices.IndexFunc(w.groups, func(g group) bool { return g.kind == of })
	if g < 0 {
		g, w.groups = len(w.groups), append(w.groups, group{kind: of})
	}
	return g
}

func (g group) leader() int {
	if len(g.parts) == 0 {
		return -1
	}
	return int(g.parts[0].member)
}

// degreeOn bounds the degree of expressions in the reference coordinates of a kind of part.
//
// On a part that is not affine, a gradient is a polynomial over the Jacobian, and a unit normal is one over the
// density of size. Those count as degree 0, and poles is the highest power of the denominator.
func (k *kernel) degreeOn(of kind, nodes []*symbolic.Node) (degree, poles int) {
	isConstant := func(v symbolic.Variable) bool {
		if v.IsGeometric() {
			return k.region.Dim == k.region.Space
		}
		return v.Field != "" && k.fields.Place(slices.Index(k.fields.Variables, v)) == sample.OnCells
	}
	degree = symbolic.Degree(func(v symbolic.Variable) int {
		if isConstant(v) || v.IsGeometric() || v.Order() > 0 {
			return 0
		}
		return int(of.degree)
	}, nodes...)
	poles = symbolic.Degree(func(v symbolic.Variable) int {
		switch {
		case of.affine || isConstant(v):
			return 0
		case v.IsGeometric():
			return 1
		}
		return [...]int{0, 1, 3}[v.Order()]
	}, nodes...)
	return degree, poles
}
