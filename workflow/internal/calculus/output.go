package calculus

import (
	"context"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats/archive"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/workflow/internal/casefile"
	"github.com/dvb/dvb/workflow/internal/connections"
	"github.com/dvb/dvb/workflow/internal/results"
)

func hasExtension(path, extension string) bool {
	return strings.EqualFold(filepath.Ext(path), extension)
}

// Write writes cochains of the bundle to path: as an archive, as blocks or on one grid.
func (c *Calculus[T]) Write(
	ctx context.Context, path string, opt exporters.Options, cochains ...exporters.Named[T],
) error {
	return c.write(ctx, path, opt, exporters.WriteArchive, cochains)
}

// An archiver is [exporters.WriteArchive], or its like that frees the arrays as it writes them.
type archiver func(ctx context.Context, path string, a *archive.Archive, inputs ...string) ([]string, error)

func (c *Calculus[T]) write(
	ctx context.Context, path string, opt exporters.Options, writeArchive archiver, cochains []exporters.Named[T],
) error {
	undo, err := c.finishMesh()
	if err != nil {
		return err
	}
	defer undo()
	var notes []string
	opt.Inputs = append(c.Inputs(), opt.Inputs...)
	switch {
	case hasExtension(path, ".h5"):
		e := c.Bundle
		hasFibres := func(n exporters.Named[T]) bool { return n.Cochain.Bundle() != nil }
		if c.Spec.Kind == "" && !c.usesArchive() && !slices.ContainsFunc(cochains, hasFibres) {
			e = nil
		}
		c.tellGridOnly(cochains)
		a := exporters.Archive(c.Triangulation, e, cochains...)
		notes, err = writeArchive(ctx, path, a, opt.Inputs...)
	case hasExtension(path, ".vtm"):
		blocks, failure := exporters.Blocks(ctx, c.Triangulation, c.unglued(cochains)...)
		if failure != nil {
			return c.Locate(failure)
		}
		c.tellGridOnly(cochains)
		for _, b := range blocks {
			c.Tell(b.Mesh.Notes...)
		}
		notes, err = exporters.WriteBlocks(ctx, path, blocks, opt)
	default:
		notes, err = c.writeGrid(ctx, path, opt, cochains)
	}
	c.Tell(notes...)
	return err
}

// finishMesh leaves the complex with only those fields and groups of its mesh that are to be written, until undo.
func (b *Base) finishMesh() (undo func(), err error) {
	t := keptComplex{Triangulation: b.Triangulation}
	all := t.Mesh
	chosen, err := b.Finished(all)
	if err != nil || chosen == all {
		return func() {}, err
	}
	t.on(chosen)
	return func() { t.on(all) }, nil
}

// writeGrid writes what [Calculus.Grid] returns. Where that is only the cochains, their arrays are never made whole.
func (c *Calculus[T]) writeGrid(
	ctx context.Context, path string, opt exporters.Options, cochains []exporters.Named[T],
) (notes []string, err error) {
	isExtra := func(n exporters.Named[T]) bool { return connections.IsExtra(n.Name, n.Cochain.Degree()) }
	hasMore := c.hasArrays() || c.Marks != nil || c.late.Has(casefile.Fields)
	if c.Symmetry() == 0 && !hasMore && !slices.ContainsFunc(cochains, isExtra) {
		return exporters.WriteGrid(ctx, path, c.Triangulation, opt, c.unglued(cochains)...)
	}
	grid, err := c.Grid(ctx, cochains...)
	if err != nil {
		return nil, err
	}
	return exporters.Write(ctx, path, grid, opt)
}

// compute runs the whole of a conversion's calculus.
func compute[T bundle.Number](ctx context.Context, b *Base) (*Calculus[T], []exporters.Named[T], error) {
	if err := b.Verify(); err != nil {
		return nil, nil, err
	}
	c, err := Start[T](ctx, b)
	if err != nil {
		return nil, nil, err
	}
	c.converts = true
	if c.built != nil {
		c.Tell(c.built.Advice...)
	}
	cochains, err := c.Cochains(ctx)
	if err == nil && len(cochains) == 0 && b.Scheme != results.Fine {
		b.Tell("there is no form or result to write, and F belongs to the fine scheme")
	}
	return c, cochains, err
}

// WriteAll computes all cochains and writes them to path. That spends the base, unless further frames follow.
func (b *Base) WriteAll(ctx context.Context, path string, opt exporters.Options) error {
	if b.IsComplex {
		return writeAll[complex128](ctx, b, path, opt)
	}
	return writeAll[float64](ctx, b, path, opt)
}

func writeAll[T bundle.Number](ctx context.Context, b *Base, path string, opt exporters.Options) error {
	c, cochains, err := compute[T](ctx, b)
	if err != nil {
		return err
	}
	if b.Repeats {
		return c.Write(ctx, path, opt, cochains...)
	}
	return c.write(ctx, path, opt, exporters.ConsumeArchive, cochains)
}

// Show computes the cochains and returns them on one grid.
func (b *Base) Show(ctx context.Context) (*mesh.Mesh, error) {
	if b.IsComplex {
		return show[complex128](ctx, b)
	}
	return show[float64](ctx, b)
}

func show[T bundle.Number](ctx context.Context, b *Base) (*mesh.Mesh, error) {
	c, cochains, err := compute[T](ctx, b)
	if err != nil {
		return nil, err
	}
	undo, err := c.finishMesh()
	if err != nil {
		return nil, err
	}
	defer undo()
	return c.Grid(ctx, cochains...)
}
