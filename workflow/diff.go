package workflow

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/internal/spell"
	"github.com/dvb/dvb/workflow/internal/diff"
	"github.com/dvb/dvb/workflow/internal/parts"
	"github.com/dvb/dvb/workflow/internal/pipeline"
)

// DiffOptions are the options of [Diff]. The Options apply to both results.
type DiffOptions struct {
	Options
	// A field agrees if |a − b| ≤ Atol + Rtol × its greatest size in B, everywhere. Each entry is a VALUE for all
	// fields, or NAME=VALUE for one. The defaults are 0 and 1e-6.
	Atol, Rtol []string
	// Output, if not empty, gets a − b for each field, on the mesh of A.
	Output string
}

// A DiffReport tells whether two results agree.
type DiffReport struct {
	// Equal tells that all Fields are OK, and that there are no further Differences.
	Equal bool `json:"equal"`
	// SameMesh tells that the cells are the same at every step, however they are numbered.
	SameMesh bool                  `json:"same_mesh"`
	Fields   map[string]*FieldDiff `json:"fields"`
	// Differences says in words what is missing from either result, or cannot be compared.
	Differences []string `json:"differences"`
	// Names lists the Fields in order.
	Names []string `json:"-"`
}

// A FieldDiff is the worst of a field's differences over all steps. The size of a tuple is its Euclidean norm.
type FieldDiff struct {
	OK bool `json:"ok"`
	// Max is the greatest size of a − b, L2 its norm over the mesh, and Allowed the Max that would still be OK.
	// They are nil if the field could not be compared.
	Max     *float64 `json:"max"`
	L2      *float64 `json:"l2"`
	Allowed *float64 `json:"allowed"`
	// Unmatched counts the places at one step where just one result has a number.
	Unmatched int `json:"unmatched,omitempty"`
	// At is the first of those, or else the place of Max. It is nil for a global field, and Time for no time.
	At   *[3]float64 `json:"at"`
	Time *float64    `json:"time"`
}

// Diff compares every field of the files at a and b, at every step. Points and cells are matched by place, and steps
// by time. On different meshes each field is compared with the other's values where they overlap. Either path may name
// a mesh in parts, as for [ConvertParts]. That the results differ is no error.
func Diff(ctx context.Context, a, b string, o DiffOptions) (*DiffReport, error) {
	return FromFile(a).Diff(ctx, FromFile(b), o)
}

// Diff is [Diff] for sources.
func (s Source) Diff(ctx context.Context, other Source, o DiffOptions) (*DiffReport, error) {
	opt, err := o.resolve()
	if err != nil {
		return nil, err
	}
	absolute, err := parseTolerance("Options.Atol", o.Atol, 0)
	if err != nil {
		return nil, err
	}
	relative, err := parseTolerance("Options.Rtol", o.Rtol, 1e-6)
	if err != nil {
		return nil, err
	}
	if o.Output != "" {
		if err := exporters.Check(o.Output, append(o.inputs(s), other.source.Files()...)...); err != nil {
			return nil, err
		}
	}
	sources := [2]pipeline.Source{s.source, other.source}
	for i := range sources {
		if sources[i].Series != nil {
			sources[i].Path = [2]string{"A", "B"}[i]
		}
		if sources[i], err = parts.Whole(ctx, sources[i], opt); err != nil {
			return nil, err
		}
	}
	outcome, err := diff.Run(ctx, sources, o.Output, opt, o.Write)
	if err != nil {
		return nil, err
	}
	// A misspelt name must not pass for agreement.
	if len(o.Edit.Keep) > 0 && len(outcome.Names)+len(outcome.Others) == 0 {
		return nil, errors.New("Options.Keep leaves no field to compare")
	}
	for _, t := range []tolerance{absolute, relative} {
		for _, name := range t.names {
			if outcome.Fields[name] == nil {
				opt.Tell(fmt.Sprintf("%s: %v", t.option, spell.Unknown("field", name, outcome.Names)))
			}
		}
	}
	return judge(outcome, absolute, relative), nil
}

func judge(outcome *diff.Outcome, absolute, relative tolerance) *DiffReport {
	r := &DiffReport{
		Equal: len(outcome.Others) == 0, SameMesh: outcome.SameMesh, Fields: map[string]*FieldDiff{},
		Differences: append([]string{}, outcome.Others...), Names: outcome.Names,
	}
	for _, name := range outcome.Names {
		t := outcome.Fields[name]
		allowed := absolute.of(name) + relative.of(name)*t.Scale
		f := &FieldDiff{OK: t.Obstacle == "" && t.Unmatched == 0 && t.Max <= allowed}
		if t.Compared {
			f.Max, f.L2, f.Allowed, f.Unmatched, f.At, f.Time = &t.Max, &t.L2, &allowed, t.Unmatched, t.At, t.Time
		}
		if t.Obstacle != "" {
			r.Differences = append(r.Differences, fmt.Sprintf("the field %q %s", name, t.Obstacle))
		}
		if t.Unmatched > 0 {
			r.Differences = append(r.Differences,
				fmt.Sprintf("the field %q has a number in only one result, at %d of its places", name, t.Unmatched))
		}
		r.Fields[name], r.Equal = f, r.Equal && f.OK
	}
	return r
}

// A tolerance has a value for all fields, and others for some.
type tolerance struct {
	option string
	all    float64
	names  []string
	some   map[string]float64
}

func parseTolerance(option string, settings []string, usual float64) (tolerance, error) {
	t := tolerance{option: option, all: usual, some: map[string]float64{}}
	for _, setting := range settings {
		at := strings.LastIndex(setting, "=")
		value, err := strconv.ParseFloat(strings.TrimSpace(setting[at+1:]), 64)
		switch {
		case err != nil || at == 0 || !(value >= 0) || math.IsInf(value, 1):
			return t, badOption("%s %q is not VALUE or NAME=VALUE, with a finite value of 0 or more", option, setting)
		case at < 0:
			t.all = value
		default:
			name := strings.TrimSpace(setting[:at])
			t.some[name], t.names = value, append(t.names, name)
		}
	}
	return t, nil
}

func (t tolerance) of(name string) float64 {
	if value, ok := t.some[name]; ok {
		return value
	}
	return t.all
}
