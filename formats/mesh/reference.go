package mesh

import "slices"

type point [3]float64

// ReferenceNodes returns three coordinates for each node, in the order that
// cells list them, which is Gmsh's: corners, then the nodes inside each edge,
// inside each face, and inside the cell. It is nil for polygons and polyhedra.
//
// A simplex has the corners 0, e₁, e₂, e₃. The quadrilateral and hexahedron are
// products of [0, 1], the wedge is the triangle times [0, 1], and the pyramid has
// the base [0, 1]² and the apex (½, ½, 1).
func (t CellType) ReferenceNodes() []float64 {
	var coordinates []float64
	for _, p := range t.nodePoints() {
		coordinates = append(coordinates, p[:]...)
	}
	return coordinates
}

func (t CellType) nodePoints() []point {
	shape := t.Linear()
	if i := int(t) - (len(cellTypes) - len(irregularTypes)); i >= 0 {
		nodes := slices.Clone(cornerPoints[shape])
		for _, centre := range irregularTypes[i].centres {
			var sum point
			for _, c := range centre {
				sum = sum.plus(1, nodes[c])
			}
			nodes = append(nodes, sum.over(len(centre)))
		}
		return nodes
	}
	nodes := lattice(shape, t.Order())[:t.NumNodes()]
	for i := range nodes {
		nodes[i] = nodes[i].over(t.Order())
	}
	return nodes
}

// lattice lists the nodes of the complete type of order p on the reference cell
// scaled by p, where their coordinates are exact.
func lattice(shape CellType, p int) []point {
	if p <= 0 {
		return make([]point, max(p+1, 0))
	}
	corner := cornerPoints[shape]
	var nodes []point
	for _, c := range corner {
		nodes = append(nodes, point{}.plus(float64(p), c))
	}
	along := func(from, to int32) point { return corner[to].plus(-1, corner[from]) }
	for _, e := range edges[shape] {
		for i := 1; i < p; i++ {
			nodes = append(nodes, nodes[e[0]].plus(float64(i), along(e[0], e[1])))
		}
	}
	for _, f := range faces[shape] {
		face := Triangle
		if len(f) == 4 {
			face = Quad
		}
		for _, q := range interior(face, p) {
			nodes = append(nodes, nodes[f[0]].plus(q[0], along(f[0], f[1])).plus(q[1], along(f[0], f[len(f)-1])))
		}
	}
	return append(nodes, interior(shape, p)...)
}

// interior lists the lattice nodes on no edge or face: a smaller lattice, moved inward.
func interior(shape CellType, p int) []point {
	switch shape {
	case Triangle:
		return moved(lattice(shape, p-3), point{1, 1, 0})
	case Quad:
		return moved(lattice(shape, p-2), point{1, 1, 0})
	case Tetra:
		return moved(lattice(shape, p-4), point{1, 1, 1})
	case Hexahedron:
		return moved(lattice(shape, p-2), point{1, 1, 1})
	case Pyramid:
		return moved(lattice(shape, p-3), point{1.5, 1.5, 1})
	case Wedge:
		var nodes []point
		for _, q := range interior(Triangle, p) {
			for _, h := range lattice(Line, p-2) {
				nodes = append(nodes, point{q[0], q[1], h[0] + 1})
			}
		}
		return nodes
	}
	return nil
}

func moved(nodes []point, by point) []point {
	for i := range nodes {
		nodes[i] = nodes[i].plus(1, by)
	}
	return nodes
}

// plus returns p + s·q.
func (p point) plus(s float64, q point) point {
	return point{p[0] + s*q[0], p[1] + s*q[1], p[2] + s*q[2]}
}

func (p point) over(n int) point {
	return point{p[0] / float64(n), p[1] / float64(n), p[2] / float64(n)}
}
