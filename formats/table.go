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
	name string
	// extensions are the usual ones, with spaces between. They serve help and completion, never detection.
	extensions string
	detect     func(*source.File) bool
	open       opener
}

// readers is the table of formats. The rows are tried in order, so formats with a sure signature come first.
// A format that is also written has a row of the same name in the table of package exporters.
var readers = []reader{
	{"VTKHDF", ".vtkhdf .hdf", hdf.Detect, openHDF5},
	{"MED", ".med .rmed", hdf.Detect, openHDF5},
	{"archive", ".h5", hdf.Detect, openHDF5},
	{"bare HDF5", ".h5 .hdf5", hdf.Detect, openHDF5},
	{"XDMF", ".xdmf .xmf", xdmf.Detect, openXDMF},
	{"VTK", ".vtu .vtp .vtk .pvtu .pvtp .vtm .pvd", vtk.Detect, byFile(vtk.Open)},
	{"Gmsh", ".msh", byText(gmsh.Detect), series(gmsh.Read)},
	{"PLY", ".ply", byText(ply.Detect), still(ply.Read)},
	{"OFF", ".off", byText(off.Detect), still(off.Read)},
	{"STL", ".stl", stl.Detect, still(stl.Read)},
	{"OBJ", ".obj", byText(obj.Detect), still(obj.Read)},
}

func openHDF5(ctx context.Context, f *source.File, opt Options) (*mesh.Series, error) {
	return hdf.Open(ctx, f, hdf.Options{Mesh: opt.Mesh, Points: opt.Points, Cells: opt.Cells})
}

func openXDMF(ctx context.Context, f *source.File, opt Options) (*mesh.Series, error) {
	return xdmf.Open(ctx, f, opt.Mesh)
}
