package transfer

import (
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/linalg/vec"
)

const (
	// straight is the bulge, over a cell's extent, that is put down to the rounding of a file's coordinates.
	straight = 1e-5
	// flat is how far a corner may lie off a face's plane, over the distance of the cell's centre from it.
	flat = 1e-12
)

// A tiling is a cell as a sum of signed simplices, measured from some origin.
//
// A face with more than three corners is a fan about their mean, and a solid is the cone over its faces. So
// neighbours meet with no gap, however they are numbered, and a trilinear hexahedron has its true volume.
// A curved face is first cut along the lattice of its nodes.
type tiling struct {
	mesh    *mesh.Mesh
	spacing element.Spacing

	dim       int
	simplices []simplex
	// walls has the faces of a convex solid whose faces are flat, and is empty for any other cell.
	walls []plane

	origin point
	// nodes has the cell's nodes. corners has the loops of its faces, one after another, which stop at ends.
	nodes, corners []point
	ends           []int
	loop           []int32
	jets           []element.Jet
}

func (t *tiling) at(p int32) point {
	x := t.mesh.Points[3*int(p):][:3]
	return point{x[0] - t.origin[0], x[1] - t.origin[1], x[2] - t.origin[2]}
}

// gather takes the nodes of a cell.
func (t *tiling) gather(cell int32, origin point) {
	points := t.mesh.Cell(int(cell))
	t.origin, t.dim = origin, t.mesh.Types[cell].Dimension()
	t.nodes = slices.Grow(t.nodes[:0], len(points))[:len(points)]
	for a, p := range points {
		x, node := t.mesh.Points[3*int(p):][:3], &t.nodes[a]
		node[0], node[1], node[2] = x[0]-origin[0], x[1]-origin[1], x[2]-origin[2]
	}
}

// load gathers and tiles a cell that is no vertex.
func (t *tiling) load(cell int32, origin point) {
	t.gather(cell, origin)
	t.tile(cell)
}

// tile cuts up the cell that was just gathered.
func (t *tiling) tile(cell int32) {
	t.simplices, t.walls, t.corners, t.ends = t.simplices[:0], t.walls[:0], t.corners[:0], t.ends[:0]
	kind := t.mesh.Types[cell]
	corners := t.nodes
	if kind.Order() > 1 {
		corners = corners[:kind.Linear().NumNodes()]
	}
	switch {
	case kind.Order() > 1 && t.bulge(t.spacing.Of(kind)) > straight:
		t.addLattices(t.spacing.Of(kind))
	case kind.Linear() == mesh.Tetra:
		t.simplices = slices.Grow(t.simplices, 1)[:1]
		s := &t.simplices[0]
		s.x, s.size = [4]point(corners), math.Abs(sixVolumes(&corners[0], &corners[1], &corners[2], &corners[3]))/6
		t.walls = wallsOf(t.walls, s)
		return
	case t.dim < 3:
		t.addLoop(corners...)
	default:
		for k := range adjacency.NumFacets(t.mesh, cell) {
			t.loop = adjacency.AppendFacet(t.loop[:0], t.mesh, cell, k)
			for _, p := range t.loop {
				t.corners = append(t.corners, t.at(p))
			}
			t.ends = append(t.ends, len(t.corners))
		}
		t.findWalls(corners)
	}
	t.fill(vec.Mean(corners))
}

func (t *tiling) addLoop(corners ...point) {
	t.corners = append(t.corners, corners...)
	t.ends = append(t.ends, len(t.corners))
}

// loops yields the faces of a solid, or the pieces of a surface cell or of a line, less those that have collapsed.
func (t *tiling) loops(yield func([]point) bool) {
	start := 0
	for _, end := range t.ends {
		if end-start >= min(t.dim+1, 3) && !yield(t.corners[start:end]) {
			return
		}
		start = end
	}
}

// place returns where a basis on the gathered nodes puts a reference point.
func (t *tiling) place(b *element.Basis, xi point) (x point) {
	t.jets = b.Eval(t.jets[:0], xi, 0)
	for a := range t.jets {
		x = vec.AddScaled(x, t.jets[a].Value, t.nodes[a])
	}
	return x
}

// bulge returns how far the gathered nodes are from where the corners alone would put them, over the cell's extent.
func (t *tiling) bulge(b *element.Basis) float64 {
	linear := element.Of(b.Type.Linear())
	var off, extent float64
	for a := len(linear.Nodes); a < len(b.Nodes); a++ {
		off = max(off, vec.Distance(t.nodes[a], t.place(linear, b.Nodes[a])))
		extent = max(extent, vec.Distance(t.nodes[a], t.nodes[0]))
	}
	return off / extent
}

// addLattices adds the loops of a curved cell: each face, or the cell itself, in as many steps as its order.
func (t *tiling) addLattices(b *element.Basis) {
	faces := b.Type.Faces()
	if t.dim < 3 {
		faces = [][]int32{[]int32{0, 1, 2, 3}[:b.Type.Linear().NumNodes()]}
	}
	n := b.Type.Order()
	for _, face := range faces {
		origin := b.Nodes[face[0]]
		u, v := vec.Sub(b.Nodes[face[1]], origin), vec.Sub(b.Nodes[face[len(face)-1]], origin)
		at := func(i, j int) point {
			return t.place(b, vec.AddScaled(vec.AddScaled(origin, float64(i)/float64(n), u), float64(j)/float64(n), v))
		}
		for i := range n {
			for j := range n {
				switch {
				case len(face) == 2 && j == 0:
					t.addLoop(at(i, 0), at(i+1, 0))
				case len(face) == 4:
					t.addLoop(at(i, j), at(i+1, j), at(i+1, j+1), at(i, j+1))
				case len(face) == 3 && i+j < n:
					t.addLoop(at(i, j), at(i+1, j), at(i, j+1))
					if i+j < n-1 {
						t.addLoop(at(i+1, j), at(i+1, j+1), at(i, j+1))
					}
				}
			}
		}
	}
}

// findWalls sets the walls if the faces are flat, and no corner lies beyond one.
func (t *tiling) findWalls(corners []point) {
	centre := vec.Mean(corners)
	for loop := range t.loops {
		var area point
		for i := 2; i < len(loop); i++ {
			area = vec.AddScaled(area, 1, vec.Cross(vec.Sub(loop[i-1], loop[0]), vec.Sub(loop[i], loop[0])))
		}
		wall := planeThrough(loop[0], area, centre)
		slack := flat * wall.height(&centre)
		isSound := slack > 0
		for i := range loop {
			isSound = isSound && wall.height(&loop[i]) <= slack
		}
		for i := range corners {
			isSound = isSound && wall.height(&corners[i]) >= -slack
		}
		if !isSound {
			t.walls = t.walls[:0]
			return
		}
		t.walls = append(t.walls, wall)
	}
}

// fill makes the simplices from the loops. A convex solid needs no means, and is the cone from one of its corners.
func (t *tiling) fill(centre point) {
	isConvex := len(t.walls) > 0
	if isConvex {
		centre = t.corners[0]
	}
	for loop := range t.loops {
		switch {
		case t.dim == 1:
			t.simplices = append(t.simplices, simplex{x: [4]point{loop[0], loop[1]}})
		case isConvex || len(loop) == 3:
			for i := 2; i < len(loop); i++ {
				t.simplices = append(t.simplices, simplex{x: [4]point{loop[0], loop[i-1], loop[i], centre}})
			}
		default:
			mean := vec.Mean(loop)
			for i := range loop {
				t.simplices = append(t.simplices, simplex{x: [4]point{mean, loop[i], loop[(i+1)%len(loop)], centre}})
			}
		}
	}
	var whole point
	for i := range t.simplices {
		whole = vec.AddScaled(whole, 1, t.simplices[i].extent(t.dim))
	}
	kept := t.simplices[:0]
	for _, s := range t.simplices {
		extent := s.extent(t.dim)
		s.size = math.Copysign(vec.Norm(extent), vec.Dot(extent, whole))
		if math.Abs(s.size) > 1e-15*vec.Norm(whole) {
			kept = append(kept, s)
		}
	}
	t.simplices = kept
}

// size returns the size of the cell.
func (t *tiling) size() (sum float64) {
	for i := range t.simplices {
		sum += t.simplices[i].size
	}
	return sum
}

// extent returns the chord, the vector area or the signed volume of a simplex.
func (s *simplex) extent(dim int) point {
	switch dim {
	case 1:
		return vec.Sub(s.x[1], s.x[0])
	case 2:
		return vec.Scale(0.5, vec.Cross(vec.Sub(s.x[1], s.x[0]), vec.Sub(s.x[2], s.x[0])))
	}
	return point{sixVolumes(&s.x[0], &s.x[1], &s.x[2], &s.x[3]) / 6}
}

// wallsOf returns the faces of a tetrahedron, in the storage of walls.
func wallsOf(walls []plane, s *simplex) []plane {
	walls = slices.Grow(walls[:0], 4)[:4]
	for k := range 4 {
		o, a, b, inner := &s.x[k], &s.x[(k+1)&3], &s.x[(k+2)&3], &s.x[(k+3)&3]
		ax, ay, az := a[0]-o[0], a[1]-o[1], a[2]-o[2]
		bx, by, bz := b[0]-o[0], b[1]-o[1], b[2]-o[2]
		x, y, z := ay*bz-az*by, az*bx-ax*bz, ax*by-ay*bx
		if x*(inner[0]-o[0])+y*(inner[1]-o[1])+z*(inner[2]-o[2]) < 0 {
			x, y, z = -x, -y, -z
		}
		wall := &walls[k]
		wall.normal[0], wall.normal[1], wall.normal[2], wall.offset = x, y, z, x*o[0]+y*o[1]+z*o[2]
	}
	return walls
}
