package workflow

import (
	"context"
	"slices"
	"strings"

	"github.com/dvb/dvb/workflow/internal/casefile"
	"github.com/dvb/dvb/workflow/internal/pipeline"
	"github.com/dvb/dvb/workflow/internal/results"
	"github.com/dvb/dvb/workflow/internal/totals"
)

// IntegrateOptions are the options of [Integrate]. Each of the Groups has rows of its own.
type IntegrateOptions struct {
	Options
	// Lines are segments "X,Y,Z:X,Y,Z". Each is one more of the Groups, under that text as its name.
	Lines []string
	// Output, if not empty, is a .csv table, or a plot against time as .png or .svg.
	Output string
	// Parts takes the path for a mesh in parts, as [ConvertParts] does. Under mpirun or srun, all
	// processes but one get [ErrLeftToAnother]. They need a working folder that they share.
	Parts bool
}

// Integrate takes totals over the file at path. Each expression, given as EXPR or NAME=EXPR, is a formula such as
// "norm(grad(T))", which is integrated against length, area or volume, or a cochain such as "flux(q)", which is summed.
// "sum(f)" adds over nodes or cells, and "min(f)" and "max(f)" give an extreme and its place.
// With no group it takes the whole mesh, or for a flux its boundary. With no Step it takes every one.
func Integrate(ctx context.Context, path string, expressions []string, o IntegrateOptions) (*IntegrateReport, error) {
	return FromFile(path).Integrate(ctx, expressions, o)
}

// Integrate is [Integrate] for a source.
func (s Source) Integrate(ctx context.Context, expressions []string, o IntegrateOptions) (*IntegrateReport, error) {
	if len(expressions) == 0 {
		return nil, badOption("there is nothing to integrate")
	}
	var list []results.Definition
	for _, expression := range expressions {
		list = append(list, totals.Define(expression))
	}
	for _, line := range o.Lines {
		if _, _, err := casefile.ParseSegment(line); err != nil {
			return nil, badOption("Options.Line: %w", err)
		}
		name := strings.TrimSpace(line)
		o.Select, o.Groups = append(slices.Clip(o.Select), name+"=line:"+line), append(slices.Clip(o.Groups), name)
	}
	opt, err := o.resolve()
	if err != nil {
		return nil, err
	}
	if o.Output != "" {
		if err := totals.CheckOutput(o.Output, o.inputs(s)...); err != nil {
			return nil, err
		}
	}
	report, err := o.run(ctx, s, list, opt)
	if err == nil && o.Output != "" {
		err = report.Write(ctx, o.Output)
	}
	if err != nil {
		return nil, err
	}
	return report, nil
}

func (o IntegrateOptions) run(
	ctx context.Context, s Source, list []results.Definition, opt pipeline.Options,
) (*IntegrateReport, error) {
	if !o.Parts {
		return totals.Run(ctx, s.source, list, opt)
	}
	survey, err := o.survey([]Source{s}, opt, list, o.Output)
	if err != nil {
		return nil, err
	}
	return totals.RunParts(ctx, survey, list)
}
