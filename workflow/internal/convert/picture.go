package convert

import (
	"context"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/workflow/internal/pipeline"
)

func isPicture(path string) bool {
	return slices.Contains([]string{".png", ".svg", ".gif"}, strings.ToLower(filepath.Ext(path)))
}

// forPicture returns the options for drawing an input. A solid's own fields are drawn from
// outside, where their peaks mostly are, and a warped mesh has its outline at rest.
func forPicture(
	ctx context.Context, in *pipeline.Input, opt pipeline.Options, out exporters.Options,
) (pipeline.Options, exporters.Options, error) {
	if !Computes(&pipeline.Frame{Options: opt, Archive: in.Archive}) {
		opt.Drawn, out.Uncut = true, true
	}
	rest := opt
	rest.Case, rest.Note = opt.Case.Unwarped(), nil
	if rest.Case == nil || out.Outline != nil {
		return opt, out, nil
	}
	f, err := in.One(ctx, rest)
	if err == nil {
		out.Outline, err = f.Written(ctx)
	}
	return opt, out, err
}
