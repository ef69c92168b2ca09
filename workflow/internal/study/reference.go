package study

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/fields"
	"github.com/dvb/dvb/workflow/internal/calculus"
	"github.com/dvb/dvb/workflow/internal/pipeline"
)

// A solved level has its mesh as it would be written, with its fields in the form that all formats share.
type solved struct {
	*solution
	mesh  *mesh.Mesh
	names []string
	order int
}

func solve(ctx context.Context, s *solution) (solved, error) {
	m, err := s.Written(ctx)
	if err != nil {
		return solved{}, err
	}
	own, level := *m, solved{solution: s}
	level.mesh = &own
	results := pipeline.Unpartitioned(m)
	for _, f := range slices.Concat(results.PointFields, results.CellFields, results.CornerFields) {
		if f.Ints == nil && !f.Nodal {
			level.names = append(level.names, f.Name)
		}
	}
	for _, list := range []*[]mesh.Field{&own.PointFields, &own.CellFields, &own.CornerFields} {
		*list = slices.Clone(*list)
		for i, f := range *list {
			(*list)[i] = fields.Standard(f)
		}
	}
	for _, kind := range m.Types {
		level.order = max(level.order, kind.Order())
	}
	return level, nil
}

// addReferred measures the fields that have no exact formula against a finer solution, and returns their names.
func (r *Report) addReferred(ctx context.Context, levels []*solution, opt Options, out *output) ([]string, error) {
	all, label := slices.Clone(levels), "next"
	if opt.Reference != nil {
		reference, err := loadReference(ctx, levels[0], opt)
		if err != nil {
			return nil, err
		}
		all, label, out.inputs = append(all, reference), reference.Path, append(out.inputs, reference.Inputs()...)
		out.set.Protect(reference.Inputs()...)
	}
	solutions := make([]solved, len(all))
	for i, s := range all {
		var err error
		if solutions[i], err = solve(ctx, s); err != nil {
			return nil, err
		}
	}
	names := sharedNames(solutions)
	if len(names) == 0 {
		return nil, errors.New("Options.Reference has nothing to measure: no real field is in every file, " +
			"but those with an exact formula")
	}
	last := len(solutions) - 1
	for i, level := range solutions[:last] {
		finer := solutions[last]
		if opt.Reference == nil {
			finer = solutions[i+1]
		}
		errs, err := measureAgainst(ctx, level, finer, names, opt.UpToConstant)
		if err != nil {
			return nil, err
		}
		for k, name := range names {
			f := r.field(name, label, opt.UpToConstant)
			f.isReferred = true
			f.add(level.cells, level.h, errs[k])
		}
	}
	opt.Tell(doubts(solutions, opt.Reference == nil)...)
	return names, nil
}

func loadReference(ctx context.Context, like *solution, opt Options) (*solution, error) {
	f, err := pipeline.Load(ctx, *opt.Reference, opt.Options)
	if err != nil {
		return nil, err
	}
	plan, err := calculus.NewPlan(f)
	if err != nil {
		return nil, err
	}
	reference, err := newSolution(ctx, plan)
	if err != nil {
		return nil, err
	}
	return reference, sortLevels([]*solution{like, reference}, false)
}

// sharedNames lists the fields that every solution has, less those with an exact formula.
func sharedNames(solutions []solved) (shared []string) {
	exact, _ := exactNames(solutions[0].Plan, nil)
	for _, name := range solutions[0].names {
		lacks := func(s solved) bool { return !slices.Contains(s.names, name) }
		if !slices.ContainsFunc(solutions, lacks) && !slices.Contains(exact, name) && !slices.Contains(shared, name) {
			shared = append(shared, name)
		}
	}
	return shared
}

// doubts tells why the last order may be biased. The last of the solutions is the reference.
//
// With errors Chᵖ, the distance from a reference that is r times finer is Chᵖ(1 − r⁻ᵖ). For r = 2 and p = 2 that adds
// 0.3 to the order, and for r = 4 about 0.07. Between neighbors the factor cancels, if r is the same throughout.
func doubts(solutions []solved, isNext bool) []string {
	n := len(solutions)
	finest, reference := solutions[n-2], solutions[n-1]
	ratio := finest.h / reference.h
	if isNext {
		if before := solutions[n-3].h / finest.h; math.Abs(math.Log(before)/math.Log(ratio)-1) > 0.15 {
			return []string{fmt.Sprintf("h shrinks by %.3g and then by %.3g, so the last order is biased; "+
				"Options.Reference next needs levels in one ratio", before, ratio)}
		}
		return nil
	}
	if ratio >= 3.8 || reference.order > finest.order && ratio >= 0.99 {
		return nil
	}
	return []string{fmt.Sprintf("the reference is too close to the finest level to trust the last order: h shrinks by "+
		"%.3g, where 4 is advised; give it as a level, with Options.Reference next", ratio)}
}
