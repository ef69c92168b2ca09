package job

import (
	"errors"
	"slices"

	"github.com/dvb/dvb/discretize/topology"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
)

// GroupSimplices lists, by dimension, the simplices of the job's triangulation that lie in the named groups.
//
// A simplex must lie within one cell of a group, since an edge may join two of a wall's vertices across a corner.
// A group of points has no cells, and takes the boundary facets that its points span. [Boundary] leaves
// out glued sides and seams.
func (j *Job) GroupSimplices(names ...string) ([][]int32, error) {
	x := j.Triangulation.Complex
	lists := make([][]int32, x.Dim()+1)
	for _, name := range names {
		m, err := j.WithBoundary(j.whole.Mesh, name)
		if err != nil {
			return nil, j.Locate(err)
		}
		cells, points, _ := members(m, name)
		if name == Boundary && j.isBoundedByPoints() {
			facets := j.boundaryFacets()
			if facets == nil {
				return nil, j.Locate(errors.New("there is no boundary to fix"))
			}
			lists[x.Dim()-1] = append(lists[x.Dim()-1], facets...)
			continue
		}
		vertices, err := j.GroupVertices(name)
		if err != nil {
			return nil, err
		}
		lists[0] = append(lists[0], vertices...)
		j.addWithin(lists, m, cells, points)
	}
	return lists, nil
}

// isBoundedByPoints reports whether [Boundary] means all free facets of the job's triangulation.
func (j *Job) isBoundedByPoints() bool {
	m := j.whole.Mesh
	if m == nil || !adjacency.Implies(m, Boundary) {
		return m == nil
	}
	return j.inclusion != nil || m.Dimension() < 1 || len(adjacency.Top(m).Skin().Seams.Cells) == 0
}

func (j *Job) boundaryFacets() []int32 {
	if j.Triangulation.Complex.Dim() == 0 {
		return nil
	}
	return topology.Glue(j.Triangulation.Complex).BoundaryFacets()
}

// addWithin adds the simplices, other than vertices, of a group with the given cells and points.
func (j *Job) addWithin(lists [][]int32, m *mesh.Mesh, cells, points []int32) {
	const ofPoints = -1
	x := j.Triangulation.Complex
	ofPoint, ofVertex := j.nodes()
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
	for _, facet := range j.boundaryFacets() {
		if holds(ofPoints, x.Simplex(x.Dim()-1, int(facet))) {
			lists[x.Dim()-1] = append(lists[x.Dim()-1], facet)
		}
	}
}

// nodes names the points of the whole mesh and the vertices of the job's triangulation alike: each by the one point
// that stands for all its periodic copies.
func (j *Job) nodes() (ofPoint, ofVertex []int32) {
	ofPoint = make([]int32, j.whole.Mesh.NumPoints())
	for p := range ofPoint {
		ofPoint[p] = int32(p)
	}
	for v, image := range j.whole.Images(0) {
		ofPoint[j.whole.Cover().Node[v]] = j.whole.Node[image]
	}
	if j.inclusion == nil {
		return ofPoint, j.whole.Node
	}
	for _, w := range j.inclusion {
		ofVertex = append(ofVertex, j.whole.Node[w])
	}
	return ofPoint, ofVertex
}
