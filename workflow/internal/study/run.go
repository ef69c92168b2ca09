package study

import (
	"context"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/workflow/internal/calculus"
	"github.com/dvb/dvb/workflow/internal/results"
)

// tightest is the tolerance below which rounding takes over.
const tightest = 1e-13

func run[T bundle.Number](report *Report, bases []*calculus.Base, out *output) error {
	ctx, list := out.ctx, bases[0].WithCurvature()
	for _, r := range list {
		report.Names = append(report.Names, r.Name)
		report.Results[r.Name] = &Result{Expression: r.Text, Exact: true, isDD: r.IsDD()}
	}
	var last [2]*level[T]
	for i, base := range bases {
		l, err := newLevel[T](ctx, base)
		if err != nil {
			return err
		}
		last, report.Cells = [2]*level[T]{last[1], l}, append(report.Cells, len(base.Triangulation.Orientation))
		measured := make([]measurement[T], len(list))
		for n, name := range report.Names {
			if measured[n], err = l.measure(name, report.Scheme); err != nil {
				return err
			}
			r, m := report.Results[name], measured[n]
			r.H, r.RMS, r.Max = append(r.H, l.h), append(r.RMS, m.rms), append(r.Max, m.max)
			r.Exact = r.Exact && m.rms <= m.floor
		}
		if err := writeLevel(out, i, l, report.Names, measured); err != nil {
			return err
		}
	}
	if err := confirmExact[T](ctx, bases[0], report); err != nil {
		return err
	}
	for _, definition := range list {
		r := report.Results[definition.Name]
		if !r.Exact {
			r.Order = new(r.OrderAt(len(bases) - 1))
		}
		r.Converges = r.Exact || *r.Order >= convergent || r.RMS[len(bases)-1] == 0
		if !r.Converges {
			if err := tryOtherSchemes(last, definition, r); err != nil {
				return err
			}
		}
	}
	return nil
}

// confirmExact tells a small true error from one of integration: on the coarsest
// level, only the latter goes away with a tighter tolerance.
func confirmExact[T bundle.Number](ctx context.Context, coarsest *calculus.Base, report *Report) (err error) {
	tight, plan := *coarsest, *coarsest.Plan
	plan.Tol, plan.Note, tight.Plan = tightest, nil, &plan
	var l *level[T]
	for _, name := range report.Names {
		r := report.Results[name]
		if !r.Exact {
			continue
		}
		if l == nil {
			if l, err = newLevel[T](ctx, &tight); err != nil {
				return err
			}
		}
		m, err := l.measure(name, report.Scheme)
		if err != nil {
			return err
		}
		r.Exact = m.rms <= m.floor || m.rms <= r.RMS[0]/4
	}
	return nil
}

// tryOtherSchemes measures a result on the last two levels in each other scheme that gives it a meaning.
func tryOtherSchemes[T bundle.Number](last [2]*level[T], definition results.Result, r *Result) error {
	r.Alternatives = map[results.Scheme]float64{}
	for _, scheme := range results.Schemes {
		if scheme == last[0].Scheme || scheme.Admits(definition.Expr) != nil {
			continue
		}
		var other Result
		for _, l := range last {
			m, err := l.measure(definition.Name, scheme)
			if err != nil {
				return err
			}
			other.H, other.RMS = append(other.H, l.h), append(other.RMS, m.rms)
		}
		order := other.OrderAt(1)
		if order >= convergent {
			r.Alternatives[scheme] = order
		}
	}
	return nil
}
