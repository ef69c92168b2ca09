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
	return FromFile(path).Info(ctx, o)
}

// Info is [Info] for a source.
func (s Source) Info(ctx context.Context, o InfoOptions) (*InfoReport, error) {
	opt, err := o.resolve()
	if err != nil {
		return nil, err
	}
	return info.Read(ctx, s.source, opt, o.Topology)
}
