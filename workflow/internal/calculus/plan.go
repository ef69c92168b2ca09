// Package calculus takes a frame to a bundle and its cochains, through three types. A [Plan] has
// the case parsed, a [Base] also has the complex, and a [Calculus] the discrete connection.
package calculus

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"sync"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/spell"
	"github.com/dvb/dvb/smoothconn"
	"github.com/dvb/dvb/workflow/internal/casefile"
	"github.com/dvb/dvb/workflow/internal/pipeline"
	"github.com/dvb/dvb/workflow/internal/results"
)

// A Plan is a frame with its case parsed. Formulas need no more.
type Plan struct {
	pipeline.Frame
	// IsComplex tells which type of number [Start] needs.
	IsComplex bool
	// Spec is the case, which is empty if none was given. It has a map only if the complex is to follow it.
	Spec *casefile.Case
	// Results are the case's, checked for degree and kind.
	Results []results.Result

	// Checks tells that the caller reports on the bundle itself, and needs no warning of a coarse mesh.
	Checks bool

	plan *results.Plan
	// given is the whole case. Its derived fields that read the output are in late, and not in the frame's.
	given, late *casefile.File
}

// NewPlan parses the case, whose formulas may read the fields of the frame's mesh.
func NewPlan(f *pipeline.Frame) (_ *Plan, err error) {
	p := &Plan{Frame: *f, given: f.Case}
	p.Case, p.late = f.Case.Postpone(f.Mesh, f.Time, p.storedNames())
	p.Scheme = cmp.Or(p.Scheme, results.Fine)
	if p.Spec, err = p.Bind(); err != nil {
		return nil, err
	}
	if err := p.parseResults(); err != nil {
		return nil, err
	}
	p.settle()
	return p, p.Locate(p.releaseArchive())
}

// settle decides what depends on all the forms: the type of number, and whether the cells can bend with the map.
// The derivatives of a field are those on the moved mesh, so a form that reads one is integrated there.
func (p *Plan) settle() {
	p.IsComplex = p.Spec.Complex || p.plan.Complex || p.archiveIsComplex()
	isDerivative := func(v symbolic.Variable) bool { return v.Order() > 0 }
	if slices.ContainsFunc(p.variables(), isDerivative) || p.Case.Axis() != "" {
		p.Spec.Map = nil
	}
}

// Unmapped returns the mesh that the plan's map takes to m, which has the frame's points.
func (p *Plan) Unmapped(m *mesh.Mesh) *mesh.Mesh {
	if p.Spec.Map == nil {
		return m
	}
	return p.AtRest(m)
}

// Again returns a new plan on the same frame, for other groups.
func (p *Plan) Again(groups ...string) (*Plan, error) {
	f := p.Frame
	f.Groups, f.Case = groups, p.given
	return NewPlan(&f)
}

// parseResults checks the results and the gauge against the cochains that there will be.
func (p *Plan) parseResults() error {
	given := map[string]results.Type{}
	for _, c := range p.stored() {
		given[c.Name] = results.Type{Kind: bundle.Kind(len(c.Shape) - 1), Degree: c.Degree}
	}
	for _, e := range p.Spec.Extras() {
		given[e.Name] = results.Type{Kind: e.Kind, Degree: e.Degree}
	}
	for _, f := range p.Spec.Forms {
		if _, taken := given[f.Name]; taken || results.IsBuiltIn(f.Name) {
			return fmt.Errorf("%s: the name %s belongs to the connection; choose another", f.Where, f.Name)
		}
		given[f.Name] = results.Type{Kind: bundle.Kind(f.Kind()), Degree: f.Degree()}
	}
	p.plan = results.NewPlan(given, p.Spec.Results, p.Spec.Scope)
	p.plan.Trivial = !p.IsConnected()
	p.plan.Space = sync.OnceValue(p.space)
	if p.Case.Axis() != "" {
		p.plan.Girth = p.Girth()
	}
	for _, d := range p.Spec.Results {
		if _, taken := given[d.Name]; taken {
			return fmt.Errorf("%s: a form has the name %s already", d.Where, d.Name)
		}
		known := len(p.plan.Forms)
		r, err := p.plan.Result(d)
		if err != nil {
			return err
		}
		if err := p.adopt(d, p.plan.Forms[known:]); err != nil {
			return err
		}
		p.Results = append(p.Results, r)
	}
	if p.Gauge == "" {
		return nil
	}
	t, ok := given[p.Gauge]
	if !ok {
		return fmt.Errorf("Options.Gauge: %w", spell.Unknown("form", p.Gauge, slices.Collect(maps.Keys(given))))
	}
	if t.Degree != 0 || t.Kind == bundle.VectorKind {
		return fmt.Errorf("Options.Gauge: %s is a %v, but a gauge is a matrix or a number at each vertex", p.Gauge, t)
	}
	return nil
}

// WithCurvature returns the results, and F too where the plan has a connection and gives F a meaning.
func (b *Base) WithCurvature() []results.Result {
	named := slices.ContainsFunc(b.Results, func(r results.Result) bool { return r.Name == results.F })
	if !b.IsConnected() || named || b.Scheme != results.Fine || b.Triangulation.Complex.Dim() < 2 {
		return b.Results
	}
	f := results.Definition{Name: results.F, Text: results.F, Where: b.Path}
	return append([]results.Result{{Definition: f, Expr: b.plan.Named(results.F)}}, b.Results...)
}

// Verify refuses, before any work starts, a form or a result that has no meaning on this complex or in this scheme.
// It also tells what may mislead in those that have one.
func (b *Base) Verify() error {
	check := func(where string, e *results.Expr) error {
		n := b.Triangulation.Complex.Dim()
		if e.Degree > n {
			return fmt.Errorf("%s: its degree is %d, but the complex of %s has dimension %d",
				where, e.Degree, b.Path, n)
		}
		if err := b.Scheme.Admits(e); err != nil {
			return fmt.Errorf("%s: %w", where, err)
		}
		return nil
	}
	for _, r := range b.Results {
		if err := check(r.Where, r.Expr); err != nil {
			return err
		}
		b.TellFormJumps(r)
		b.tellSteps(r)
	}
	for _, f := range b.Spec.Forms {
		if f.Name == b.Gauge {
			continue
		}
		if !f.Implicit {
			b.TellMissedJumps(f.Name, b.variablesOf(f.Name))
		}
		if err := check(f.Where, b.plan.Named(f.Name)); err != nil && !f.Implicit {
			return err
		}
		if !b.IsSmooth() && f.Kind() != smoothconn.Scalar && f.Degree() > 0 {
			return fmt.Errorf("%s: %s is a bundle-valued %d-form, but %s has no smooth side: "+
				"it takes only sections and scalar forms", f.Where, f.Name, f.Degree(), b.ConnectionName())
		}
	}
	if b.Spec.Kind != "" || len(b.Spec.Forms) > 0 || b.usesArchive() {
		b.Tell(b.orientationNotes...)
	}
	return nil
}

// IsSmooth reports whether the connection has a smooth side.
func (p *Plan) IsSmooth() bool { return p.Spec.Connection != nil && !p.usesArchive() }

// ConnectionName names the connection for a message.
func (p *Plan) ConnectionName() string {
	if p.usesArchive() {
		return "the archive's connection"
	}
	return "the " + cmp.Or(p.Spec.Kind, "trivial") + " connection"
}

// Named returns the expression for a form, a stored cochain, F, A or logF.
func (p *Plan) Named(name string) *results.Expr { return p.plan.Named(name) }

// WithTotal returns a plan on the given groups, with d as its last result.
// If d is a formula and no cochain, it returns nil.
func (p *Plan) WithTotal(d results.Definition, groups ...string) (*Plan, error) {
	other, err := p.Again(groups...)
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
	other.settle()
	return other, err
}

// IsConnected reports whether the case or the archive gives a connection.
func (p *Plan) IsConnected() bool {
	return p.Spec.Kind != "" || p.usesArchive() && p.Archive.Transport != nil
}
