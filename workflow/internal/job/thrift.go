package job

import (
	"context"
	"slices"

	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats/archive"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/workflow/internal/connections"
)

// This file keeps down the memory that writing a large result takes.

// writeGrid writes what [Calculus.Grid] returns. Where that is only the cochains, their arrays are never made whole.
func (c *Calculus[T]) writeGrid(
	ctx context.Context, path string, opt exporters.Options, cochains []exporters.Named[T],
) (notes []string, err error) {
	isExtra := func(n exporters.Named[T]) bool { return connections.IsExtra(n.Name, n.Cochain.Degree()) }
	if c.Symmetry() == 0 && !slices.ContainsFunc(cochains, isExtra) {
		return exporters.WriteGrid(ctx, path, c.Triangulation, opt, c.unglued(cochains)...)
	}
	grid, err := c.Grid(ctx, cochains...)
	if err != nil {
		return nil, err
	}
	return exporters.Write(ctx, path, grid, opt)
}

type lastUseKey struct{}

// lastUse returns a context that tells [Calculus.Write] that nothing of the job, or of its input, is read afterwards.
func lastUse(ctx context.Context) context.Context { return context.WithValue(ctx, lastUseKey{}, true) }

// spending returns the context to write a in. On a [lastUse], it frees the
// simplices, transports and cochains as they go.
func spending(ctx context.Context, a *archive.Archive) context.Context {
	if ctx.Value(lastUseKey{}) == nil || a == nil {
		return ctx
	}
	spans := func(x *archive.Array) []huge.Span {
		if x == nil {
			return nil
		}
		return []huge.Span{huge.SpanOf(x.Real), huge.SpanOf(x.Complex)}
	}
	spent, kept := spans(a.Transport), append(spans(a.Frames), huge.SpanOf(a.Points))
	for _, rows := range a.Simplices {
		spent = append(spent, huge.SpanOf(rows))
	}
	for _, c := range a.Cochains {
		spent = append(spent, spans(&c.Array)...)
	}
	if m := a.Mesh; m != nil {
		kept = append(kept, huge.SpanOf(m.Points), huge.SpanOf(m.Nodes))
		for _, f := range slices.Concat(m.PointFields, m.CellFields, m.CornerFields, m.GlobalFields) {
			kept = append(kept, huge.SpanOf(f.Values))
		}
	}
	return huge.Spend(ctx, spent, kept)
}
