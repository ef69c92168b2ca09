package job

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"sync"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/spell"
	"github.com/dvb/dvb/smoothconn"
	"github.com/dvb/dvb/workflow/internal/results"
)

// parseResults checks the results and the gauge against the cochains that there will be.
func (j *Job) parseResults() error {
	given := map[string]results.Type{}
	for _, c := range j.stored() {
		given[c.Name] = results.Type{Kind: bundle.Kind(len(c.Shape) - 1), Degree: c.Degree}
	}
	for _, e := range j.Spec.Extras() {
		given[e.Name] = results.Type{Degree: e.Degree}
	}
	for _, f := range j.Spec.Forms {
		if _, taken := given[f.Name]; taken || results.IsBuiltIn(f.Name) {
			return fmt.Errorf("%s: the name %s belongs to the connection; choose another", f.Where, f.Name)
		}
		given[f.Name] = results.Type{Kind: bundle.Kind(f.Kind()), Degree: f.Degree()}
	}
	j.plan = results.NewPlan(given, j.Spec.Results, j.Spec.Scope)
	j.plan.Space = sync.OnceValue(j.space)
	for _, d := range j.Spec.Results {
		if _, taken := given[d.Name]; taken {
			return fmt.Errorf("%s: a form has the name %s already", d.Where, d.Name)
		}
		known := len(j.plan.Forms)
		r, err := j.plan.Result(d)
		if err != nil {
			return err
		}
		if err := j.adopt(d, j.plan.Forms[known:]); err != nil {
			return err
		}
		j.Results = append(j.Results, r)
	}
	if j.Gauge == "" {
		return nil
	}
	t, ok := given[j.Gauge]
	if !ok {
		return fmt.Errorf("Options.Gauge: %w", spell.Unknown("form", j.Gauge, slices.Collect(maps.Keys(given))))
	}
	if t.Degree != 0 || t.Kind == bundle.VectorKind {
		return fmt.Errorf("Options.Gauge: %s is a %v, but a gauge is a matrix or a number at each vertex", j.Gauge, t)
	}
	return nil
}

// WithCurvature returns the results, and F too where the job has a connection and gives F a meaning.
func (j *Job) WithCurvature() []results.Result {
	named := slices.ContainsFunc(j.Results, func(r results.Result) bool { return r.Name == results.F })
	if !j.IsConnected() || named || j.Scheme != results.Fine || j.Triangulation.Complex.Dim() < 2 {
		return j.Results
	}
	f := results.Definition{Name: results.F, Text: results.F, Where: j.Path}
	return append([]results.Result{{Definition: f, Expr: j.plan.Named(results.F)}}, j.Results...)
}

// Verify refuses, before any work starts, a form or a result that has no meaning on this complex or in this scheme.
// It also tells what may mislead in those that have one.
func (j *Job) Verify() error {
	check := func(where string, e *results.Expr) error {
		n := j.Triangulation.Complex.Dim()
		if e.Degree > n {
			return fmt.Errorf("%s: its degree is %d, but the complex of %s has dimension %d",
				where, e.Degree, j.Path, n)
		}
		if err := j.Scheme.Admits(e); err != nil {
			return fmt.Errorf("%s: %w", where, err)
		}
		return nil
	}
	for _, r := range j.Results {
		if err := check(r.Where, r.Expr); err != nil {
			return err
		}
		j.TellFormJumps(r)
		j.tellSteps(r)
	}
	for _, f := range j.Spec.Forms {
		if f.Name == j.Gauge {
			continue
		}
		if !f.Implicit {
			j.TellMissedJumps(f.Name, j.variablesOf(f.Name))
		}
		if err := check(f.Where, j.plan.Named(f.Name)); err != nil && !f.Implicit {
			return err
		}
		if !j.IsSmooth() && f.Kind() != smoothconn.Scalar && f.Degree() > 0 {
			return fmt.Errorf("%s: %s is a bundle-valued %d-form, but %s has no smooth side: "+
				"it takes only sections and scalar forms", f.Where, f.Name, f.Degree(), j.ConnectionName())
		}
	}
	if j.Spec.Kind != "" || len(j.Spec.Forms) > 0 || j.usesArchive() {
		j.Tell(j.orientationNotes...)
	}
	return nil
}

// IsSmooth reports whether the connection has a smooth side.
func (j *Job) IsSmooth() bool { return j.Spec.Connection != nil && !j.usesArchive() }

// ConnectionName names the connection for a message.
func (j *Job) ConnectionName() string {
	if j.usesArchive() {
		return "the archive's connection"
	}
	return "the " + cmp.Or(j.Spec.Kind, "trivial") + " connection"
}

// Named returns the expression for a form, a stored cochain, F, A or logF.
func (j *Job) Named(name string) *results.Expr { return j.plan.Named(name) }

// WithTotal returns a job, not yet built, on the given groups, with d as its last result.
// If d is a formula and no cochain, it returns nil.
func (j *Job) WithTotal(d results.Definition, groups ...string) (*Job, error) {
	other, err := j.Again(groups...)
	if err != nil {
		return nil, err
	}
	// With no connection, a field named F is a force and not a curvature.
	known := len(other.plan.Forms)
	e, err := other.plan.Cochain(d, !other.IsConnected())
	if e == nil {
		return nil, err
	}
	other.Results, other.Spec.Fields = append(other.Results, results.Result{Definition: d, Expr: e}), nil
	err = other.adopt(d, other.plan.Forms[known:])
	other.IsComplex = other.IsComplex || other.Spec.Complex || other.plan.Complex
	return other, err
}

// IsConnected reports whether the case or the archive gives a connection.
func (j *Job) IsConnected() bool {
	return j.Spec.Kind != "" || j.usesArchive() && j.archive.Transport != nil
}
