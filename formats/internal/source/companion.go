package source

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"strings"

	"github.com/dvb/dvb/formats/mesh"
)

// Companion lends read the content of a file that belongs with f by its name alone: f's own without its
// extension, and then the earliest of the endings that exists, gzipped or not. A stream has no companion.
//
// The mesh m is whole without it, and a file of that name may be stale. So a fault in it is a note on m.
func (f *File) Companion(ctx context.Context, m *mesh.Mesh, endings []string, read func(data []byte) error) error {
	if len(allowedFolders(f.Path)) == 0 {
		return nil
	}
	stem := strings.TrimSuffix(filepath.Base(f.Path), ".gz")
	stem = strings.TrimSuffix(stem, filepath.Ext(stem))
	for _, ending := range endings {
		for _, name := range []string{stem + ending, stem + ending + ".gz"} {
			beside, err := f.Include(ctx, name)
			if errors.Is(err, fs.ErrNotExist) {
				continue
			}
			if err == nil {
				err = beside.View(ctx, read)
			}
			if err != nil {
				m.Notes = append(m.Notes, fmt.Sprintf("%s, which lies beside the mesh, is left out: %v", name, err))
			}
			return ctx.Err()
		}
	}
	return nil
}
