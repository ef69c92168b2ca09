package formats

import (
	"context"

	"github.com/dvb/dvb/formats/internal/gmsh"
	"github.com/dvb/dvb/formats/internal/hdf"
	"github.com/dvb/dvb/formats/internal/obj"
	"github.com/dvb/dvb/formats/internal/off"
	"github.com/dvb/dvb/formats/internal/ply"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/internal/stl"
	"github.com/dvb/dvb/formats/internal/vtk"
	"github.com/dvb/dvb/formats/internal/xdmf"
	"github.com/dvb/dvb/formats/mesh"
)

// A reader knows one format. Its errors leave out the file's path.
type reader struct {
	name   string
	detect func(*source.File) bool
	open   opener
}

type opener func(context.Context, *source.File, Options) (*mesh.Series, error)

// readers are tried in order, so formats with a sure signature come before those without.
var readers = []reader{
	{"HDF5 (VTKHDF, MED, DOLFIN or an archive)", hdf.Detect, func(ctx context.Context, f *source.File, opt Options) (*mesh.Series, error) {
		return hdf.Open(ctx, f, hdf.Options{Mesh: opt.Mesh, Points: opt.Points, Cells: opt.Cells})
	}},
	{"XDMF", xdmf.Detect, func(ctx context.Context, f *source.File, opt Options) (*mesh.Series, error) {
		return xdmf.Open(ctx, f, opt.Mesh)
	}},
	{"VTK", vtk.Detect, func(ctx context.Context, f *source.File, _ Options) (*mesh.Series, error) { return vtk.Open(ctx, f) }},
	{"Gmsh msh", byText(gmsh.Detect), series(gmsh.Read)},
	{"PLY", byText(ply.Detect), still(ply.Read)},
	{"OFF", byText(off.Detect), still(off.Read)},
	{"STL", stl.Detect, still(stl.Read)},
	{"OBJ", byText(obj.Detect), still(obj.Read)},
}

func byText(detect func(head []byte) bool) func(*source.File) bool {
	return func(f *source.File) bool { return detect(f.Text) }
}

// series suits a reader that keeps no reference to the bytes it is given.
func series(read func(context.Context, []byte) (*mesh.Series, error)) opener {
	return func(ctx context.Context, f *source.File, _ Options) (s *mesh.Series, err error) {
		err = f.View(ctx, func(data []byte) (err error) {
			s, err = read(ctx, data)
			return err
		})
		return s, err
	}
}

// still is series for a format without time.
func still(read func(context.Context, []byte) (*mesh.Mesh, error)) opener {
	return series(func(ctx context.Context, data []byte) (*mesh.Series, error) {
		m, err := read(ctx, data)
		return mesh.Still(m), err
	})
}
