package workflow

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/workflow/internal/parts"
	"github.com/dvb/dvb/workflow/internal/pipeline"
	"github.com/dvb/dvb/workflow/internal/quality"
)

// QualityOptions are the options of [Quality].
type QualityOptions struct {
	Options
	// Require lists limits on measures or counts, such as "scaled_jacobian > 0.2" or "pieces == 1".
	Require []string
	// Output, if not empty, gets the mesh with its measures, and with the group "bad_cells" of those that are invalid
	// or miss a limit. A picture of a solid shows those alone, if there are any.
	Output string
	// Parts takes the path for a mesh in parts, as in [IntegrateOptions]. Output is then a .pvtu.
	Parts bool
}

// Quality judges the cells of the highest dimension in the file at path, or in its chosen groups.
// An invalid cell or a limit that is missed is no error: the report says so.
func Quality(ctx context.Context, path string, o QualityOptions) (*QualityReport, error) {
	return FromFile(path).Quality(ctx, o)
}

// Quality is [Quality] for a source.
func (s Source) Quality(ctx context.Context, o QualityOptions) (*QualityReport, error) {
	opt, err := o.resolve()
	if err != nil {
		return nil, err
	}
	limits := make([]quality.Limit, len(o.Require))
	for i, text := range o.Require {
		if limits[i], err = quality.ParseLimit(text); err != nil {
			return nil, badOption("Options.Require: %w", err)
		}
	}
	if o.Parts {
		return o.ofParts(ctx, s, opt, limits)
	}
	if o.Output != "" {
		if err := exporters.Check(o.Output, o.inputs(s)...); err != nil {
			return nil, err
		}
	}
	f, err := pipeline.Load(ctx, s.source, opt)
	if err != nil {
		return nil, err
	}
	m, tally, marks, err := quality.Judge(ctx, f, limits)
	if err != nil {
		return nil, err
	}
	report, err := newQualityReport(tally, limits)
	if err != nil {
		return nil, f.Locate(err)
	}
	opt.Tell(tally.Notes...)
	if o.Output == "" {
		return report, nil
	}
	m, o.Write.Inputs = marks.On(m, limits, false), append(f.Inputs(), o.Write.Inputs...)
	if slices.Contains([]string{".png", ".svg"}, strings.ToLower(filepath.Ext(o.Output))) {
		exposed := quality.Exposed(m)
		o.Write.Color, o.Write.Uncut = cmp.Or(o.Write.Color, report.Ranking, "size"), o.Write.Uncut || exposed != m
		m = exposed
	}
	notes, err := exporters.Write(ctx, o.Output, m, o.Write)
	if err != nil {
		return nil, err
	}
	opt.Tell(notes...)
	return report, nil
}

func (o QualityOptions) ofParts(
	ctx context.Context, s Source, opt pipeline.Options, limits []quality.Limit,
) (*QualityReport, error) {
	if o.Output != "" && !strings.EqualFold(filepath.Ext(o.Output), ".pvtu") {
		return nil, badOption("%s: with Options.Parts, the output is a .pvtu", o.Output)
	}
	survey, err := o.survey([]Source{s}, opt, "quality", o.Require, o.Output)
	if err != nil {
		return nil, err
	}
	// The marks of this process's parts wait for their pieces, which are written in the same order.
	var waiting []quality.Marks
	levels, gatherErr := parts.Gather(ctx, survey, func(p parts.Part) (*quality.Tally, error) {
		f, err := p.Surrounded()
		if err != nil {
			return nil, err
		}
		_, tally, marks, err := quality.Judge(ctx, f, limits)
		if errors.Is(err, pipeline.ErrEmptyGroup) {
			return new(quality.Tally), nil
		}
		if o.Output != "" && err == nil && tally.Cells > 0 {
			waiting = append(waiting, marks)
		}
		return tally, err
	})
	if o.Output != "" && (gatherErr == nil || errors.Is(gatherErr, ErrLeftToAnother)) {
		run := parts.Run{Pattern: s.source.Path, Index: o.Output, Options: opt, Output: o.Write, Key: survey.Key}
		run.Finish = func(m *mesh.Mesh) (*mesh.Mesh, error) {
			if len(waiting) == 0 || !waiting[0].Fit(m) {
				return nil, fmt.Errorf("%s: a part has other cells than were judged", run.Pattern)
			}
			m, waiting = waiting[0].On(m, limits, true), waiting[1:]
			return m, nil
		}
		if err := run.Convert(ctx, survey.Share); err != nil {
			return nil, err
		}
	}
	if gatherErr != nil {
		return nil, gatherErr
	}
	tally := quality.Merge(levels[0].Steps[0].Values, len(limits))
	report, err := newQualityReport(tally, limits)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", s.source.Path, err)
	}
	opt.Tell(tally.Notes...)
	return report, nil
}
