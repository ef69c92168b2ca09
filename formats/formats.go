// Package formats reads mesh files. It tells their format by content, so the
// extension does not matter, and reads through gzip.
//
// An error begins with the file's path. It matches [ErrMalformed] if the file breaks its
// format's rules, [errors.ErrUnsupported] if it may be sound but cannot be read
// here, and otherwise the error of the file system or the context.
package formats

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/internal/weld"
	"github.com/dvb/dvb/formats/mesh"
)

// Options settle what a file leaves open. The zero value suits most files.
type Options struct {
	// Mesh names the mesh to read from a file that holds several.
	Mesh string
	// Weld joins points that lie within this distance. At 0 only the equal vertices of an STL file join.
	Weld float64
	// Points and Cells are the paths of the two datasets that make a mesh in a bare HDF5 file.
	Points, Cells string
}

// Read returns the mesh in the file at path, at its earliest time step.
func Read(path string) (*mesh.Mesh, error) {
	series, err := Open(context.Background(), path, Options{})
	if err != nil {
		return nil, err
	}
	return series.Step(0)
}

// Open returns the time steps of the file at path. Each step has passed [mesh.Mesh.Validate].
func Open(ctx context.Context, path string, opt Options) (*mesh.Series, error) {
	included, series, err := open(ctx, path, opt)
	if err != nil {
		return nil, inFile(path, err)
	}
	return &mesh.Series{Times: series.Times, Step: func(i int) (*mesh.Mesh, error) {
		if i < 0 || i >= series.Len() {
			return nil, fmt.Errorf("%s: there is no step %d; the steps run from 0 to %d", path, i, series.Len()-1)
		}
		m, err := series.Step(i)
		if err == nil {
			err = m.Validate()
		}
		if err == nil && opt.Weld > 0 {
			m, err = weld.Within(ctx, m, opt.Weld)
		}
		if err != nil {
			return nil, inFile(path, err)
		}
		step := *m
		step.Sources = slices.Concat(step.Sources, included)
		if !slices.Contains(step.Sources, path) {
			step.Sources = slices.Concat([]string{path}, step.Sources)
		}
		return &step, nil
	}}, nil
}

// open returns the files that the one at path includes, and its steps.
func open(ctx context.Context, path string, opt Options) ([]string, *mesh.Series, error) {
	if opt.Weld < 0 || math.IsNaN(opt.Weld) || math.IsInf(opt.Weld, 0) {
		return nil, nil, source.Unsupportedf("the welding distance is %v; it must be finite and not negative", opt.Weld)
	}
	f, err := source.Open(ctx, path)
	if err != nil {
		return nil, nil, err
	}
	for _, r := range readers {
		if r.detect(f) {
			series, err := r.open(ctx, f, opt)
			return f.Included(), series, err
		}
	}
	return nil, nil, unknownFormat(f)
}
