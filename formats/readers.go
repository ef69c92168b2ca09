package formats

import (
	"context"

	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/internal/vtk"
	"github.com/dvb/dvb/formats/mesh"
)

// A reader knows one format. Its errors leave out the file's path.
type reader struct {
	name   string
	detect func(*source.File) bool
	open   func(context.Context, *source.File, Options) (*mesh.Series, error)
}

// readers are tried in order, so formats with a sure signature come before those without.
var readers = []reader{
	{"VTK", vtk.Detect, func(ctx context.Context, f *source.File, _ Options) (*mesh.Series, error) { return vtk.Open(ctx, f) }},
}
