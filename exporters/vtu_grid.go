package exporters

import (
	"context"
	"fmt"
	"slices"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/stage"
	"github.com/dvb/dvb/internal/codec/vtu"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/par"
)

// WriteGrid writes the [Grid] of t to path, and returns the grid's notes and then those of [Write].
// For a binary .vtu it needs far less memory than those two, as it makes each cell array while it writes it.
func WriteGrid[T bundle.Number](
	ctx context.Context, path string, t *discretize.Triangulation, opt Options, cochains ...Named[T],
) (notes []string, err error) {
	if extension(path) != ".vtu" || opt.Encoding == ASCII || t == nil ||
		t.Complex.Len(t.Complex.Dim()) <= vtu.BandUnit {
		m, err := Grid(ctx, t, cochains...)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		notes, err = Write(ctx, path, m, opt)
		return slices.Concat(m.Notes, notes), err
	}
	m, computed, err := deferredGrid(ctx, t, cochains)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	notes, err = staged(ctx, path, opt, func(set *stage.Set) ([]string, error) {
		m, admitted, err := writers[".vtu"].admit(set, path, m, opt)
		if err != nil {
			return nil, err
		}
		options := opt.vtk()
		options.Computed = computed
		written, err := vtu.Write(ctx, set, path, m, options)
		return append(admitted, written...), err
	})
	return slices.Concat(m.Notes, notes), err
}

// deferredGrid is [Grid] with stand-ins for the cell arrays of the cochains. computed has what they stand for.
func deferredGrid[T bundle.Number](
	ctx context.Context, t *discretize.Triangulation, cochains []Named[T],
) (m *mesh.Mesh, computed map[int]vtu.Computed, err error) {
	g, cochains, err := newGrid(t, cochains)
	if err != nil {
		return nil, nil, err
	}
	computed = map[int]vtu.Computed{}
	// Every stand-in has these values. They are the norms of the cochain that was computed last.
	norms := &normCache{values: huge.Make[float64](len(g.cell))}
	for _, c := range cochains {
		if c.Cochain.Degree() == 0 {
			arrays, err := inSpace(rawView(c.Cochain, g.point), c.Cochain).arrays(ctx, c.Name)
			if err == nil {
				err = addArrays(g.Mesh, &g.PointFields, t.Mesh, arrays...)
			}
			if err != nil {
				return nil, nil, err
			}
			continue
		}
		d := &deferred[T]{inSpace(centreView(g, c.Cochain), c.Cochain), norms}
		for _, array := range d.arrays() {
			computed[len(g.CellFields)] = array.Computed
			standIn := mesh.Field{Name: c.Name + array.suffix, Components: 1, Values: norms.values}
			if err := addArrays(g.Mesh, &g.CellFields, t.Mesh, standIn); err != nil {
				return nil, nil, err
			}
		}
	}
	return g.Mesh, computed, nil
}

// A normCache holds the norms of the first rows of one view, which come for free with its tuples.
type normCache struct {
	owner  any
	rows   int
	values []float64
}

// A deferred view makes its arrays on demand.
type deferred[T bundle.Number] struct {
	view  view[T]
	norms *normCache
}

type deferredArray struct {
	suffix string
	vtu.Computed
}

// arrays lists the norm first. A .vtu is written from its last array to its first, so the cache is full by then.
func (d *deferred[T]) arrays() []deferredArray {
	labels, suffixes := d.view.labels(), []string{""}
	if linalg.IsComplex[T]() {
		suffixes = []string{"_re", "_im"}
	}
	list := []deferredArray{{"_norm", vtu.Computed{Components: 1, Fill: d.fillNorms}}}
	width := max(1, len(labels))
	for part, suffix := range suffixes {
		fill := func(ctx context.Context, values []float64, from int) error {
			return d.visit(ctx, from, from+len(values)/width, func(row int, tuple []float64) {
				out := values[(row-from)*width:][:width]
				for j := range out {
					out[j] = tuple[j*len(suffixes)+part]
				}
			})
		}
		list = append(list, deferredArray{suffix, vtu.Computed{Components: width, Labels: labels, Fill: fill}})
	}
	return list
}

func (d *deferred[T]) fillNorms(ctx context.Context, values []float64, from int) (err error) {
	to := from + len(values)
	if d.norms.owner != d || d.norms.rows < to {
		err = d.visit(ctx, from, to, func(int, []float64) {})
	}
	copy(values, d.norms.values[from:to])
	return err
}

// visit calls use with the tuples of a range of rows, on all cores, and keeps their norms. It goes through
// the simplices in their own order and skips those of other rows, as the order of the rows has no locality.
func (d *deferred[T]) visit(ctx context.Context, from, to int, use func(row int, tuple []float64)) error {
	if d.norms.owner != d {
		d.norms.owner, d.norms.rows = d, 0
	}
	if from == d.norms.rows {
		d.norms.rows = to
	}
	return par.Workers(ctx, len(d.view.place), gridChunk, func() func(lo, hi int) error {
		tuple := d.view.tuples()
		return func(lo, hi int) error {
			for i := lo; i < hi; i++ {
				row := int(d.view.place[i])
				if row >= from && row < to {
					value := tuple(i)
					d.norms.values[row] = linalg.Norm(value)
					use(row, linalg.Floats(value))
				}
			}
			return nil
		}
	})
}
