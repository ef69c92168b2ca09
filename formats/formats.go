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
	"slices"

	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/fields"
	"github.com/dvb/dvb/internal/huge"
)

// Read returns the mesh in the file at path, at its earliest time step.
func Read(path string) (*mesh.Mesh, error) {
	series, err := Open(context.Background(), path, Options{})
	if err != nil {
		return nil, err
	}
	return series.Step(0)
}

// Open returns the time steps of the file at path, or of a folder such as an OpenFOAM case.
// Each step has passed [mesh.Mesh.Validate].
func Open(ctx context.Context, path string, opt Options) (*mesh.Series, error) {
	if err := opt.check(); err != nil {
		return nil, inFile(path, err)
	}
	f, err := source.OpenInput(ctx, path)
	if err != nil {
		return nil, inFile(path, err)
	}
	return open(ctx, f, path, opt)
}

// open reads f, which errors call by the given name.
func open(ctx context.Context, f *source.File, name string, opt Options) (*mesh.Series, error) {
	r, err := readerOf(f, opt)
	if err != nil {
		return nil, inFile(name, err)
	}
	f.Unwanted = opt.unwanted()
	series, err := r.open(ctx, f, opt)
	if err != nil {
		return nil, inFile(name, err)
	}
	return checked(ctx, series, f, name, opt), nil
}

// checked returns a series that was read from f, with each step valid and as the options want it.
func checked(ctx context.Context, series *mesh.Series, f *source.File, name string, opt Options) *mesh.Series {
	path, included := f.Path, f.Included()
	var collector huge.Collector
	return &mesh.Series{Times: series.Times, Analyses: series.Analyses, Step: func(i int) (*mesh.Mesh, error) {
		if i < 0 || i >= series.Len() {
			return nil, fmt.Errorf("%s: there is no step %d; the steps run from 0 to %d", name, i, series.Len()-1)
		}
		collector.BetweenSteps()
		m, err := series.Step(i)
		if err == nil {
			err = m.Validate()
		}
		if err == nil {
			own := *m
			fields.Interpret(&own)
			m, err = opt.apply(ctx, &own)
		}
		if err != nil {
			return nil, inFile(name, err)
		}
		step := *m
		step.Sources = append(slices.Clip(step.Sources), included...)
		if path != "" && !slices.Contains(step.Sources, path) {
			step.Sources = slices.Concat([]string{path}, step.Sources)
		}
		return &step, nil
	}}
}

// readerOf returns the row of the table that f's content belongs to.
func readerOf(f *source.File, opt Options) (reader, error) {
	if f.IsFolder {
		return readerOfFolder(f)
	}
	// A format that is not read may pass for one that is. But any HDF5 file can be read by its datasets.
	if err := refusalByContent(f); err != nil && opt.Points == "" {
		return reader{}, err
	}
	for _, r := range readers {
		if r.detect(f) {
			return r, nil
		}
	}
	return reader{}, unknownFormat(f)
}

// readerOfFolder is [readerOf] for a folder, which has no content but what lies in it.
func readerOfFolder(f *source.File) (reader, error) {
	for _, r := range readers {
		if slices.Contains(folderFormats, r.name) && r.detect(f) {
			return r, nil
		}
	}
	return reader{}, source.NotAFile(f.Path)
}
