package simplicial

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/dvb/dvb/internal/par"
)

// A Map is an order-preserving simplicial map. It may collapse simplices.
// It never changes, and the slices that its methods return must not be modified.
type Map struct {
	source, target *Complex
	// images[k] has the k-simplex that each k-simplex goes to, or −1.
	images [][]int32
}

// NewMap returns the map that sends vertex v of source to vertices[v]. It fails unless
// every simplex goes to a simplex of target, with its vertices in order.
func NewMap(source, target *Complex, vertices []int32) (*Map, error) {
	if err := checkVertexMap(source, target, vertices); err != nil {
		return nil, err
	}
	f := &Map{source, target, [][]int32{slices.Clone(vertices)}}
	for k := 1; k <= source.Dim(); k++ {
		images := make([]int32, source.Len(k))
		err := par.For(context.Background(), len(images), 1<<12, func(lo, hi int) (err error) {
			row := make([]int32, k+1)
			for i := lo; i < hi && err == nil; i++ {
				images[i], err = f.locate(source.Simplex(k, i), row)
			}
			return err
		})
		if err != nil {
			return nil, err
		}
		f.images = append(f.images, images)
	}
	return f, nil
}

func checkVertexMap(source, target *Complex, vertices []int32) error {
	if !source.made() || !target.made() {
		return errNoComplex
	}
	if len(vertices) != source.Len(0) {
		return fmt.Errorf("a map of %d vertices has %d images", source.Len(0), len(vertices))
	}
	for v, image := range vertices {
		if image < 0 || int(image) >= target.Len(0) {
			return fmt.Errorf("vertex %d goes to %d, but the target has %d vertices", v, image, target.Len(0))
		}
	}
	return nil
}

// locate finds the image of a simplex, using row as scratch. Edges are checked
// before anything higher, so vertices with one image are adjacent in the row.
func (f *Map) locate(simplex, row []int32) (int32, error) {
	for j, v := range simplex {
		row[j] = f.images[0][v]
	}
	if len(slices.Compact(row)) < len(simplex) {
		return -1, nil // the facet that omits a repeat has the same image, and has been checked
	}
	if i, ok := f.target.find(row); ok {
		return int32(i), nil
	}
	if _, sign := f.target.Index(row...); sign != 0 {
		return 0, fmt.Errorf("the map does not preserve order: simplex %v goes to %v", simplex, row)
	}
	return 0, errNotSimplicial(simplex, row)
}

func errNotSimplicial(simplex, image []int32) error {
	return fmt.Errorf("the map is not simplicial: simplex %v goes to %v, which is no simplex of the target",
		simplex, image)
}

// Identity returns the identity map of x.
func (x *Complex) Identity() *Map {
	f := &Map{x, x, make([][]int32, x.Dim()+1)}
	for k := range f.images {
		f.images[k] = make([]int32, x.Len(k))
		for i := range f.images[k] {
			f.images[k][i] = int32(i)
		}
	}
	return f
}

// Source returns the complex that f maps from.
func (f *Map) Source() *Complex {
	if f == nil {
		return nil
	}
	return f.source
}

// Target returns the complex that f maps into.
func (f *Map) Target() *Complex {
	if f == nil {
		return nil
	}
	return f.target
}

// Images returns the k-simplex of the target that each k-simplex goes to, or −1
// where f collapses it. Images(0) is the vertex map.
func (f *Map) Images(k int) []int32 {
	if f.Source().Len(k) == 0 {
		return nil
	}
	return f.images[k]
}

// Compose returns f∘g, which applies g first.
func (f *Map) Compose(g *Map) (*Map, error) {
	if f.Source() == nil || g.Source() == nil {
		return nil, errors.New("a map is nil")
	}
	if g.target != f.source {
		return nil, errors.New("the target of the inner map is not the source of the outer one")
	}
	h := &Map{g.source, f.target, make([][]int32, len(g.images))}
	for k, images := range g.images {
		h.images[k] = slices.Clone(images)
		for i, middle := range images {
			if middle >= 0 {
				h.images[k][i] = f.images[k][middle]
			}
		}
	}
	return h, nil
}
