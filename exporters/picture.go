package exporters

import (
	"bufio"
	"context"
	"fmt"

	"github.com/dvb/dvb/exporters/internal/picture"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/stage"
)

func writePicture(ctx context.Context, set *stage.Set, path string, m *mesh.Mesh, opt Options) ([]string, error) {
	p, err := picture.New(ctx, m, opt.Color)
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
