// Package topology answers questions about the shape of a complex: its
// components, its boundary, whether it is a manifold, and how to orient it.
package topology

import (
	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/internal/linalg/forest"
)

// A Summary is the topology of a complex in brief.
type Summary struct {
	// Simplices has a count for each dimension.
	Simplices  []int `json:"simplices"`
	Euler      int   `json:"euler"`
	Components int   `json:"components"`
	// BoundaryFacets counts the facets that lie in exactly one top simplex.
	BoundaryFacets int  `json:"boundary_facets"`
	Manifold       bool `json:"manifold"`
	// Orientable is as [Gluing.Orient] reports it.
	Orientable bool `json:"orientable"`
	// Defect tells why the complex is no manifold, or is nil.
	Defect *Defect `json:"-"`
}

// Summarize returns the summary of x.
func Summarize(x *simplicial.Complex) Summary {
	g := Glue(x)
	s := Summary{Euler: x.Euler(), BoundaryFacets: len(g.BoundaryFacets()), Defect: g.Defect()}
	for k := range x.Dim() + 1 {
		s.Simplices = append(s.Simplices, x.Len(k))
	}
	s.Manifold = s.Defect == nil
	_, s.Components = Components(x)
	_, s.Orientable = g.Orient(nil)
	return s
}

// Components returns the connected component of each vertex, and their number.
// They are numbered in order of their lowest vertices.
func Components(x *simplicial.Complex) (component []int32, count int) {
	// A union–find forest in which no parent is above its child.
	parent := make([]int32, x.Len(0))
	copy(parent, x.Simplices(0))
	for edges := x.Simplices(1); len(edges) > 0; edges = edges[2:] {
		a, b := forest.Root(parent, edges[0]), forest.Root(parent, edges[1])
		parent[max(a, b)] = min(a, b)
	}
	component = make([]int32, len(parent))
	for v, p := range parent {
		component[v] = component[p]
		if int(p) == v {
			component[v] = int32(count)
			count++
		}
	}
	return component, count
}
