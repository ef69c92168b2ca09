package workflow

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/dvb/dvb/workflow/internal/casefile"
	"github.com/dvb/dvb/workflow/internal/parts"
	"github.com/dvb/dvb/workflow/internal/pipeline"
	"github.com/dvb/dvb/workflow/internal/study"
)

// StudyOptions are the options of [Study].
type StudyOptions struct {
	Options
	// Exact gives fields their exact values. Each is NAME=FORMULA, as in "T=sin(2*x)*exp(y)".
	Exact []string
	// Reference, unless it is the zero Source, is a finer solution on any mesh. The fields that it shares with the
	// levels, and that have no exact formula, are measured against it. With ReferenceNext each level is measured
	// against the next finer one instead.
	Reference     Source
	ReferenceNext bool
	// UpToConstant names the fields, such as a pressure, whose mean error does not count.
	UpToConstant []string
	// Quantities are totals whose limits are estimated. Each is NAME=EXPR, with an expression as for [Integrate].
	Quantities []string
	// Expect has orders that should be reached. Each is NAME=ORDER, where a field's NAME may end in .h1 or .max.
	Expect []string
	// Refine adds this many levels, each halving the edges of the finest.
	Refine int
	// Output, if not empty, is a folder for a CSV table, a plot and each level's error field.
	Output string
	// Parts takes each path for a mesh in parts, as [IntegrateOptions] does.
	Parts bool
}

// Study measures errors and orders of convergence on the files at paths, which are the levels in any order.
func Study(ctx context.Context, paths []string, o StudyOptions) (*StudyReport, error) {
	var levels Levels
	for _, path := range paths {
		levels = append(levels, FromFile(path))
	}
	return levels.Study(ctx, o)
}

// Levels are the sources of a study, in any order.
type Levels []Source

// Study is [Study] for sources.
func (levels Levels) Study(ctx context.Context, o StudyOptions) (*StudyReport, error) {
	// A pattern for the levels may well match the reference too.
	levels = slices.DeleteFunc(slices.Clone(levels), o.Reference.isSameFile)
	isReferred := o.Reference != Source{} || o.ReferenceNext
	switch {
	case o.Refine < 0:
		return nil, badOption("Options.Refine %d is negative", o.Refine)
	case len(levels) == 0 || len(levels)+o.Refine < 2:
		return nil, &OptionError{study.ErrOneLevel}
	case isReferred && (o.Refine > 0 || o.Parts):
		return nil, badOption("Options.Reference needs whole solutions, " +
			"so it goes with neither Options.Refine nor Options.Parts")
	case o.ReferenceNext && (len(levels) < 3 || o.Reference != Source{}):
		return nil, badOption("Options.Reference next needs three levels or more, and no other reference")
	case !isReferred && o.Case == "" && o.Connection == "" && len(o.Exact)+len(o.Quantities)+len(o.Results) == 0:
		return nil, badOption("a study needs Options.Exact NAME=FORMULA, Options.Quantities NAME=EXPR, " +
			"Options.Reference FILE, Options.Case FILE or Options.Connection KIND")
	}
	opt := study.Options{Refine: o.Refine, Dir: o.Output, UpToConstant: o.UpToConstant, ReferenceNext: o.ReferenceNext}
	for _, setting := range o.Expect {
		expectation, err := study.ParseExpectation(setting)
		if err != nil {
			return nil, &OptionError{err}
		}
		opt.Expect = append(opt.Expect, expectation)
	}
	var err error
	if opt.Options, err = o.resolve(); err != nil {
		return nil, err
	}
	err = cmp.Or(amend(opt.Case, casefile.Exact, o.Exact), amend(opt.Case, casefile.Quantities, o.Quantities))
	if err != nil {
		return nil, err
	}
	if o.Reference != (Source{}) {
		reference, err := parts.Whole(ctx, o.Reference.source, opt.Options)
		if err != nil {
			return nil, err
		}
		opt.Reference = &reference
	}
	if !o.Parts {
		var sources []pipeline.Source
		for i, level := range levels {
			if level.source.Series != nil {
				level.source.Path = fmt.Sprint("level ", i)
			}
			sources = append(sources, level.source)
		}
		return study.Run(ctx, sources, opt)
	}
	survey, err := o.survey(levels, opt.Options, o.Exact, o.UpToConstant, o.Quantities, o.Expect, o.Output)
	if err != nil {
		return nil, err
	}
	return study.RunParts(ctx, survey, opt)
}
