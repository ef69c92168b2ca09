package workflow

import (
	"context"

	"github.com/dvb/dvb/workflow/internal/info"
)

// InfoOptions are the options of [Info].
type InfoOptions struct {
	Options
	// Topology also builds the complex, and describes its shape.
	Topology bool
}

// Info tells what the file at path holds.
func Info(ctx context.Context, path string, o InfoOptions) (*InfoReport, error) {
	opt, err := o.resolve()
	if err != nil {
		return nil, err
	}
	return info.Read(ctx, path, opt, o.Topology)
}
