package calculus

import (
	"errors"
	"slices"

	"github.com/dvb/dvb/discretize/topology"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/workflow/internal/pipeline"
)

// GroupSimplices lists, by dimension, the simplices of the triangulation that lie in the named groups.
//
// A simplex must lie within one cell of a group, since an edge may join two of a wall's vertices across a corner.
// A group of points has no cells, and takes the boundary facets that its points span. [pipeline.Boundary] leaves
// out glued sides and seams.
func (b *Base) GroupSimplices(names ...string) ([][]int32, error) {
	x := b.Triangulation.Complex
	lists := make([][]int32, x.Dim()+1)
	for _, name := range names {
		if name == pipeline.Boundary && b.isBoundedByPoints() {
			facets := b.boundaryFacets()
			if facets == nil {
				return nil, b.Locate(errors.New("there is no boundary to fix"))
			}
			lists[x.Dim()-1] = append(lists[x.Dim()-1], facets...)
			continue
		}
		m, err := b.WithBoundary(b.whole.Mesh, name)
		if err != nil {
			return nil, b.Locate(err)
		}
		cells, points, _ := pipeline.Members(m, name)
		vertices, err := b.GroupVertices(name)
		if err != nil {
			return nil, err
		}
		lists[0] = append(lists[0], vertices...)
		b.addWithin(lists, m, cells, points)
	}
	return lists, nil
}

// isBoundedByPoints reports whether [pipeline.Boundary] means all free facets of the triangulation.
func (b *Base) isBoundedByPoints() bool {
	m := b.whole.Mesh
	if m == nil || !adjacency.Implies(m, pipeline.Boundary) {
		return m == nil
	}
	if m.Dimension() < 1 {
		return true
	}
	skin := adjacency.Top(m).Skin()
	b.Tell(skin.Notes...)
	return b.inclusion != nil || len(skin.Seams.Cells) == 0
}

func (b *Base) boundaryFacets() []int32 {
	if b.Triangulation.Complex.Dim() == 0 {
		return nil
	}
	return topology.Glue(b.Triangulation.Complex).BoundaryFacets()
}

// addWithin adds the simplices, other than vertices, of a group with the given cells and points.
func (b *Base) addWithin(lists [][]int32, m *mesh.Mesh, cells, points []int32) {
	const ofPoints = -1
	x := b.Triangulation.Complex
	ofPoint, ofVertex := b.nodes()
	// holders has the group's cells at each node.
	holders := make([][]int32, m.NumPoints())
	for _, cell := range cells {
		for _, p := range m.Cell(int(cell)) {
			holders[ofPoint[p]] = append(holders[ofPoint[p]], cell)
		}
	}
	for _, p := range points {
		holders[ofPoint[p]] = append(holders[ofPoint[p]], ofPoints)
	}
	holds := func(cell int32, vertices []int32) bool {
		isOutside := func(v int32) bool { return !slices.Contains(holders[ofVertex[v]], cell) }
		return !slices.ContainsFunc(vertices, isOutside)
	}
	for k := 1; k <= x.Dim(); k++ {
		for i := range x.Len(k) {
			vertices := x.Simplex(k, i)
			isHolder := func(cell int32) bool { return cell != ofPoints && holds(cell, vertices) }
			if slices.ContainsFunc(holders[ofVertex[vertices[0]]], isHolder) {
				lists[k] = append(lists[k], int32(i))
			}
		}
	}
	if len(points) == 0 {
		return
	}
	for _, facet := range b.boundaryFacets() {
		if holds(ofPoints, x.Simplex(x.Dim()-1, int(facet))) {
			lists[x.Dim()-1] = append(lists[x.Dim()-1], facet)
		}
	}
}

// nodes names the points of the whole mesh and the vertices of the triangulation alike: each by the one point
// that stands for all its periodic copies.
func (b *Base) nodes() (ofPoint, ofVertex []int32) {
	ofPoint = make([]int32, b.whole.Mesh.NumPoints())
	for p := range ofPoint {
		ofPoint[p] = int32(p)
	}
	for v, image := range b.whole.Images(0) {
		ofPoint[b.whole.Cover().Node[v]] = b.whole.Node[image]
	}
	if b.inclusion == nil {
		return ofPoint, b.whole.Node
	}
	for _, w := range b.inclusion {
		ofVertex = append(ofVertex, b.whole.Node[w])
	}
	return ofPoint, ofVertex
}
