// Package archive writes dvb's HDF5 archive.
package archive

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/dvb/dvb/formats/archive"
	"github.com/dvb/dvb/internal/codec/hdf5"
	"github.com/dvb/dvb/internal/codec/stage"
	"github.com/dvb/dvb/internal/huge"
)

// Write adds the archive to s. It must be valid.
// If it is to be consumed, its simplices, transports and cochains are freed as they are written.
func Write(
	ctx context.Context, s *stage.Set, path string, a *archive.Archive, consume bool,
) (notes []string, err error) {
	err = hdf5.Stage(ctx, s, path, func(w *hdf5.Writer) {
		if consume {
			w.Disposable = disposable(a)
		}
		w.Attribute("/", "dvb_format", archive.Format)
		w.Attribute("/", "vertices", a.Vertices)
		optional(w, "/points", a.Points, 3)
		w.Group("/simplices")
		for k := 1; k < len(a.Simplices); k++ {
			optional(w, "/simplices/"+strconv.Itoa(k), a.Simplices[k], k+1)
		}
		optional(w, "/orientation", a.Orientation)
		writeArray(w, "/transport", a.Transport)
		writeArray(w, "/frames", a.Frames)
		notes = writeCochains(w, a.Cochains)
		if a.Mesh != nil {
			writeMesh(w, a.Mesh)
		}
		optional(w, "/node", a.Node)
		optional(w, "/cell", a.Cell)
		writeLinks(w, "/glued/", a.Glued)
	})
	return notes, err
}

// disposable lists the simplices, transports and cochains of a, and the arrays that they may share memory with.
func disposable(a *archive.Archive) huge.Disposable {
	spans := func(x *archive.Array) []huge.Span {
		if x == nil {
			return nil
		}
		return []huge.Span{huge.SpanOf(x.Real), huge.SpanOf(x.Complex)}
	}
	freed, kept := spans(a.Transport), append(spans(a.Frames), huge.SpanOf(a.Points))
	for _, rows := range a.Simplices {
		freed = append(freed, huge.SpanOf(rows))
	}
	for _, c := range a.Cochains {
		freed = append(freed, spans(&c.Array)...)
	}
	if m := a.Mesh; m != nil {
		kept = append(kept, huge.SpanOf(m.Points), huge.SpanOf(m.Nodes))
		for _, f := range slices.Concat(m.PointFields, m.CellFields, m.CornerFields, m.GlobalFields) {
			kept = append(kept, huge.SpanOf(f.Values))
		}
	}
	return huge.Disposable{Arrays: freed, Kept: kept}
}

// optional writes values unless they are nil.
func optional[T any](w *hdf5.Writer, at string, values []T, row ...int) {
	if values != nil {
		w.Dataset(at, values, row...)
	}
}

func writeArray(w *hdf5.Writer, at string, x *archive.Array) {
	switch {
	case x == nil:
	case x.Complex != nil:
		w.Dataset(at, x.Complex, x.Shape[1:]...)
	default:
		w.Dataset(at, x.Real, x.Shape[1:]...)
	}
}

func writeCochains(w *hdf5.Writer, cochains []archive.Cochain) (notes []string) {
	w.Group("/cochains")
	for i, link := range hdf5.Links(cochains, func(c archive.Cochain) string { return c.Name }) {
		c, at := cochains[i], "/cochains/"+link
		writeArray(w, at, &c.Array)
		w.Attribute(at, "degree", c.Degree)
		w.Attribute(at, "kind", c.Kind)
		if link != c.Name {
			w.Attribute(at, "name", c.Name)
			notes = append(notes, fmt.Sprintf(
				"HDF5 has no link named %q, so that cochain is at %s, with its name in an attribute", c.Name, at))
		}
	}
	return notes
}
