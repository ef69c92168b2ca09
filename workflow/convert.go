package workflow

import (
	"context"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/workflow/internal/convert"
	"github.com/dvb/dvb/workflow/internal/pipeline"
)

// Convert writes the file at from as the file to, whose extension chooses the format. With a connection, forms or
// results in the options or their case file, it computes and writes those; otherwise it is faithful to the mesh.
func Convert(ctx context.Context, from, to string, o Options) error {
	return FromFile(from).Convert(ctx, to, o)
}

// Convert is [Convert] for a source.
func (s Source) Convert(ctx context.Context, to string, o Options) error {
	opt, err := o.resolve()
	if err != nil {
		return err
	}
	o.Write.Prune = o.Write.Prune || o.Read.Prune
	return convert.Run(ctx, s.source, to, opt, o.Write)
}

// Series returns in memory what [Convert] would write as a series of grids. Each
// step is made when it is asked for, under ctx, and only one may be asked for at a time.
func (s Source) Series(ctx context.Context, o Options) (*mesh.Series, error) {
	opt, err := o.resolve()
	if err != nil {
		return nil, err
	}
	opt.EveryStep = true
	in, err := pipeline.Open(ctx, s.source, opt)
	if err != nil {
		return nil, err
	}
	return convert.Series(ctx, in, opt)
}
