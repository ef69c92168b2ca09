package exodus

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"sync"

	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/exo"
	"github.com/dvb/dvb/internal/limits"
)

// Open reads the mesh and the times. Each step reads its own variables. A file holds one mesh, so a solver that
// changes it goes on in NAME-s002 and so on; their steps follow those of the file NAME.
func Open(ctx context.Context, f *source.File) (*mesh.Series, error) {
	current, err := openOne(ctx, f)
	if err != nil || f.InMemory {
		return current, err
	}
	// The steps of file k begin at starts[k].
	files, starts, times := []*source.File{f}, []int{0}, current.Times
	for {
		next, err := continuation(ctx, f, len(files)+1)
		if err != nil {
			return nil, err
		} else if next == nil {
			break
		}
		s, err := openOne(ctx, next)
		if err != nil {
			return nil, fmt.Errorf("%s, in which it goes on: %w", next.Path, err)
		}
		files, starts, times = append(files, next), append(starts, len(times)), append(times, s.Times...)
		if err := limits.AtMost("time steps", len(times), limits.MaxSteps); err != nil {
			return nil, err
		}
	}
	if len(files) == 1 || len(times) == 0 {
		return current, nil
	}
	note := fmt.Sprintf("the series goes on with other meshes, as far as %s", filepath.Base(files[len(files)-1].Path))
	// Only the mesh of one file is held at a time.
	held, lock := 0, new(sync.Mutex)
	return &mesh.Series{Times: times, Step: func(i int) (*mesh.Mesh, error) {
		lock.Lock()
		defer lock.Unlock()
		k, _ := slices.BinarySearch(starts, i+1)
		if k--; k != held {
			s, err := openOne(ctx, files[k])
			if err != nil {
				return nil, fmt.Errorf("%s: %w", files[k].Path, err)
			}
			current, held = s, k
		}
		m, err := current.Step(i - starts[k])
		if err != nil {
			return nil, err
		}
		m.Notes = append(m.Notes, note)
		return m, nil
	}}, nil
}

// continuation opens file number k of the series that begins with f, or returns nil if there is none.
func continuation(ctx context.Context, f *source.File, k int) (*source.File, error) {
	for _, name := range exo.Continuations(filepath.Base(f.Path), k) {
		if next, err := f.Include(ctx, name); !errors.Is(err, fs.ErrNotExist) {
			return next, err
		}
	}
	return nil, nil
}
