// Package hdf tells apart the formats that are kept in HDF5 files, and reads each.
package hdf

import (
	"bytes"
	"context"

	"github.com/dvb/dvb/formats/internal/archived"
	"github.com/dvb/dvb/formats/internal/med"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/internal/vtkhdf"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/hdf5"
)

// Options choose among the meshes of a file, or name the two datasets that make one.
type Options struct{ Mesh, Points, Cells string }

// Detect reports whether f is an HDF5 file.
func Detect(f *source.File) bool {
	return bytes.HasPrefix(f.Head, []byte(hdf5.Signature)) || !f.InMemory && hdf5.Is(f.Path)
}

// Open reads a VTKHDF file, a MED file, an archive, or a mesh in bare datasets.
func Open(ctx context.Context, f *source.File, opt Options) (*mesh.Series, error) {
	if f.InMemory {
		return nil, source.Unsupportedf("an HDF5 file cannot be read through gzip or a pipe; save it as a plain file")
	}
	return hdf5.View(f.Path, func(root hdf5.Node) (*mesh.Series, error) {
		switch {
		case opt.Mesh != "" && (opt.Points != "" || archived.Is(root) || vtkhdf.Is(root)):
			return nil, source.NoSuchMesh(opt.Mesh)
		case opt.Points != "" || opt.Cells != "":
			return still(readNamed(root, opt))
		case archived.Is(root):
			return still(readArchive(f.Path, root))
		case vtkhdf.Is(root):
			times, err := vtkhdf.Times(root)
			step := func(ctx context.Context, root hdf5.Node, i int) (*mesh.Mesh, error) {
				return vtkhdf.Step(ctx, root, i, f.Unwanted)
			}
			return series(ctx, f.Path, times, step), err
		case med.Is(root):
			contents, err := med.Scan(root, opt.Mesh)
			if err != nil {
				return nil, err
			}
			contents.Unwanted = f.Unwanted
			return series(ctx, f.Path, contents.Times(), contents.Step), nil
		}
		return still(readDolfin(root, opt.Mesh))
	})
}

func still(m *mesh.Mesh, err error) (*mesh.Series, error) { return mesh.Still(m), err }

type stepReader func(ctx context.Context, root hdf5.Node, step int) (*mesh.Mesh, error)

// series holds no open file.
func series(ctx context.Context, path string, times []float64, step stepReader) *mesh.Series {
	session := func(use func(source.StepReader)) error {
		f, err := hdf5.Open(path)
		if err != nil {
			return err
		}
		defer f.Close()
		use(func(i int) (*mesh.Mesh, error) { return step(ctx, f.Node, i) })
		return nil
	}
	return &mesh.Series{Times: times, Step: source.ReadAhead(len(times), session)}
}
