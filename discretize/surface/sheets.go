package surface

import (
	"slices"
	"strings"

	"github.com/dvb/dvb/discretize/internal/manifold"
	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/discretize/topology"
	"github.com/dvb/dvb/internal/linalg/forest"
)

// Sheets are the manifold pieces of a surface.
type Sheets struct {
	Complex *simplicial.Complex
	// Vertex and Triangle have the vertex and the triangle of the surface that each of theirs copies.
	Vertex, Triangle []int32
	// Note counts and places the cuts.
	Note string
}

// CutIntoSheets cuts a surface into manifold sheets. It returns nil if t is a manifold already, has another dimension,
// or is periodic.
//
// A vertex gets one copy for each fan of triangles around it, which parts the triangles at a pinched vertex and
// along an edge that lies in more than two. Edges and vertices in no triangle are left out. The triangles keep
// their local order.
func CutIntoSheets(t *Surface) (*Sheets, error) {
	x := t.Complex
	if x.Dim() != 2 || t.Gluing != nil {
		return nil, nil
	}
	g := topology.Glue(x)
	corners, origin := sectors(x, g, func(int32) bool { return true })
	if len(origin) == x.Len(0) && g.FacetDefect() == nil {
		return nil, nil
	}
	cut, index, err := simplicial.New(len(origin), [][]int32{2: corners})
	if err != nil {
		return nil, err
	}
	source := make([]int32, x.Len(2))
	for s, place := range index[2] {
		source[place] = int32(s)
	}
	return &Sheets{Complex: cut, Vertex: origin, Triangle: source, Note: cutNote(t, g, origin)}, nil
}

// sectors divides the triangles around each vertex of a surface into fans. Two triangles that alone share an edge
// are in one fan if joined says so of a corner that faces it. It returns the fan of each corner, and the vertex of
// each fan, in increasing order. Corner 3s+j is vertex j of triangle s.
func sectors(x *simplicial.Complex, g *topology.Gluing, joined func(corner int32) bool) (fan, vertex []int32) {
	vertices := x.Simplices(2)
	parent := make([]int32, len(vertices))
	for c := range parent {
		parent[c] = int32(c)
	}
	for c := range int32(len(parent)) {
		across := g.Across(c)
		if across < c || !joined(c) {
			continue
		}
		// The shared edge has the same order in both triangles.
		ours, theirs := facedEnds(c), facedEnds(across)
		unite(parent, ours[0], theirs[0])
		unite(parent, ours[1], theirs[1])
	}

	next := make([]int32, x.Len(0)+1)
	for c, p := range parent {
		if int(p) == c {
			next[vertices[c]+1]++
		}
	}
	for v := range x.Len(0) {
		next[v+1] += next[v]
	}
	fan, vertex = make([]int32, len(parent)), make([]int32, next[x.Len(0)])
	for c, v := range vertices {
		if int(parent[c]) != c {
			fan[c] = fan[parent[c]]
			continue
		}
		fan[c], vertex[next[v]] = next[v], v
		next[v]++
	}
	return fan, vertex
}

// facedEnds returns the corners at the ends of the edge that corner c faces, in local order.
func facedEnds(c int32) [2]int32 {
	first, ends := c-c%3, [3][2]int32{{1, 2}, {0, 2}, {0, 1}}[c%3]
	return [2]int32{first + ends[0], first + ends[1]}
}

// unite joins the sets of a and b in a union–find forest where no parent is above its child.
func unite(parent []int32, a, b int32) {
	a, b = forest.Root(parent, a), forest.Root(parent, b)
	parent[max(a, b)] = min(a, b)
}

func cutNote(t *Surface, g *topology.Gluing, origin []int32) string {
	x := t.Complex
	branched, loose := make([]bool, x.Len(1)), slices.Repeat([]bool{true}, x.Len(1))
	for c, edge := range x.Facets(2) {
		branched[edge], loose[edge] = g.Across(int32(c)) == topology.Branched, false
	}
	pinched, alone := make([]bool, x.Len(0)), slices.Repeat([]bool{true}, x.Len(0))
	for _, v := range origin {
		pinched[v], alone[v] = !alone[v], false
	}
	// The ends of an edge that is counted are not counted again.
	for edge := range branched {
		for _, v := range x.Simplex(1, edge) {
			pinched[v], alone[v] = pinched[v] && !branched[edge], alone[v] && !loose[edge]
		}
	}
	var cuts []string
	add := func(what string, k int, marked []bool) {
		if slices.Contains(marked, true) {
			cuts = append(cuts, what+": "+tally(t, k, marked))
		}
	}
	add("edges in more than two cells", 1, branched)
	add("pinched vertices", 0, pinched)
	add("loose edges, left out", 1, loose)
	add("loose vertices, left out", 0, alone)
	note := "the surface is no manifold, so it is cut into sheets; " + strings.Join(cuts, "; ")
	if slices.Contains(pinched, true) && t.ID != nil {
		note += manifold.WeldAdvice
	}
	return note
}
