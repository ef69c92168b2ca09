package totals

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/measure"
	"github.com/dvb/dvb/internal/spell"
	"github.com/dvb/dvb/workflow/internal/calculus"
	"github.com/dvb/dvb/workflow/internal/parts"
	"github.com/dvb/dvb/workflow/internal/pipeline"
	"github.com/dvb/dvb/workflow/internal/results"
)

// A Term is what one part adds to a total.
type Term struct {
	// Sum is nil if the part has nothing of the groups. Groups then lists those that it knows.
	Sum    *Sum
	Groups []string
	// Turned tells that the part had to choose an orientation, and that its cells do not all have it.
	Turned bool
	// Space is the dimension of the space that oriented the part, or 0.
	Space int
}

// A Local takes totals on one time step of one part.
type Local struct {
	// Plan is on the part's own cells.
	*calculus.Plan
	part parts.Part
	// surrounded is the plan with the part's halo, once that has been needed.
	surrounded *calculus.Plan
}

// Localize prepares the totals on a part.
func Localize(part parts.Part) (*Local, error) {
	f, err := part.Alone()
	if err != nil {
		return nil, err
	}
	p, err := calculus.NewPlan(f)
	return &Local{Plan: p, part: part}, err
}

// Surrounded returns the plan on the part with its halo.
func (l *Local) Surrounded() (*calculus.Plan, error) {
	if l.surrounded != nil {
		return l.surrounded, nil
	}
	f, err := l.part.Surrounded()
	if err != nil {
		return nil, err
	}
	l.surrounded, err = calculus.NewPlan(f)
	return l.surrounded, err
}

// Measure is [Measure] for a part. [Merge] adds up what it returns.
func (l *Local) Measure(ctx context.Context, d results.Definition, groups ...string) (Term, error) {
	p := l.Plan
	if (&request{Plan: p, Definition: d}).isHolonomy() {
		return Term{}, fmt.Errorf("%s: a holonomy needs the whole loop, so it does not work with parts", d.Where)
	}
	if !l.isPlainFormula(d) || !FillsCells(l.Mesh, groups) {
		var err error
		if p, err = l.Surrounded(); err != nil {
			return Term{}, err
		}
	}
	present, known := Present(p.Mesh, groups)
	if len(groups) > 0 && len(present) == 0 {
		return Term{Groups: known}, nil
	}
	r := &request{ctx: ctx, Plan: p, Definition: d, groups: present, isPart: true}
	if err := r.measure(); err != nil {
		return Term{}, err
	}
	if len(groups) > 0 {
		r.sum.Group = strings.Join(groups, " + ")
	}
	term := Term{Sum: &r.sum, Groups: known, Turned: r.turned}
	if r.region != nil && r.region.Signs != nil {
		term.Space = r.region.Space
	}
	return term, nil
}

// isPlainFormula reports whether a total needs no orientation. A faulty one is left for Measure to refuse.
func (l *Local) isPlainFormula(d results.Definition) bool {
	how, d := reduction(d)
	if how == plainSum {
		return false // Only the halo tells which part counts a node.
	}
	cochain, err := l.WithTotal(d)
	if err != nil || cochain != nil {
		return err != nil
	}
	f, err := l.Spec.Parse(d)
	return err != nil || !measure.Reads(f.Nodes(), measure.IsOriented)
}

// FillsCells reports whether the groups are of the mesh's own dimension, so that none reaches onto a cut.
func FillsCells(m *mesh.Mesh, groups []string) bool {
	top := m.Dimension()
	isMissing := func(name string) bool {
		return !slices.ContainsFunc(m.Groups, func(g mesh.Group) bool { return g.Name == name })
	}
	isLower := func(g mesh.Group) bool { return g.Dimension < top && slices.Contains(groups, g.Name) }
	return !slices.ContainsFunc(groups, isMissing) && !slices.ContainsFunc(m.Groups, isLower)
}

// Present returns those of the groups that have members in a part, and the names that the part knows.
// Points do not count in a group that has cells elsewhere, as a node set with the name of a side set.
func Present(m *mesh.Mesh, groups []string) (present, known []string) {
	for _, g := range m.Groups {
		known = append(known, g.Name)
	}
	for _, name := range groups {
		var hasCells, hasPoints, isOfCells bool
		for _, g := range m.Groups {
			if g.Name == name {
				hasCells, hasPoints = hasCells || len(g.Cells) > 0, hasPoints || len(g.Points) > 0
				isOfCells = isOfCells || g.Dimension > 0
			}
		}
		if hasCells || hasPoints && !isOfCells || adjacency.Implies(m, name) {
			present = append(present, name)
		}
	}
	return present, append(known, pipeline.Boundary, adjacency.SeamsGroup)
}

// CheckGroups fails if no part knows one of the groups, given the names that each knows.
func CheckGroups(groups []string, known ...[]string) error {
	all := slices.Concat(known...)
	slices.Sort(all)
	for _, name := range groups {
		if !slices.Contains(all, name) {
			return spell.Unknown("group", name, slices.Compact(all))
		}
	}
	return nil
}

// Merge adds the terms of a total in order. Only those of the highest dimension count, as in the whole mesh.
func Merge(terms []Term, d results.Definition, groups ...string) (*Sum, error) {
	if err := checkOrientations(terms); err != nil {
		return nil, fmt.Errorf("%s: %w; take this total without parts", d.Where, err)
	}
	var known [][]string
	var total *Sum
	for _, t := range terms {
		known = append(known, t.Groups)
		switch {
		case t.Sum == nil, total != nil && t.Sum.Dim < total.Dim:
		case total == nil, t.Sum.Dim > total.Dim, total.Size == 0:
			total = t.Sum
		case t.Sum.Size == 0:
		case len(t.Sum.Values) != len(total.Values):
			return nil, fmt.Errorf("%s has %d components in one part, and %d in another",
				d.Where, len(total.Values), len(t.Sum.Values))
		default:
			total.add(t.Sum)
		}
	}
	if err := CheckGroups(groups, known...); err != nil {
		return nil, err
	}
	if total == nil {
		return nil, fmt.Errorf("%s: no part has a cell to take it over", d.Where)
	}
	total.closeUp()
	total.takeExtreme()
	if err := total.checkExtreme(); err != nil {
		return nil, fmt.Errorf("%s: %w", d.Where, err)
	}
	return total, nil
}

// checkOrientations fails where the parts may not have oriented their cells as the whole mesh would.
func checkOrientations(terms []Term) error {
	space := 0
	for _, t := range terms {
		space = cmp.Or(space, t.Space)
		if t.Turned && len(terms) > 1 {
			return fmt.Errorf("the cells of %q are not wound alike, and parts cannot agree on which to turn",
				t.Sum.Group)
		}
		if t.Space != 0 && t.Space != space {
			return errors.New("some parts are flat and others are not, so they cannot agree on an orientation")
		}
	}
	return nil
}

func (s *Sum) add(other *Sum) {
	s.Size += other.Size
	s.Accuracy += other.Accuracy
	for i, z := range other.Values {
		s.Values[i] += z
	}
	s.Complex = s.Complex || other.Complex
	if s.Range != nil && other.Range != nil {
		s.Range = new(s.Range.Join(*other.Range))
	}
	if s.Normal == nil {
		s.Normal = other.Normal
	} else if other.Normal != nil {
		s.Normal = new(vec.AddScaled(*s.Normal, 1, *other.Normal))
	}
	s.From, s.To = append(s.From, other.From...), append(s.To, other.To...)
}

// closeUp drops the ends that a curve has only at cuts, and the normal of a surface that is open only there.
func (s *Sum) closeUp() {
	const rounding = 1e-12
	s.From = slices.DeleteFunc(s.From, func(from element.Point) bool {
		i := slices.IndexFunc(s.To, func(to element.Point) bool {
			return vec.Norm(vec.AddScaled(to, -1, from)) <= rounding*math.Max(vec.Norm(to), s.Size)
		})
		if i >= 0 {
			s.To = slices.Delete(s.To, i, i+1)
		}
		return i >= 0
	})
	if s.Normal != nil && vec.Norm(*s.Normal) <= rounding*s.Size && len(s.From) == 0 {
		s.Normal = nil
	}
}

// RunParts is [Run] for the one mesh of a survey. All processes but one get [parts.ErrLeftToAnother].
func RunParts(ctx context.Context, survey parts.Survey, list []results.Definition) (*Report, error) {
	groups := eachAlone(survey.Options.Groups)
	survey.Options.EveryStep = true
	levels, err := parts.Gather(ctx, survey, func(p parts.Part) ([]Term, error) {
		local, err := Localize(p)
		terms := make([]Term, len(list)*len(groups))
		for i := 0; i < len(terms) && err == nil; i++ {
			terms[i], err = local.Measure(ctx, list[i/len(groups)], groups[i%len(groups)]...)
		}
		return terms, err
	})
	if err != nil {
		return nil, err
	}
	report := &Report{Inputs: levels[0].Inputs}
	for i := range len(list) * len(groups) {
		d := list[i/len(groups)]
		for _, step := range levels[0].Steps {
			terms := make([]Term, len(step.Values))
			for part, all := range step.Values {
				terms[part] = all[i]
			}
			sum, err := Merge(terms, d, groups[i%len(groups)]...)
			if err != nil {
				return nil, fmt.Errorf("%s: %w", survey.Patterns[0], err)
			}
			report.Rows = append(report.Rows, sum.Row(d.Name, step.Time))
		}
	}
	return report, nil
}
