package calculus

import (
	"context"
	"encoding/binary"
	"maps"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/edit"
	"github.com/dvb/dvb/operators"
	"github.com/dvb/dvb/workflow/internal/casefile"
	"github.com/dvb/dvb/workflow/internal/pipeline"
)

// This file tells [pipeline.Keep] what the complexes and the bundle depend on. A kept complex is
// handed to each frame's mesh in turn, for its fields, so a [Base] is spent once the next is built.

// A keptComplex is a whole complex or a part of one, with the notes on its orientation.
type keptComplex struct {
	*discretize.Triangulation
	inclusion []int32
	notes     []string
}

// on hands the complex to m, which has the cells that it was made from.
func (k keptComplex) on(m *mesh.Mesh) *discretize.Triangulation {
	k.Mesh, k.Cover().Mesh = m, m
	return k.Triangulation
}

type wholeKey struct {
	periodic          string
	sourceOrientation bool
}

// keepWhole is [Base.triangulate], once for each geometry.
func (b *Base) keepWhole(m *mesh.Mesh) error {
	k, err := pipeline.Keep(&b.Frame, m, wholeKey{b.Periodic, b.SourceOrientation}, func() (keptComplex, error) {
		err := b.triangulate(m)
		return keptComplex{Triangulation: b.whole, notes: b.orientationNotes}, err
	})
	if err == nil {
		b.whole, b.orientationNotes = k.on(m), k.notes
	}
	return err
}

type partKey struct {
	whole *discretize.Triangulation
	// cells spells out those of the groups, which may change from step to step.
	cells, kind string
	uncut       bool
}

// keepPart is [Base.makePart], once for each whole complex and set of cells.
func (b *Base) keepPart() error {
	m := b.whole.Mesh
	var cells []int32
	if len(b.Groups) > 0 {
		var err error
		if cells, err = pipeline.GroupCells(m, b.Groups); err != nil {
			return err
		}
	}
	spelled, _ := binary.Append(nil, binary.LittleEndian, cells)
	key := partKey{b.whole, string(spelled), b.Spec.Kind, b.Uncut}
	k, err := pipeline.Keep(&b.Frame, nil, key, func() (keptComplex, error) {
		err := b.makePart(cells)
		return keptComplex{b.part, b.inclusion, b.orientationNotes}, err
	})
	if err != nil || b.part != nil {
		return err
	}
	if cells != nil {
		m, _ = edit.Subset(m, cells)
	}
	b.part, b.inclusion, b.orientationNotes = k.on(m), k.inclusion, k.notes
	return nil
}

type connectionKey[T bundle.Number] struct {
	file *casefile.File
	part *discretize.Triangulation
	tol  float64
	// onWhole tells what decides between the whole and the part.
	onWhole, mapped bool
}

// A keptConnection is the outcome of [Calculus.connect].
type keptConnection[T bundle.Number] struct {
	discretizer *discretize.Discretizer[T]
	ready       map[string]bundle.Cochain[T]
	built       *built
}

// keepConnection is [Calculus.connect], once for each complex, unless the connection reads the time or a field.
func (c *Calculus[T]) keepConnection(ctx context.Context) error {
	if c.Archive != nil || c.Case == nil || c.Case.ConnectionVaries(c.Spec) {
		return c.connect(ctx)
	}
	key := connectionKey[T]{c.Case, c.part, c.Tol, c.averagesOverWhole(), c.Spec.Map != nil}
	k, err := pipeline.Keep(&c.Frame, nil, key, func() (keptConnection[T], error) {
		err := c.connect(ctx)
		return keptConnection[T]{c.discretizer, c.ready, c.built}, err
	})
	c.discretizer, c.ready, c.built = k.discretizer, maps.Clone(k.ready), k.built
	return err
}

// curvature returns F, once for each bundle. The bundle is its key.
func (c *Calculus[T]) curvature() *bundle.Hom[T] {
	if !c.Repeats {
		return operators.Curvature(c.Bundle)
	}
	f, _ := pipeline.Keep(&c.Frame, nil, c.Bundle, func() (*bundle.Hom[T], error) {
		return operators.Curvature(c.Bundle), nil
	})
	return f
}

type gridsKey struct{}

// grids returns the arrays that the frames of a series share, or nil for a single frame.
func (b *Base) grids() *exporters.GridCache {
	if !b.Repeats {
		return nil
	}
	cache, _ := pipeline.Keep(&b.Frame, nil, gridsKey{}, func() (*exporters.GridCache, error) {
		return new(exporters.GridCache), nil
	})
	return cache
}
