package exporters

import (
	"context"

	"github.com/dvb/dvb/exporters/internal/vtkhdf"
	"github.com/dvb/dvb/exporters/internal/xdmf"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/stage"
	"github.com/dvb/dvb/internal/vtkcell"
)

func writeVTKHDF(ctx context.Context, set *stage.Set, path string, m *mesh.Mesh, opt Options) ([]string, error) {
	return vtkhdf.Write(ctx, set, path, m, vtkcell.Order{NewWedges: opt.NewWedges})
}

func writeXDMF(ctx context.Context, set *stage.Set, path string, s *mesh.Series, opt Options) ([]string, error) {
	return xdmf.Write(ctx, set, path, s, vtkcell.Order{NewWedges: opt.NewWedges})
}
