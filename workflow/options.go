package workflow

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/internal/codec/fields"
	"github.com/dvb/dvb/internal/spell"
	"github.com/dvb/dvb/workflow/internal/calculus"
	"github.com/dvb/dvb/workflow/internal/casefile"
	"github.com/dvb/dvb/workflow/internal/pipeline"
	"github.com/dvb/dvb/workflow/internal/results"
)

// Options say how to read the input, what to compute on it and how to write outputs. The zero value reads the
// earliest time step, with the trivial bundle.
type Options struct {
	Read  formats.Options
	Write exporters.Options
	// Edit changes the mesh as it is read.
	Edit Edits
	// Step is the time step, counted from 0 or, if negative, from the end. Nil stands for the default.
	Step *int
	// Steps, as "FROM:TO" or "FROM:TO:STRIDE", keeps to those time steps, with both ends.
	Steps string
	// OverTime reduces the time steps to one: by their "mean", which is weighed by time, their "min" or their "max".
	OverTime string
	// Axisymmetric, if it is "x" or "y", reads a plane mesh as the section of a body of revolution about that axis.
	Axisymmetric string

	// As says what fields are, whatever the input says. Each is NAME=KIND, where KIND is "vector", "symmetric",
	// "matrix", "list", "nodal" for forces at nodes, or labels such as "xx,yy,zz,xy".
	As []string

	// From, unless it is the zero Source, is another result, whose fields the input is given at every step. Point
	// fields are evaluated at the nodes or, if Conservative, projected in L2. Cell fields keep their totals.
	From         Source
	Conservative bool

	// Case is the path of a case file, or empty.
	Case string
	// Connection replaces that of the case. It is KIND[:key=value,…], as in "monopole:charge=2".
	Connection string
	// Results add to those of the case. Each is NAME=EXPR, as in "ds=d(s)".
	Results []string
	// Fields add to the case's derived fields. Each is NAME=FORMULA, as in "q=-grad(T)".
	Fields []string
	// Set replaces definitions of the case, or adds to them. Each is NAME=VALUE.
	Set []string
	// Periodic glues sides of the mesh: "file" by its own pairs, or the opposite sides along axes such as "x,y".
	Periodic string
	// Orient is "geometry", which is the default, or "source" to take each cell as the file winds it.
	Orient string
	// Gauge names a 0-form by which to change the basis of each fibre.
	Gauge string
	// Select adds to the case's groups. Each is NAME=KIND:FORMULA, as in "top=facets: z > 0.999" or "mid=cut: x - 60".
	Select []string
	// Sets is the path of a file whose groups the input gets, such as the deck of a result.
	Sets string
	// Groups restricts the work to the union of these groups. "boundary" names the whole boundary.
	Groups []string
	// Scheme is "fine", which is the default, "alternated" or "coarse".
	Scheme string
	// Tolerance is the relative error allowed in each transport and integral. Zero means 1e-9.
	Tolerance float64

	// Note, if not nil, is told whatever the user should know. A note may come more than once.
	Note func(string)

	// sweep is what the runs of a sweep share, or nil.
	sweep *pipeline.Sweep
	// uncut keeps the complex as the file has it, which a connection might otherwise cut into sheets.
	uncut bool
}

// An OptionError tells that the options of a call are wrong whatever the input holds.
type OptionError struct{ Err error }

func (e *OptionError) Error() string { return e.Err.Error() }
func (e *OptionError) Unwrap() error { return e.Err }

func badOption(format string, args ...any) error { return &OptionError{fmt.Errorf(format, args...)} }

// Connections lists the kinds of connection.
func Connections() []string { return casefile.Kinds() }

// resolve checks the options and reads the case file.
func (o Options) resolve() (pipeline.Options, error) {
	opt := pipeline.Options{
		Read: o.Read, Step: o.Step, CasePath: o.Case, Gauge: o.Gauge,
		Groups: o.Groups, Periodic: o.Periodic, SourceOrientation: o.Orient == "source",
		Scheme: cmp.Or(results.Scheme(o.Scheme), results.Fine), Tol: o.Tolerance, Note: o.Note,
		Sets: o.Sets, Sweep: o.sweep, Uncut: o.uncut,
	}
	for _, setting := range o.As {
		d, err := fields.Parse(setting)
		if err != nil {
			return opt, badOption("Options.As: %w", err)
		}
		opt.As = append(opt.As, d)
	}
	if err := o.chooseSteps(&opt); err != nil {
		return opt, &OptionError{err}
	}
	if o.Conservative && o.From == (Source{}) {
		return opt, badOption("Options.Conservative needs Options.From")
	}
	opt.From = o.donor()
	if _, err := calculus.PeriodicAxes(o.Periodic); err != nil {
		return opt, &OptionError{err}
	}
	switch {
	case o.Tolerance != 0 && !(o.Tolerance >= 1e-15 && o.Tolerance < 1):
		return opt, badOption("Options.Tolerance %g is not between 1e-15 and 1", o.Tolerance)
	case !(o.Read.Weld >= 0):
		return opt, badOption("Options.Weld %g is not a distance", o.Read.Weld)
	case o.Orient != "" && o.Orient != "geometry" && o.Orient != "source":
		return opt, &OptionError{spell.Unknown("orientation", o.Orient, []string{"geometry", "source"})}
	case !slices.Contains(results.Schemes, opt.Scheme):
		return opt, &OptionError{spell.Unknown("scheme", o.Scheme, []string{"fine", "alternated", "coarse"})}
	}
	var err error
	opt.Case, err = o.readCase()
	opt.Filter = pipeline.NewFilter(opt)
	return opt, err
}

func (o Options) chooseSteps(opt *pipeline.Options) (err error) {
	opt.OverTime = o.OverTime
	switch {
	case o.Step != nil && (o.Steps != "" || o.OverTime != ""):
		return errors.New("Options.Step takes one step, so it goes with neither Options.Steps nor Options.OverTime")
	case o.OverTime != "" && !slices.Contains(pipeline.Reductions, o.OverTime):
		return spell.Unknown("reduction over time", o.OverTime, pipeline.Reductions)
	case o.Steps != "":
		opt.Window, err = pipeline.ParseWindow(o.Steps)
	}
	return err
}

// readCase returns the case file with the options that amend it applied. It is empty if there is neither.
func (o Options) readCase() (*casefile.File, error) {
	file := new(casefile.File)
	if o.Case != "" {
		var err error
		if file, err = casefile.Read(o.Case); err != nil {
			return nil, err
		}
	}
	if o.Axisymmetric != "" {
		if err := file.SetAxis(o.Axisymmetric); err != nil {
			return nil, badOption("Options.Axisymmetric: %w", err)
		}
	}
	if err := o.Edit.amend(file); err != nil {
		return nil, err
	}
	file.Note = o.Note
	if o.Connection != "" {
		if err := file.SetConnection(o.Connection); err != nil {
			return nil, &OptionError{err}
		}
	}
	if err := cmp.Or(amend(file, casefile.Results, o.Results), amend(file, casefile.Fields, o.Fields)); err != nil {
		return nil, err
	}
	if err := amend(file, casefile.Groups, o.Select); err != nil {
		return nil, err
	}
	if _, err := file.Selections(); err != nil && len(o.Select) > 0 {
		return nil, &OptionError{err}
	}
	for _, setting := range o.Set {
		doubt, err := file.SetDefinition(setting)
		if err != nil {
			return nil, &OptionError{err}
		}
		if doubt != "" && o.Note != nil {
			o.Note(doubt)
		}
	}
	return file, nil
}

// amend adds settings to a table of a case.
func amend(file *casefile.File, table casefile.Table, settings []string) error {
	for _, setting := range settings {
		if err := file.Set(table, setting); err != nil {
			return &OptionError{err}
		}
	}
	return nil
}

// inputs lists the files that are named outright, which no output may replace.
func (o Options) inputs(s Source) []string {
	return slices.Concat(s.source.Files(), o.From.source.Files(), []string{o.Case, o.Sets})
}

// load reads a source and builds its complex, after checking that output, unless it is empty, can be written.
func (o Options) load(ctx context.Context, s Source, output string) (*calculus.Base, error) {
	opt, err := o.resolve()
	if err != nil {
		return nil, err
	}
	if output != "" {
		if err := exporters.Check(output, o.inputs(s)...); err != nil {
			return nil, err
		}
	}
	return calculus.Load(ctx, s.source, opt)
}
