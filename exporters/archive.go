package exporters

import (
	"context"
	"fmt"

	archivewriter "github.com/dvb/dvb/exporters/internal/archive"
	"github.com/dvb/dvb/formats/archive"
	"github.com/dvb/dvb/internal/stage"
)

// WriteArchive writes a to path, so that [archive.Read] gives it back. It refuses to replace any
// of inputs, or of the Sources of a's mesh. The notes name each cochain whose dataset has another name.
func WriteArchive(ctx context.Context, path string, a *archive.Archive, inputs ...string) (notes []string, err error) {
	if err := a.Validate(); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	err = stage.Run(ctx, func(s *stage.Set) (err error) {
		s.Protect(inputs...)
		if a.Mesh != nil {
			s.Protect(a.Mesh.Sources...)
		}
		notes, err = archivewriter.Write(ctx, s, path, a)
		return err
	})
	return notes, err
}
