package workflow

import (
	"context"
	"os"

	"github.com/dvb/dvb/workflow/internal/parts"
	"github.com/dvb/dvb/workflow/internal/pipeline"
)

// donor returns the result that From names, or nil. It is read as it is: the other options are the input's.
// Only the fields that are dropped after it are passed over.
func (o Options) donor() *pipeline.Donor {
	if o.From == (Source{}) {
		return nil
	}
	open := func(ctx context.Context, filter *pipeline.Filter) (*pipeline.Input, error) {
		plain := pipeline.Options{EveryStep: true, Filter: filter}
		whole, err := parts.Whole(ctx, o.From.source, plain)
		if err != nil {
			return nil, err
		}
		return pipeline.Open(ctx, whole, plain)
	}
	return &pipeline.Donor{Open: open, Conservative: o.Conservative}
}

// isSameFile reports whether two sources are one file.
func (s Source) isSameFile(other Source) bool {
	if s.source.Series != nil || other.source.Series != nil {
		return false
	}
	one, _ := os.Stat(s.source.Path)
	another, _ := os.Stat(other.source.Path)
	return os.SameFile(one, another)
}
