// Package archive writes dvb's HDF5 archive.
package archive

import (
	"context"
	"fmt"
	"strconv"

	"github.com/dvb/dvb/formats/archive"
	"github.com/dvb/dvb/internal/codec/hdf5"
	"github.com/dvb/dvb/internal/codec/stage"
)

// Write adds the archive to s. It must be valid.
func Write(ctx context.Context, s *stage.Set, path string, a *archive.Archive) (notes []string, err error) {
	err = hdf5.Stage(ctx, s, path, func(w *hdf5.Writer) {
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
