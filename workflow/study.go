package workflow

import (
	"context"

	"github.com/dvb/dvb/workflow/internal/study"
)

// A StudyReport has the Cells of each level and, by name, the errors and orders of the Results.
type StudyReport = study.Report

// StudyOptions are the options of [Study].
type StudyOptions struct {
	Options
	// Refine adds this many levels, each halving the edges of the finest.
	Refine int
	// Output, if not empty, is a folder for a CSV table, a plot and each level's error field.
	Output string
}

// Study measures errors and orders of convergence on the meshes at paths.
func Study(ctx context.Context, paths []string, o StudyOptions) (*StudyReport, error) {
	switch {
	case o.Refine < 0:
		return nil, badOption("Options.Refine %d is negative", o.Refine)
	case len(paths) == 0 || len(paths)+o.Refine < 2:
		return nil, &OptionError{study.ErrOneLevel}
	case o.Case == "" && o.Connection == "":
		return nil, badOption("a study needs Options.Case FILE, or Options.Connection KIND")
	}
	opt, err := o.resolve()
	if err != nil {
		return nil, err
	}
	return study.Run(ctx, paths, o.Refine, opt, o.Output)
}
