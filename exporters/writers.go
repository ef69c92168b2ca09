package exporters

import (
	"bufio"
	"context"

	"github.com/dvb/dvb/exporters/internal/cgns"
	"github.com/dvb/dvb/exporters/internal/csv"
	"github.com/dvb/dvb/exporters/internal/exodus"
	"github.com/dvb/dvb/exporters/internal/gmsh"
	"github.com/dvb/dvb/exporters/internal/inp"
	"github.com/dvb/dvb/exporters/internal/stl"
	"github.com/dvb/dvb/exporters/internal/vtk"
	"github.com/dvb/dvb/exporters/internal/vtkhdf"
	"github.com/dvb/dvb/exporters/internal/xdmf"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/npz"
	"github.com/dvb/dvb/internal/codec/stage"
	"github.com/dvb/dvb/internal/codec/vtkcell"
	"github.com/dvb/dvb/internal/codec/vtu"
)

// A writer adds the files of one format to a set, and returns its notes. It has
// series if the format keeps time steps, and otherwise mesh. Its meshes are valid.
type writer struct {
	// name is the format's, as in the table of package formats. extensions has spaces between.
	name, extensions string
	// sideFiles tells that the output is always more than one file.
	sideFiles bool
	// lower serves pruning. It is nil for a format that takes no nodes from cells, or writes only the points in use.
	lower lowering

	mesh   func(ctx context.Context, set *stage.Set, path string, m *mesh.Mesh, opt Options) ([]string, error)
	series func(ctx context.Context, set *stage.Set, path string, s *mesh.Series, opt Options) ([]string, error)
}

// table has a row for each kind of output.
var table = []writer{
	{name: "VTK", extensions: ".vtu", mesh: writeVTU, lower: vtkcell.Pruned},
	{name: "VTK", extensions: ".vtk", mesh: writeVTK, lower: vtkcell.Pruned},
	{name: "VTK", extensions: ".vtm", mesh: writeVTM, lower: vtkcell.Pruned, sideFiles: true},
	{name: "VTK", extensions: ".pvd", series: writePVD, lower: vtkcell.Pruned, sideFiles: true},
	{name: "VTKHDF", extensions: ".vtkhdf .hdf", mesh: writeVTKHDF, lower: vtkcell.Pruned},
	{name: "XDMF", extensions: ".xdmf .xmf", series: writeXDMF, lower: xdmf.Pruned, sideFiles: true},
	{name: "Gmsh", extensions: ".msh", mesh: writeMsh, lower: only("msh", gmsh.Holds)},
	{name: "Gmsh view", extensions: ".pos", mesh: writeViews},
	{
		name: "Exodus II", extensions: ".e .exo .g .gen .ex2 .exii",
		series: writeExodus, lower: only("Exodus", exodus.Holds),
	},
	{name: "Abaqus input", extensions: ".inp", mesh: writeInp},
	{name: "STL", extensions: ".stl", mesh: writeSTL},
	{name: "OBJ", extensions: ".obj", mesh: writeOBJ, lower: lowerForOBJ},
	{name: "PLY", extensions: ".ply", mesh: writePLY, lower: lowerForPLY},
	{name: "MED", extensions: ".med", series: writeMED, lower: lowerForMED},
	{name: "Medit", extensions: ".mesh .meshb", mesh: writeMedit, lower: lowerForMedit},
	{name: "Nastran", extensions: ".bdf .nas", mesh: writeNastran, lower: lowerForNastran},
	{name: "SU2", extensions: ".su2", mesh: writeSU2},
	{name: "CGNS", extensions: ".cgns", mesh: writeCGNS, lower: only("CGNS", cgns.Holds)},
	{name: "table", extensions: ".csv", series: writeCSV},
	{name: "NumPy arrays", extensions: ".npz", mesh: writeArrays},
	{name: "picture", extensions: ".png .svg", mesh: writePicture},
	{name: "picture", extensions: ".gif", series: writeAnimation},
}

func (opt Options) vtk() vtu.Options {
	return vtu.Options{ASCII: opt.Encoding == ASCII, NewWedges: opt.NewWedges}
}

func writeVTU(ctx context.Context, set *stage.Set, path string, m *mesh.Mesh, opt Options) ([]string, error) {
	return vtu.Write(ctx, set, path, m, opt.vtk())
}

func writeVTK(_ context.Context, set *stage.Set, path string, m *mesh.Mesh, opt Options) ([]string, error) {
	return vtk.WriteLegacy(set, path, m, opt.vtk())
}

func writeVTM(ctx context.Context, set *stage.Set, path string, m *mesh.Mesh, opt Options) ([]string, error) {
	return vtk.WriteBlocks(ctx, set, path, vtk.ByDimension(m), opt.vtk())
}

func writePVD(ctx context.Context, set *stage.Set, path string, s *mesh.Series, opt Options) ([]string, error) {
	return vtk.WriteSeries(ctx, set, path, s, opt.vtk())
}

func writeMsh(_ context.Context, set *stage.Set, path string, m *mesh.Mesh, opt Options) ([]string, error) {
	return gmsh.Write(set, path, m, gmsh.Options{Version: opt.MshVersion, Binary: opt.Encoding == Binary})
}

func writeViews(_ context.Context, set *stage.Set, path string, m *mesh.Mesh, _ Options) ([]string, error) {
	return gmsh.WriteViews(set, path, m)
}

func writeSTL(ctx context.Context, set *stage.Set, path string, m *mesh.Mesh, opt Options) ([]string, error) {
	return stl.Write(ctx, set, path, m, opt.Encoding == ASCII)
}

func writeVTKHDF(ctx context.Context, set *stage.Set, path string, m *mesh.Mesh, opt Options) ([]string, error) {
	return vtkhdf.Write(ctx, set, path, m, vtkcell.Order{NewWedges: opt.NewWedges})
}

func writeXDMF(ctx context.Context, set *stage.Set, path string, s *mesh.Series, opt Options) ([]string, error) {
	return xdmf.Write(ctx, set, path, s, vtkcell.Order{NewWedges: opt.NewWedges})
}

func writeExodus(ctx context.Context, set *stage.Set, path string, s *mesh.Series, _ Options) ([]string, error) {
	return exodus.Write(ctx, set, path, s)
}

func writeInp(ctx context.Context, set *stage.Set, path string, m *mesh.Mesh, opt Options) ([]string, error) {
	return inp.Write(ctx, set, path, m, inp.Options{ElementType: opt.ElementType, Solver: opt.Solver, Prune: opt.Prune})
}

func writeCSV(ctx context.Context, set *stage.Set, path string, s *mesh.Series, _ Options) ([]string, error) {
	return csv.Write(ctx, set, path, s)
}

func writeArrays(_ context.Context, set *stage.Set, path string, m *mesh.Mesh, _ Options) (notes []string, err error) {
	err = set.Write(path, func(w *bufio.Writer) (err error) {
		notes, err = npz.Write(w, m)
		return err
	})
	return notes, err
}
