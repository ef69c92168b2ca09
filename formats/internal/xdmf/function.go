package xdmf

import (
	"cmp"
	"slices"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/submesh"
)

// addFunction reads a function from a FEniCS checkpoint. One item lists each cell's degrees of freedom, a
// component at a time, and the next holds their values. A Lagrange element's begin with its vertices.
func (p *part) addFunction(l *layer, e *element) error {
	degree, err := e.count(0, "ElementDegree")
	items := e.all("DataItem")
	if err != nil || l.n == 0 {
		return err
	} else if len(items) < 2 {
		return e.errorf("has %d DataItems, not a list of degrees of freedom and their values", len(items))
	}
	family := e.keyword("", "ElementFamily")
	continuous := family == "cg" || family == "lagrange" || family == "p"
	size := l.elementSize(degree)
	if !continuous && family != "dg" && family != "dq" && family != "discontinuous lagrange" || size == 0 {
		return source.Unsupportedf("it is in the element %s of degree %d; Lagrange elements on simplices can be read",
			family, degree)
	}
	dofs, values, err := p.readDofs(e, items, l.n*size)
	if err != nil {
		return err
	}
	components, corners := len(dofs)/(l.n*size), min(size, len(l.Cell(0)))
	picks := make([]int32, 0, l.n*corners*components)
	for cell := range slices.Chunk(dofs, size*components) {
		for k := range corners * components {
			picks = append(picks, cell[k%components*size+k/components])
		}
	}
	f := submesh.Field(values.field(e.title(), 1), picks)
	f.Components = components
	f = declare(f, e)
	if degree > 1 {
		assemble.Notef(p.Mesh, "field %q has degree %d, and only its values at the vertices are read", f.Name, degree)
	}
	switch {
	case degree == 0:
		p.addCellField(l, f)
	case continuous:
		p.onPoints = append(p.onPoints, assemble.Patch{Field: f, Rows: l.Nodes})
	default:
		p.onCorners = append(p.onCorners, assemble.Patch{Field: f, Rows: p.corners(l)})
	}
	return nil
}

// elementSize returns the number of nodes of the Lagrange element of some degree on the layer's cells,
// or 0 if that is not known.
func (l *layer) elementSize(degree int) int {
	const maxDegree = 20
	if l.parents != nil || degree > maxDegree {
		return 0
	} else if degree == 0 {
		return 1
	}
	t := l.Types[0]
	isOther := func(u mesh.CellType) bool { return u != t }
	if t != mesh.Line && t != mesh.Triangle && t != mesh.Tetra || slices.ContainsFunc(l.Types, isOther) {
		return 0
	}
	size := 1
	for d := 1; d <= t.Dimension(); d++ { // binomial(degree + d, d)
		size = size * (degree + d) / d
	}
	return size
}

// readDofs reads a multiple of n indices, and the values that they point to.
func (p *part) readDofs(e *element, items []*element, n int) ([]int32, array, error) {
	list, listErr := p.store.read(items[0], 0)
	values, valuesErr := p.store.read(items[1], 0)
	dofs, indexErr := list.indices(e)
	if err := cmp.Or(listErr, valuesErr, indexErr); err != nil {
		return nil, values, err
	} else if len(dofs) == 0 || len(dofs)%n != 0 {
		return nil, values, e.errorf("has %d degrees of freedom, not a multiple of %d", len(dofs), n)
	} else if largest := slices.Max(dofs); int(largest) >= values.len() {
		return nil, values, e.errorf("names the degree of freedom %d, but has %d values", largest, values.len())
	}
	return dofs, values, nil
}

// corners returns, for each node of each cell of l, its entry in the part's Nodes.
func (p *part) corners(l *layer) []int32 {
	corners := make([]int32, 0, len(l.Nodes))
	for c, row := range l.rows {
		for _, node := range l.Cell(c) {
			corners = append(corners, p.Offsets[row]+int32(slices.Index(p.Cell(int(row)), node)))
		}
	}
	return corners
}
