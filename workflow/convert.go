package workflow

import (
	"context"

	"github.com/dvb/dvb/workflow/internal/job"
)

// Convert writes the file at from as the file to, whose extension chooses the format. With a connection, forms or
// results in the options or their case file, it computes and writes those; otherwise it is faithful to the mesh.
func Convert(ctx context.Context, from, to string, o Options) error {
	opt, err := o.resolve()
	if err != nil {
		return err
	}
	o.Write.Prune = o.Write.Prune || o.Read.Prune
	return job.Convert(ctx, from, to, opt, o.Write)
}
