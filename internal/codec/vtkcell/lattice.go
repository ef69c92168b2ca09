package vtkcell

import "github.com/dvb/dvb/formats/mesh"

// A site is a node of a cell: its parametric coordinates in VTK, scaled to whole numbers.
type site [3]int

func (a site) plus(b site) site  { return site{a[0] + b[0], a[1] + b[1], a[2] + b[2]} }
func (a site) minus(b site) site { return site{a[0] - b[0], a[1] - b[1], a[2] - b[2]} }
func (a site) times(k int) site  { return site{a[0] * k, a[1] * k, a[2] * k} }
func (a site) over(k int) site   { return site{a[0] / k, a[1] / k, a[2] / k} }

// An outline is the corners of a shape, and its edges in VTK's order and direction.
type outline struct {
	corners []site
	edges   [][2]int
}

var outlines = [...]outline{
	mesh.Vertex:   {corners: []site{{}}},
	mesh.Line:     {[]site{{}, {1}}, [][2]int{{0, 1}}},
	mesh.Triangle: {[]site{{}, {1}, {0, 1}}, [][2]int{{0, 1}, {1, 2}, {2, 0}}},
	mesh.Quad:     {[]site{{}, {1}, {1, 1}, {0, 1}}, [][2]int{{0, 1}, {1, 2}, {3, 2}, {0, 3}}},
	mesh.Tetra: {
		[]site{{}, {1}, {0, 1}, {0, 0, 1}},
		[][2]int{{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 3}, {2, 3}},
	},
	mesh.Hexahedron: {
		[]site{{}, {1}, {1, 1}, {0, 1}, {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}},
		[][2]int{{0, 1}, {1, 2}, {3, 2}, {0, 3}, {4, 5}, {5, 6}, {7, 6}, {4, 7}, {0, 4}, {1, 5}, {2, 6}, {3, 7}},
	},
	mesh.Wedge: {
		[]site{{}, {1}, {0, 1}, {0, 0, 1}, {1, 0, 1}, {0, 1, 1}},
		[][2]int{{0, 1}, {1, 2}, {2, 0}, {3, 4}, {4, 5}, {5, 3}, {0, 3}, {1, 4}, {2, 5}},
	},
	mesh.Pyramid: {
		[]site{{}, {1}, {1, 1}, {0, 1}, {0, 0, 1}},
		[][2]int{{0, 1}, {1, 2}, {2, 3}, {3, 0}, {0, 4}, {1, 4}, {2, 4}, {3, 4}},
	},
}

// grain divides a step of the lattice finely enough to hold the centres of faces and cells.
const grain = 24

// irregularNodes ends the quadratic cells whose last nodes leave the lattice or
// its order. Each of these nodes is the mean of the listed corners.
var irregularNodes = map[mesh.CellType][][]int{
	quadratic(mesh.Triangle, 7): {{0, 1, 2}},
	quadratic(mesh.Quad, 6):     {{2, 3}},
	quadratic(mesh.Tetra, 15):   {{0, 1, 2}, {0, 1, 3}, {1, 2, 3}, {0, 2, 3}, {0, 1, 2, 3}},
	quadratic(mesh.Wedge, 21):   {{0, 1, 2}, {3, 4, 5}, {0, 1, 3, 4}, {1, 2, 4, 5}, {0, 2, 3, 5}, {0, 1, 2, 3, 4, 5}},
	quadratic(mesh.Pyramid, 19): {
		{0, 1, 4}, {1, 2, 4}, {2, 3, 4}, {3, 0, 4}, {0, 0, 0, 1, 1, 1, 2, 2, 2, 3, 3, 3, 4, 4, 4, 4},
	},
}

// vtkSites lists the nodes of t in VTK's order, on a cell of side grain times the order.
func vtkSites(t mesh.CellType) []site {
	sites := lattice(t.Linear(), t.Order())[:t.NumNodes()-len(irregularNodes[t])]
	for i := range sites {
		sites[i] = sites[i].times(grain)
	}
	for _, corners := range irregularNodes[t] {
		var sum site
		for _, c := range corners {
			sum = sum.plus(sites[c])
		}
		sites = append(sites, sum.over(len(corners)))
	}
	return sites
}

// lattice lists the nodes of VTK's Lagrange cell of order and side p: corners,
// edges, faces, interior. The linear and quadratic cells take a prefix of the list.
func lattice(shape mesh.CellType, p int) []site {
	corners := make([]site, len(outlines[shape].corners))
	for i, c := range outlines[shape].corners {
		corners[i] = c.times(p)
	}
	if shape == mesh.Triangle || shape == mesh.Tetra {
		return simplex(corners, p)
	}
	nodes := skeleton(shape, corners, p)
	quads := func(faces ...[3]int) {
		for _, f := range faces {
			nodes = append(nodes, insideQuad(corners[f[0]], corners[f[1]], corners[f[2]], p)...)
		}
	}
	switch shape {
	case mesh.Quad, mesh.Pyramid:
		quads([3]int{0, 1, 3})
	case mesh.Hexahedron:
		quads([][3]int{{0, 3, 4}, {1, 2, 5}, {0, 1, 4}, {3, 2, 7}, {0, 1, 3}, {4, 5, 7}}...)
		for k := 1; k < p; k++ {
			nodes = append(nodes, insideQuad(site{0, 0, k}, site{p, 0, k}, site{0, p, k}, p)...)
		}
	case mesh.Wedge:
		nodes = append(append(nodes, wedgeLayer(0, p)...), wedgeLayer(p, p)...)
		quads([][3]int{{0, 1, 3}, {1, 2, 4}, {2, 0, 5}}...)
		for k := 1; k < p; k++ {
			nodes = append(nodes, wedgeLayer(k, p)...)
		}
	}
	return nodes
}

// skeleton lists the corners, then the nodes inside each edge.
func skeleton(shape mesh.CellType, corners []site, p int) []site {
	nodes := append([]site(nil), corners...)
	for _, e := range outlines[shape].edges {
		a, b := corners[e[0]], corners[e[1]]
		for i := 1; i < p; i++ {
			nodes = append(nodes, a.plus(b.minus(a).over(p).times(i)))
		}
	}
	return nodes
}

// simplex lists a triangle or tetrahedron of order p, shell by shell from the outside.
func simplex(corners []site, p int) []site {
	switch {
	case p == 0:
		return corners[:1]
	case len(corners) == 3:
		return append(skeleton(mesh.Triangle, corners, p), insideSimplex(corners, p)...)
	}
	nodes := skeleton(mesh.Tetra, corners, p)
	for _, f := range [][3]int{{0, 1, 3}, {2, 3, 1}, {0, 3, 2}, {0, 2, 1}} {
		nodes = append(nodes, insideSimplex([]site{corners[f[0]], corners[f[1]], corners[f[2]]}, p)...)
	}
	return append(nodes, insideSimplex(corners, p)...)
}

// insideSimplex lists the interior nodes, which form a simplex of lower order.
func insideSimplex(corners []site, p int) []site {
	if p < len(corners) {
		return nil
	}
	inner := make([]site, len(corners))
	for i, a := range corners {
		inner[i] = a
		for _, b := range corners {
			inner[i] = inner[i].plus(b.minus(a).over(p))
		}
	}
	return simplex(inner, p-len(corners))
}

// insideQuad lists the interior nodes of the square spanned by a-origin and b-origin, in rows along the former.
func insideQuad(origin, a, b site, p int) []site {
	u, v := a.minus(origin).over(p), b.minus(origin).over(p)
	var nodes []site
	for j := 1; j < p; j++ {
		for i := 1; i < p; i++ {
			nodes = append(nodes, origin.plus(u.times(i)).plus(v.times(j)))
		}
	}
	return nodes
}

// wedgeLayer lists the nodes inside a wedge's triangle at height k, in rows.
func wedgeLayer(k, p int) []site {
	var nodes []site
	for j := 1; j < p; j++ {
		for i := 1; i+j < p; i++ {
			nodes = append(nodes, site{i, j, k})
		}
	}
	return nodes
}
