package formats

import (
	"context"

	"github.com/dvb/dvb/formats/internal/adios2"
	"github.com/dvb/dvb/formats/internal/cgns"
	"github.com/dvb/dvb/formats/internal/dolfin"
	"github.com/dvb/dvb/formats/internal/ensight"
	"github.com/dvb/dvb/formats/internal/exodus"
	"github.com/dvb/dvb/formats/internal/fluent"
	"github.com/dvb/dvb/formats/internal/frd"
	"github.com/dvb/dvb/formats/internal/gmsh"
	"github.com/dvb/dvb/formats/internal/hdf"
	"github.com/dvb/dvb/formats/internal/inp"
	"github.com/dvb/dvb/formats/internal/medit"
	"github.com/dvb/dvb/formats/internal/nastran"
	"github.com/dvb/dvb/formats/internal/obj"
	"github.com/dvb/dvb/formats/internal/off"
	"github.com/dvb/dvb/formats/internal/openfoam"
	"github.com/dvb/dvb/formats/internal/ply"
	"github.com/dvb/dvb/formats/internal/pos"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/internal/stl"
	"github.com/dvb/dvb/formats/internal/su2"
	"github.com/dvb/dvb/formats/internal/unv"
	"github.com/dvb/dvb/formats/internal/vtk"
	"github.com/dvb/dvb/formats/internal/xdmf"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/npz"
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
	{"Exodus II", ".e .exo .g .gen .ex2 .exii", exodus.Detect, byFile(exodus.Open)},
	{"CGNS", ".cgns", cgns.Detect, openCGNS},
	{"VTKHDF", ".vtkhdf .hdf", hdf.Detect, openHDF5},
	{"MED", ".med .rmed", hdf.Detect, openHDF5},
	{"archive", ".h5", hdf.Detect, openHDF5},
	{"bare HDF5", ".h5 .hdf5", hdf.Detect, openHDF5},
	{"NumPy arrays", ".npz", isArrays, still(readArrays)},
	{"XDMF", ".xdmf .xmf", xdmf.Detect, openXDMF},
	{"VTK", vtkExtensions, vtk.Detect, byFile(vtk.Open)},
	{"Gmsh", ".msh", byText(gmsh.Detect), series(gmsh.Read)},
	{"Medit", ".mesh .meshb", medit.Detect, byFile(medit.Open)},
	{"DOLFIN XML", ".xml", byText(dolfin.Detect), byFile(dolfin.Open)},
	{"I-DEAS", ".unv", byText(unv.Detect), series(unv.ReadSeries)},
	{"ADIOS2", ".bp", adios2.Detect, byFile(adios2.Open)},
	{"OpenFOAM", ".foam", openfoam.Detect, openOpenFOAM},
	{"EnSight Gold", ".case .encas", byText(ensight.Detect), byFile(ensight.Open)},
	{"Fluent", ".msh .cas", byText(fluent.Detect), still(fluent.Read)},
	{"Gmsh view", ".pos", byText(pos.Detect), series(pos.Read)},
	{"PLY", ".ply", byText(ply.Detect), still(ply.Read)},
	{"OFF", ".off", byText(off.Detect), still(off.Read)},
	{"CalculiX results", ".frd", byText(frd.Detect), byFile(frd.Open)},
	{"Abaqus input", ".inp", byText(inp.Detect), byFile(inp.Open)},
	{"STL", ".stl", stl.Detect, still(stl.Read)},
	{"OBJ", ".obj", byText(obj.Detect), still(obj.Read)},
	{"SU2", ".su2", byText(su2.Detect), still(su2.Read)},
	{"Nastran", ".bdf .nas .dat .fem", nastran.Detect, byFile(nastran.Open)},
}

// folderFormats names the rows whose input may be a folder.
var folderFormats = []string{"ADIOS2", "OpenFOAM"}

const vtkExtensions = ".vtu .vtk .vtp .vti .vts .vtr .pvtu .pvtp .pvti .pvts .pvtr .vtm .vtpd .vtpc .pvd .series"

func openHDF5(ctx context.Context, f *source.File, opt Options) (*mesh.Series, error) {
	return hdf.Open(ctx, f, hdf.Options{Mesh: opt.Mesh, Points: opt.Points, Cells: opt.Cells})
}

func openCGNS(ctx context.Context, f *source.File, opt Options) (*mesh.Series, error) {
	if opt.Points != "" && hdf.Detect(f) { // Any HDF5 file can be read by its datasets.
		return openHDF5(ctx, f, opt)
	}
	return cgns.Open(ctx, f, opt.Mesh)
}

func openOpenFOAM(ctx context.Context, f *source.File, opt Options) (*mesh.Series, error) {
	return openfoam.Open(ctx, f, opt.Mesh)
}

func isArrays(f *source.File) bool { return npz.Detect(f.Head) }

func readArrays(_ context.Context, data []byte) (*mesh.Mesh, error) { return npz.Read(data) }

func openXDMF(ctx context.Context, f *source.File, opt Options) (*mesh.Series, error) {
	return xdmf.Open(ctx, f, opt.Mesh)
}
