package pipeline

import (
	"context"
	"fmt"
	"math"
	"path/filepath"
	"strings"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/edit"
)

// merge adds the meshes of other files, each with a group that is named after its file.
func merge(ctx context.Context, f *Frame) (*mesh.Mesh, error) {
	paths := f.Case.Steps().Merge
	if len(paths) == 0 {
		return f.Mesh, nil
	}
	meshes, names := []*mesh.Mesh{f.Mesh}, []string{stemOf(f.Path)}
	for _, path := range paths {
		m, err := f.beside(ctx, path)
		if err != nil {
			return nil, err
		}
		meshes, names = append(meshes, m), append(names, stemOf(path))
	}
	m, err := edit.Merge(meshes, names)
	return m, f.Locate(within("Options.Merge", err))
}

// stemOf returns the name of a file, without its folder and its extension.
func stemOf(path string) string {
	name := strings.TrimSuffix(filepath.Base(path), ".gz")
	return strings.TrimSuffix(name, filepath.Ext(name))
}

type (
	mergedKey     struct{ path string }
	mergedStepKey struct {
		path string
		step int
	}
)

// beside returns the mesh of another file at the time of the frame. One with a single step serves at every time.
func (f *Frame) beside(ctx context.Context, path string) (*mesh.Mesh, error) {
	in, err := Keep(f, nil, mergedKey{path}, func() (*Input, error) {
		return Open(ctx, Source{Path: path}, Options{EveryStep: true, Filter: f.Filter})
	})
	if err != nil {
		return nil, err
	}
	step := 0
	if times := in.Series.Times; len(times) > 1 {
		if f.Time == nil || !f.inSeries && stepAt(times, *f.Time) < 0 {
			return nil, fmt.Errorf("%s has more time steps than %s; make it the input, and merge the other",
				path, f.Path)
		}
		// Modes may share a frequency, so the step of the same number comes first.
		if step = f.Index; step >= len(times) || times[step] != *f.Time {
			step = stepAt(times, *f.Time)
		}
		if step < 0 {
			return nil, fmt.Errorf("%s has no step at the time %g, to merge with that of %s", path, *f.Time, f.Path)
		}
	}
	m, err := Keep(f, nil, mergedStepKey{path, step}, func() (*mesh.Mesh, error) { return in.Series.Step(step) })
	if err == nil && m == nil {
		err = fmt.Errorf("%s holds only a complex, and no mesh to merge", path)
	}
	return m, err
}

// stepAt returns the step whose time is nearest to a given one, if they agree to six digits, and otherwise −1.
func stepAt(times []float64, time float64) int {
	best, least := -1, 1e-6*math.Abs(time)
	for i, t := range times {
		if miss := math.Abs(t - time); miss <= least {
			best, least = i, miss
		}
	}
	return best
}
