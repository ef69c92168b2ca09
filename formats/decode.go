package formats

import (
	"cmp"
	"context"
	"io"
	"os"

	"github.com/dvb/dvb/formats/internal/hdf"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
)

// Decode is [Open] for the content of one file, which it reads from r to the end. A stream
// has no folder, so content that names other files, as a .pvd does, is an error.
//
// The HDF5 library reads only files. Such content is copied to a temporary one, and all its steps are read at once.
func Decode(ctx context.Context, r io.Reader, opt Options) (*mesh.Series, error) {
	if err := opt.check(); err != nil {
		return nil, inFile(source.StreamName, err)
	}
	f, err := source.FromReader(ctx, r)
	if err != nil {
		return nil, inFile(source.StreamName, err)
	}
	if hdf.Detect(f) {
		return decodeHDF5(ctx, f, opt)
	}
	return open(ctx, f, source.StreamName, opt)
}

func decodeHDF5(ctx context.Context, stream *source.File, opt Options) (*mesh.Series, error) {
	temp, err := os.CreateTemp("", "dvb-*.h5")
	if err != nil {
		return nil, inFile(source.StreamName, err)
	}
	defer os.Remove(temp.Name()) //nolint:errcheck // There is no remedy.
	data, _ := stream.Bytes(ctx) // They are in memory.
	_, err = temp.Write(data)
	if err := cmp.Or(err, temp.Close()); err != nil {
		return nil, inFile(source.StreamName, err)
	}
	f, err := source.Open(ctx, temp.Name())
	if err != nil {
		return nil, inFile(source.StreamName, err)
	}
	series, err := open(ctx, f, source.StreamName, opt)
	if err != nil {
		return nil, err
	}
	steps := make([]*mesh.Mesh, series.Len())
	for i := range steps {
		if steps[i], err = series.Step(i); err != nil {
			return nil, err
		}
		steps[i].Sources = nil
	}
	return &mesh.Series{Times: series.Times, Analyses: series.Analyses, Step: func(i int) (*mesh.Mesh, error) {
		if i < 0 || i >= len(steps) {
			return series.Step(i) // It refuses.
		}
		return steps[i], nil
	}}, nil
}
