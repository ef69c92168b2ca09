package exporters

import (
	"bufio"
	"context"
	"fmt"

	"github.com/dvb/dvb/exporters/internal/picture"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/stage"
)

func (opt Options) picture() picture.Options {
	return picture.Options{Color: opt.Color, View: opt.View, Range: opt.Range, Uncut: opt.Uncut, Outline: opt.Outline}
}

func writePicture(ctx context.Context, set *stage.Set, path string, m *mesh.Mesh, opt Options) ([]string, error) {
	p, err := picture.New(ctx, m, opt.picture())
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return p.Notes, set.Write(path, func(w *bufio.Writer) error {
		if extension(path) == ".svg" {
			return p.WriteSVG(w)
		}
		return p.WritePNG(w)
	})
}

func writeAnimation(
	ctx context.Context, set *stage.Set, path string, s *mesh.Series, opt Options,
) (notes []string, err error) {
	err = set.Write(path, func(w *bufio.Writer) (err error) {
		notes, err = picture.WriteGIF(ctx, w, s, opt.picture())
		return err
	})
	return notes, err
}
