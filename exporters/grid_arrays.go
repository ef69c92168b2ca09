package exporters

import (
	"context"
	"fmt"
	"strconv"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/exporters/internal/whitney"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/par"
)

// A view shows a cochain as one tuple for each simplex of some dimension.
type view[T bundle.Number] struct {
	dim int
	// place is the row of each simplex in the arrays.
	place []int32
	// A tuple has an entry for each fibre label and axis. Nil stands for one without a name.
	fibre, axes []string
	// tuples returns a function, for one goroutine, that gives the tuple of simplex i.
	tuples func() func(i int) []T
}

// rawView shows the values themselves.
func rawView[T bundle.Number](c bundle.Cochain[T], place []int32) view[T] {
	return view[T]{c.Degree(), place, fibreLabels(c), nil, func() func(int) []T { return c.At }}
}

// centreView shows the Whitney interpolant at the centres of the cells of g.
func centreView[T bundle.Number](g *grid, c bundle.Cochain[T]) view[T] {
	n := g.t.Complex.Dim()
	return view[T]{n, g.cell, fibreLabels(c), whitney.Axes(n, c.Degree()), whitney.New(g.t, c).Evaluator}
}

func fibreLabels[T bundle.Number](c bundle.Cochain[T]) (labels []string) {
	if c.Bundle() == nil || c.Bundle().Rank() == 1 {
		return nil
	}
	r := c.Bundle().Rank()
	for j := range c.Kind().Width(r) {
		switch {
		case c.Kind() == bundle.VectorKind:
			labels = append(labels, strconv.Itoa(j))
		case r <= 10:
			labels = append(labels, fmt.Sprintf("%d%d", j/r, j%r))
		default:
			labels = append(labels, fmt.Sprintf("%d_%d", j/r, j%r))
		}
	}
	return labels
}

// inSpace makes the vectors of v ready for glyphs, by the frames of the bundle or by padding.
func inSpace[T bundle.Number](v view[T], c bundle.Cochain[T]) view[T] {
	if c.Kind() != bundle.VectorKind {
		return v
	}
	x, r, axes := c.Complex(), c.Bundle().Rank(), max(1, len(v.axes))
	ambient, frames := c.Bundle().Frames()
	stride := 3 * r
	if ambient != 3 {
		if r != 2 || axes != 1 || linalg.IsComplex[T]() {
			return v
		}
		frames, stride = []T{1, 0, 0, 1, 0, 0}, 0
	}
	tuples := v.tuples
	v.fibre = []string{"x", "y", "z"}
	v.tuples = func() func(int) []T {
		tuple, out := tuples(), make([]T, 3*axes)
		return func(i int) []T {
			linalg.MulRect(3, r, axes, out, frames[stride*int(x.Simplex(v.dim, i)[0]):], tuple(i))
			return out
		}
	}
	return v
}

func (v view[T]) labels() (labels []string) {
	if v.fibre == nil || v.axes == nil {
		return append(v.fibre, v.axes...)
	}
	for _, f := range v.fibre {
		for _, axis := range v.axes {
			labels = append(labels, f+"_"+axis)
		}
	}
	return labels
}

// arrays returns NAME, or NAME_re and NAME_im, and then NAME_norm.
func (v view[T]) arrays(ctx context.Context, name string) ([]mesh.Field, error) {
	labels, suffixes := v.labels(), []string{""}
	if linalg.IsComplex[T]() {
		suffixes = []string{"_re", "_im"}
	}
	n, width := len(v.place), max(1, len(labels))
	var parts []mesh.Field
	for _, suffix := range suffixes {
		values := huge.Make[float64](n * width)
		parts = append(parts, mesh.Field{Name: name + suffix, Components: width, Labels: labels, Values: values})
	}
	norm := huge.Make[float64](n)
	err := par.Workers(ctx, n, gridChunk, func() func(lo, hi int) error {
		tuple := v.tuples()
		return func(lo, hi int) error {
			for i := lo; i < hi; i++ {
				value, row := tuple(i), int(v.place[i])
				norm[row] = linalg.Norm(value)
				floats := linalg.Floats(value)
				for p := range parts {
					out := parts[p].Values[row*width:][:width]
					for j := range out {
						out[j] = floats[j*len(parts)+p]
					}
				}
			}
			return nil
		}
	})
	return append(parts, mesh.Field{Name: name + "_norm", Components: 1, Values: norm}), err
}
