package exporters

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	archivewriter "github.com/dvb/dvb/exporters/internal/archive"
	"github.com/dvb/dvb/formats/archive"
	"github.com/dvb/dvb/internal/codec/stage"
)

// WriteArchive writes a to path, so that [archive.Read] gives it back. It refuses to replace any
// of inputs, or of the Sources of a's mesh. The notes name each cochain whose dataset has another name.
func WriteArchive(ctx context.Context, path string, a *archive.Archive, inputs ...string) (notes []string, err error) {
	return writeArchive(ctx, path, a, false, inputs)
}

// ConsumeArchive is [WriteArchive] for a caller who is done with a. It gives the memory of the simplices, transports
// and cochains back to the system as they reach the file, which lowers the peak. Their values are lost, even if
// it fails, so the triangulation, bundle and cochains that a was gathered from must not be used afterwards.
func ConsumeArchive(ctx context.Context, path string, a *archive.Archive, inputs ...string) ([]string, error) {
	return writeArchive(ctx, path, a, true, inputs)
}

func writeArchive(
	ctx context.Context, path string, a *archive.Archive, consume bool, inputs []string,
) (notes []string, err error) {
	if a == nil {
		return nil, fmt.Errorf("%s: there is no archive; a bundle and cochains must live on their triangulation", path)
	}
	if err := a.Validate(); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	err = stage.Run(ctx, func(s *stage.Set) (err error) {
		s.Protect(inputs...)
		if a.Mesh != nil {
			s.Protect(a.Mesh.Sources...)
		}
		notes, err = archivewriter.Write(ctx, s, path, a, consume)
		return err
	})
	return notes, err
}

// Archive gathers a triangulation, a bundle on it and its cochains for [WriteArchive],
// without copying them. The bundle may be nil. A periodic triangulation is stored unglued, with the links
// that glue it. The result is nil, which WriteArchive refuses, if the arguments do not belong together.
func Archive[T bundle.Number](t *discretize.Triangulation, e *bundle.Bundle[T], cochains ...Named[T]) *archive.Archive {
	e, _, err := discretize.Unglue(t, e)
	if err != nil {
		return nil
	}
	cochains, err = unglued(t, cochains)
	if err != nil || slices.ContainsFunc(cochains, func(c Named[T]) bool { return c.Cochain == nil }) {
		return nil
	}
	links := t.Glued()
	t = t.Cover()
	x := t.Complex
	a := &archive.Archive{
		Vertices: x.Len(0), Points: t.Points, Simplices: make([][]int32, x.Dim()+1),
		Orientation: t.Orientation, Mesh: t.Mesh, Node: t.Node, Cell: t.Cell, Glued: links,
	}
	for k := 1; k <= x.Dim(); k++ {
		a.Simplices[k] = x.Simplices(k)
	}
	if e != nil {
		a.Transport = array(e.Transports(), x.Len(1), e.Rank(), e.Rank())
		if ambient, frames := e.Frames(); frames != nil {
			a.Frames = array(frames, x.Len(0), ambient, e.Rank())
		}
	}
	for _, named := range cochains {
		c := named.Cochain
		shape := []int{x.Len(c.Degree())}
		for range c.Kind() {
			shape = append(shape, c.Bundle().Rank())
		}
		a.Cochains = append(a.Cochains, archive.Cochain{
			Name: named.Name, Degree: c.Degree(), Kind: c.Kind().String(), Array: *array(c.Values(), shape...),
		})
	}
	slices.SortStableFunc(a.Cochains, func(c, d archive.Cochain) int { return strings.Compare(c.Name, d.Name) })
	return a
}

func array[T bundle.Number](values []T, shape ...int) *archive.Array {
	a := &archive.Array{Shape: shape}
	a.Real, _ = any(values).([]float64)
	a.Complex, _ = any(values).([]complex128)
	return a
}
