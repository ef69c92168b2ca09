package workflow

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/dvb/dvb/internal/codec/stage"
	"github.com/dvb/dvb/internal/progress"
	"github.com/dvb/dvb/workflow/internal/pipeline"
	"github.com/dvb/dvb/workflow/internal/sweep"
)

// SweepOptions are the options of [Sweep].
type SweepOptions struct {
	Options
	// Sweep gives each parameter as NAME=FROM:TO:COUNT, as in "k=0:pi:11": a definition of the case, and COUNT evenly
	// spaced values for it. With several, every combination is taken, and the last varies fastest.
	Sweep []string
	// Output, if not empty, is a .csv file for the table, or a .png or .svg file for a plot.
	Output string
}

// A SweepReport has the report of each step of a sweep.
type SweepReport[R Swept] struct {
	Parameters []string       `json:"parameters"`
	Steps      []SweepStep[R] `json:"steps"`

	table sweep.Table
}

// A SweepStep has the values of the parameters, and the Report for them or else the Error.
type SweepStep[R Swept] struct {
	Set    map[string]float64 `json:"set"`
	Report R                  `json:"report,omitempty"`
	Error  string             `json:"error,omitempty"`
}

// Print writes a row for each step, with tabs between the columns.
func (r *SweepReport[R]) Print(w io.Writer) { r.table.Print(w) }

// Sweep calls run for each value of the parameters. It passes on the options with those values set, and
// with them the input is read and its complex is built only once.
//
// A step that fails, as where a gap closes, gets a note and leaves its row empty. If all fail, so does the sweep.
func Sweep[R Swept](ctx context.Context, o SweepOptions, run func(Options) (R, error)) (*SweepReport[R], error) {
	parameters, err := o.check()
	if err != nil {
		return nil, err
	}
	if run == nil {
		return nil, errors.New("a sweep needs a function to run")
	}
	r := &SweepReport[R]{table: sweep.Table{Parameters: parameters}}
	for _, p := range parameters {
		r.Parameters = append(r.Parameters, p.Name)
	}
	o.sweep = new(pipeline.Sweep)
	notes, err := r.fill(ctx, o.Options, run)
	if err != nil {
		return nil, err
	}
	if o.Note != nil {
		notes.tell(o.Note, len(r.Steps))
	}
	if o.Output == "" {
		return r, nil
	}
	return r, stage.Run(ctx, func(set *stage.Set) error {
		set.Protect(append(o.sweep.Files, o.Case)...)
		return set.Write(o.Output, func(w *bufio.Writer) error {
			if o.format() == "csv" {
				return r.table.WriteCSV(w)
			}
			return r.table.WritePlot(w, o.format())
		})
	})
}

func (o SweepOptions) format() string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(o.Output), "."))
}

// check returns the parameters, and makes sure that the output can be written.
func (o SweepOptions) check() ([]sweep.Parameter, error) {
	parameters, err := sweep.Parse(o.Sweep)
	switch {
	case err != nil:
		return nil, &OptionError{err}
	case parameters == nil:
		return nil, badOption("Options.Sweep names no parameter")
	case o.Output == "":
		return parameters, nil
	case !slices.Contains([]string{"csv", "png", "svg"}, o.format()):
		return nil, badOption("%s: a sweep is written as .csv, .png or .svg", o.Output)
	case o.format() != "csv" && len(parameters) > 2:
		return nil, badOption("%s: a plot shows one parameter or two, not %d", o.Output, len(parameters))
	}
	return parameters, stage.Check(o.Output, o.Case)
}

// fill runs the steps, and returns their notes.
func (r *SweepReport[R]) fill(ctx context.Context, o Options, run func(Options) (R, error)) (*sweepNotes, error) {
	settings := sweep.Settings(r.table.Parameters)
	meter := progress.Start(ctx, "sweep", len(settings))
	defer meter.Done()
	notes := &sweepNotes{places: map[string][]string{}}
	var failures []error
	var places []string
	for _, values := range settings {
		step, at := SweepStep[R]{Set: map[string]float64{}}, o
		at.Set = slices.Clone(o.Set)
		var names []string
		for i, name := range r.Parameters {
			step.Set[name] = values[i]
			at.Set = append(at.Set, name+"="+strconv.FormatFloat(values[i], 'g', -1, 64))
			names = append(names, fmt.Sprintf("%s = %.10g", name, values[i]))
		}
		place := strings.Join(names, ", ")
		at.Note = func(note string) { notes.add(note, place) }

		report, err := run(at)
		if _, misused := errors.AsType[*OptionError](err); misused || ctx.Err() != nil {
			return nil, cmp.Or(ctx.Err(), err)
		}
		if err != nil {
			step.Error, failures = err.Error(), append(failures, err)
			at.Note("no result: " + step.Error)
		} else {
			step.Report = report
		}
		r.Steps, places = append(r.Steps, step), append(places, place)
		meter.Add(1)
	}
	if len(failures) == len(settings) {
		return nil, failures[0]
	}
	r.tabulate(func(step int, note string) { notes.add(note, places[step]) })
	return notes, nil
}

// tabulate makes the row of each step.
func (r *SweepReport[R]) tabulate(tell func(step int, note string)) {
	spectra := make([]*SpectrumReport, len(r.Steps))
	for i, step := range r.Steps {
		spectra[i], _ = any(step.Report).(*SpectrumReport)
	}
	completeBands(spectra, tell)
	for i, step := range r.Steps {
		var row []sweep.Measure
		if step.Report != nil {
			row = measure(step.Report, func(note string) { tell(i, note) })
		}
		r.table.Add(row)
	}
}

// sweepNotes gathers the notes of the steps in order, each with the places at which it came.
type sweepNotes struct {
	list   []string
	places map[string][]string
}

func (n *sweepNotes) add(note, place string) {
	places := n.places[note]
	if places == nil {
		n.list = append(n.list, note)
	}
	if places == nil || places[len(places)-1] != place {
		n.places[note] = append(places, place)
	}
}

// tell passes on each note once, with its place unless every step had it.
func (n *sweepNotes) tell(tell func(string), steps int) {
	for _, note := range n.list {
		places := n.places[note]
		switch len(places) {
		case steps:
			tell(note)
		case 1:
			tell(fmt.Sprintf("at %s: %s", places[0], note))
		default:
			tell(fmt.Sprintf("at %s, and at %d of the later steps: %s", places[0], len(places)-1, note))
		}
	}
}
