package exporters

import (
	"context"

	"github.com/dvb/dvb/exporters/internal/cgns"
	"github.com/dvb/dvb/exporters/internal/med"
	"github.com/dvb/dvb/exporters/internal/medit"
	"github.com/dvb/dvb/exporters/internal/nastran"
	"github.com/dvb/dvb/exporters/internal/obj"
	"github.com/dvb/dvb/exporters/internal/ply"
	"github.com/dvb/dvb/exporters/internal/su2"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/stage"
)

var (
	lowerForNastran = only("Nastran", nastran.Holds)
	lowerForMedit   = only("Medit", medit.Holds)
	lowerForMED     = only("MED", med.Holds)
	lowerForOBJ     = only("OBJ", isFlatOrSolid)
	lowerForPLY     = only("PLY", isFlatOrSolid)
)

// isFlatOrSolid leaves solids to the writer of a surface, which keeps only the points of their boundary.
func isFlatOrSolid(t mesh.CellType) bool { return t == t.Linear() || t.Dimension() == 3 }

func writeNastran(ctx context.Context, set *stage.Set, path string, m *mesh.Mesh, _ Options) ([]string, error) {
	return nastran.Write(ctx, set, path, m)
}

// writeMedit goes by the extension alone, as the programs that read these files do.
func writeMedit(ctx context.Context, set *stage.Set, path string, m *mesh.Mesh, _ Options) ([]string, error) {
	return medit.Write(ctx, set, path, m, extension(path) == ".meshb")
}

func writeSU2(ctx context.Context, set *stage.Set, path string, m *mesh.Mesh, _ Options) ([]string, error) {
	return su2.Write(ctx, set, path, m)
}

func writeCGNS(ctx context.Context, set *stage.Set, path string, m *mesh.Mesh, _ Options) ([]string, error) {
	return cgns.Write(ctx, set, path, m)
}

func writeMED(ctx context.Context, set *stage.Set, path string, s *mesh.Series, _ Options) ([]string, error) {
	return med.Write(ctx, set, path, s)
}

func writeOBJ(ctx context.Context, set *stage.Set, path string, m *mesh.Mesh, _ Options) ([]string, error) {
	return obj.Write(ctx, set, path, m)
}

func writePLY(ctx context.Context, set *stage.Set, path string, m *mesh.Mesh, opt Options) ([]string, error) {
	return ply.Write(ctx, set, path, m, opt.Encoding == ASCII)
}
