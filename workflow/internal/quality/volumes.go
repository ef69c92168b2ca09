package quality

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/par"
)

// finiteVolumes takes the measures of OpenFOAM's checkMesh, on the cells' corners. A plane mesh gets those of one
// layer of cells over it, without that layer's top and bottom.
type finiteVolumes struct {
	*adjacency.Region
	neighbors *adjacency.Neighbors
	// centroids is nil unless the cells are solid or lie in a plane.
	centroids []r3.Vec
}

// A face is a facet of a finite volume.
type face struct {
	loop    []int32
	corners []r3.Vec
	// area points out of the cell.
	area, centroid r3.Vec
	// fetched keeps the compiler from dropping the work of [finiteVolumes.fetch].
	fetched float64
}

func newFiniteVolumes(r *adjacency.Region, neighbors *adjacency.Neighbors) *finiteVolumes {
	v := &finiteVolumes{Region: r, neighbors: neighbors}
	if r.Dim < 2 || r.Dim < r.Space {
		return v
	}
	v.centroids = huge.Make[r3.Vec](len(r.Cells))
	par.Each(len(r.Cells), chunk, func(lo, hi int) {
		var faces []face
		for i := lo; i < hi; i++ {
			v.centroids[i] = v.centroidOf(i, &faces)
		}
	})
	return v
}

func (v *finiteVolumes) point(p int32) r3.Vec {
	x := v.Mesh.Points[3*int(p):][:3]
	return r3.Vec{X: x[0], Y: x[1], Z: x[2]}
}

// fetchBatch is the number of cells that are fetched together.
const fetchBatch = 64

// fetch is [element.Inspector.Fetch] for the centroids around the members lo to hi. Its sum means nothing.
func (v *finiteVolumes) fetch(lo, hi int) (sum float64) {
	if v.centroids == nil {
		return 0
	}
	for i := lo; i < hi; i++ {
		for _, j := range v.neighbors.Of(i) {
			sum += v.centroids[max(j, 0)].X + v.centroids[max(j, 0)].Z
		}
	}
	return sum
}

func length(x r3.Vec) float64 { return math.Sqrt(r3.Norm2(x)) }

// load makes f facet k of member i. Its centroid is that of a fan of triangles about the mean of its corners.
func (v *finiteVolumes) load(f *face, i, k int) {
	f.loop, f.corners = adjacency.AppendFacet(f.loop[:0], v.Mesh, v.Cells[i], k), f.corners[:0]
	var mean r3.Vec
	for _, p := range f.loop {
		x := v.point(p)
		f.corners, mean = append(f.corners, x), r3.Add(mean, x)
	}
	x, sign := f.corners, float64(v.Signs[i])
	mean = r3.Scale(1/float64(len(x)), mean)
	switch len(x) {
	case 2:
		f.area, f.centroid = r3.Cross(r3.Sub(x[1], x[0]), r3.Vec{Z: sign}), mean
		return
	case 3:
		f.area, f.centroid = r3.Scale(sign/2, r3.Cross(r3.Sub(x[1], x[0]), r3.Sub(x[2], x[0]))), mean
		return
	}
	var area, moment r3.Vec
	total, from := 0.0, r3.Sub(x[len(x)-1], mean)
	for _, corner := range x {
		to := r3.Sub(corner, mean)
		normal := r3.Cross(from, to)
		weight := length(normal)
		area, moment, total = r3.Add(area, normal), r3.Add(moment, r3.Scale(weight, r3.Add(from, to))), total+weight
		from = to
	}
	f.area, f.centroid = r3.Scale(sign/2, area), mean
	if total > 0 {
		f.centroid = r3.Add(mean, r3.Scale(1/(3*total), moment))
	}
}

// centroidOf returns the centroid of the cones from the mean of a member's faces to each. faces is scratch space.
func (v *finiteVolumes) centroidOf(i int, faces *[]face) (apex r3.Vec) {
	if cell := int(v.Cells[i]); v.Mesh.Types[cell].Linear() == mesh.Tetra {
		p := v.Mesh.Cell(cell)
		return r3.Scale(0.25, r3.Add(r3.Add(v.point(p[0]), v.point(p[1])), r3.Add(v.point(p[2]), v.point(p[3]))))
	}
	n := 0
	for k, across := range v.neighbors.Of(i) {
		if across == adjacency.Collapsed {
			continue
		}
		if n == len(*faces) {
			*faces = append(*faces, face{})
		}
		v.load(&(*faces)[n], i, k)
		apex, n = r3.Add(apex, (*faces)[n].centroid), n+1
	}
	apex = r3.Scale(1/float64(max(n, 1)), apex)
	var moment r3.Vec
	total := 0.0
	for k := range n {
		f := &(*faces)[k]
		toBase := r3.Sub(f.centroid, apex)
		weight := r3.Dot(f.area, toBase)
		moment, total = r3.Add(moment, r3.Scale(weight, toBase)), total+weight
	}
	if total == 0 {
		return apex
	}
	// The centroid of a cone is at d/(d + 1) of the way to that of its base.
	return r3.Add(apex, r3.Scale(float64(v.Dim)/float64(v.Dim+1)/total, moment))
}

// measure returns the greatest non-orthogonality and skewness at the facets of member i. f is scratch space.
//
// With d from the cell's centroid to its neighbour's, the non-orthogonality is the angle between d and the facet's
// normal. The skewness is how far d misses the facet's centroid, over the facet's reach in that direction or
// 0.2 |d|. A free facet has a mirror image of the cell beyond it.
func (v *finiteVolumes) measure(i int, f *face) (angle, skew float64) {
	if v.centroids == nil {
		return math.NaN(), math.NaN()
	}
	own, leastCot2 := v.centroids[i], math.Inf(1)
	for k, across := range v.neighbors.Of(i) {
		if across < adjacency.Open {
			continue
		}
		v.load(f, i, k)
		toFace := r3.Sub(f.centroid, own)
		height := r3.Dot(f.area, toFace)
		var d r3.Vec
		if across == adjacency.Open {
			d = r3.Scale(2*height/r3.Norm2(f.area), f.area)
		} else {
			d = r3.Sub(v.centroids[across], own)
		}
		along := r3.Dot(f.area, d)
		if cot2 := along * math.Abs(along) / r3.Norm2(r3.Cross(f.area, d)); across >= 0 && cot2 < leastCot2 {
			leastCot2 = cot2
		}
		// Both the miss and the reach are multiplied by the length of the miss.
		miss := r3.Sub(toFace, r3.Scale(height/along, d))
		miss2 := r3.Norm2(miss)
		reach := 0.2 * math.Sqrt(r3.Norm2(d)*miss2)
		for _, x := range f.corners {
			if out := math.Abs(r3.Dot(miss, r3.Sub(x, f.centroid))); out > reach {
				reach = out
			}
		}
		if miss2 > skew*reach {
			skew = miss2 / reach
		}
	}
	return math.Atan2(1, math.Copysign(math.Sqrt(math.Abs(leastCot2)), leastCot2)) * (180 / math.Pi), skew
}
