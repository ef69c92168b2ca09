package workflow

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/operators/hodge"
	"github.com/dvb/dvb/smoothconn"
	"github.com/dvb/dvb/workflow/internal/calculus"
	"github.com/dvb/dvb/workflow/internal/pipeline"
	"github.com/dvb/dvb/workflow/internal/totals"
)

// SolveOptions are the options of [Solve]. Each formula may read fields and use inside(group). One that is not
// empty replaces its key in the case's table [solve], and so does Fixed.
type SolveOptions struct {
	Options
	// Stiffness is a, a number or a symmetric tensor, which is otherwise 1. Potential is V, which is otherwise 0.
	Stiffness, Potential string
	// Source is f. Load is the flux a ∂s/∂n that enters through the boundary that is not fixed. On a group of points
	// that it names, it is a source at each.
	Source, Load string
	// Fixed names the groups on which s is Value. Unless a group has that name, "boundary" is the whole boundary.
	Fixed []string
	// Value is otherwise 0. With levi-civita, "tangent" follows the fixed edges.
	Value string
	// Output, if not empty, is a file for the section, which is named solution.
	Output string
}

// A SolveReport describes the solution of a boundary-value problem.
type SolveReport struct {
	// Energy is ∫ a|∇s|² + V|s|².
	Energy float64 `json:"energy"`
	// Residual is that of the linear system, relative to its right side.
	Residual float64 `json:"residual"`
	// Iterations is the most that a connected component took. One that is factorized takes none.
	Iterations int `json:"iterations"`
	// Reactions has an entry for each fixed group.
	Reactions []Reaction `json:"reactions"`
}

// A Reaction is the flux that enters through a fixed group, with the sign of a load.
type Reaction struct {
	Group string `json:"group"`
	// Value has the components, and Imag their imaginary parts if the bundle is complex.
	// In JSON, one component is a plain number.
	Value totals.Numbers `json:"value"`
	Imag  totals.Numbers `json:"imag,omitempty"`
}

// Solve solves −div(a ∇s) + V s = f for a function s or, with a unitary connection, for a section. It uses linear
// elements on the simplices of the mesh. Of many solutions it gives the least, with a note.
func Solve(ctx context.Context, path string, o SolveOptions) (*SolveReport, error) {
	return FromFile(path).Solve(ctx, o)
}

// Solve is [Solve] for a source.
func (s Source) Solve(ctx context.Context, o SolveOptions) (*SolveReport, error) {
	opt, err := o.resolve()
	if err == nil && o.Output != "" {
		err = exporters.Check(o.Output, o.inputs(s)...)
	}
	if err != nil {
		return nil, err
	}
	frame, err := pipeline.Load(ctx, s.source, opt)
	if err != nil {
		return nil, err
	}
	plan, err := calculus.NewPlan(frame)
	if err != nil {
		return nil, err
	}
	p := &boundaryProblem{SolveOptions: o}
	if err := p.parse(plan); err != nil {
		return nil, err
	}
	base, err := plan.Build(ctx)
	if err != nil {
		return nil, err
	}
	if base.IsComplex {
		return runSolve[complex128](ctx, base, p)
	}
	return runSolve[float64](ctx, base, p)
}

// A boundaryProblem has its formulas parsed. A nil one is 0.
type boundaryProblem struct {
	SolveOptions
	source, load, value *smoothconn.Form
	tangent             bool
}

func (p *boundaryProblem) parse(plan *calculus.Plan) (err error) {
	if len(p.Fixed) == 0 {
		p.Fixed, err = plan.Spec.Fixed()
	}
	_, isField := plan.Spec.Scope.Fields["tangent"]
	_, isDefined := plan.Spec.Scope.Define["tangent"]
	section := func(key, option, text string) (f *smoothconn.Form) {
		if err != nil {
			return nil
		}
		d, failure := calculus.Table(plan.Spec.Condition).Or(key, option, text)
		switch err = failure; {
		case err != nil:
		case key == "value" && d.Text != "" && len(p.Fixed) == 0:
			err = badOption("%s needs a group to hold at that value; name one with Options.Fixed", d.Where)
		case key == "value" && strings.TrimSpace(d.Text) == "tangent" && !isField && !isDefined:
			p.tangent = true
		default:
			f, err = plan.Section(d)
		}
		return f
	}
	p.source = section("source", "Options.Source", p.Source)
	p.load = section("load", "Options.Load", p.Load)
	p.value = section("value", "Options.Value", p.Value)
	return err
}

func runSolve[T bundle.Number](ctx context.Context, base *calculus.Base, p *boundaryProblem) (*SolveReport, error) {
	var names []string
	var groups []calculus.Subcomplex
	for _, name := range p.Fixed {
		simplices, err := base.GroupSimplices(name)
		if err != nil {
			return nil, err
		}
		if !slices.Contains(names, name) {
			names, groups = append(names, name), append(groups, base.Closure(simplices))
		}
	}
	coefficients := calculus.Coefficients{Potential: p.Potential, Stiffness: p.Stiffness}
	material, err := base.Material(ctx, base.Spec.Condition, coefficients)
	if err != nil {
		return nil, err
	}
	c, err := calculus.Start[T](ctx, base)
	if err != nil {
		return nil, err
	}
	metric, err := c.Metric(ctx, material)
	if err != nil {
		return nil, base.Locate(err)
	}
	fixed := base.Closure(groups...)
	s, err := solveWith(ctx, c, metric, p, fixed)
	if err != nil {
		return nil, err
	}
	tellSolution(base, s, p)
	section, err := metric.Back(s.Section)
	if err != nil {
		return nil, err
	}
	reactions, err := metric.Back(s.Reactions)
	if err != nil {
		return nil, err
	}
	r := &SolveReport{Energy: s.Energy, Residual: s.Residual, Iterations: s.Iterations, Reactions: []Reaction{}}
	for i, shares := range reactionShares(base, groups, fixed) {
		r.Reactions = append(r.Reactions, reactionOf(names[i], reactions, shares))
	}
	if p.Output != "" {
		err = c.Write(ctx, p.Output, p.Write, exporters.Named[T]{Name: "solution", Cochain: section})
	}
	if err != nil {
		return nil, err
	}
	return r, nil
}

func solveWith[T bundle.Number](
	ctx context.Context, c *calculus.Calculus[T], metric calculus.Metric[T], p *boundaryProblem,
	fixed calculus.Subcomplex,
) (s *hodge.Solution[T], err error) {
	conditions := hodge.Conditions[T]{Fixed: fixed[0]}
	if p.tangent {
		conditions.Value, err = c.Tangents(metric, fixed)
		err = c.Locate(err)
	} else {
		conditions.Value, err = c.FixedValues(ctx, metric, p.value, fixed)
	}
	if err != nil {
		return nil, err
	}
	if conditions.Load, err = c.Loads(ctx, metric, p.source, p.load, fixed); err != nil {
		return nil, err
	}
	s, err = metric.Laplacian().Solve(ctx, conditions)
	if errors.Is(err, hodge.ErrIndefinite) {
		c.Tell(err.Error() + "; continuing with its definite variant")
		s, err = metric.DefiniteLaplacian().Solve(ctx, conditions)
	}
	return s, c.Locate(err)
}

func tellSolution[T bundle.Number](base *calculus.Base, s *hodge.Solution[T], p *boundaryProblem) {
	if p.source == nil && p.load == nil && p.value == nil && !p.tangent {
		base.Tell("there is no Options.Source, Options.Load or Options.Value, so the solution is 0")
	}
	if s.Massless > 0 {
		base.Tell(fmt.Sprint("the solution is 0 at free vertices in no cell of the top dimension: ",
			s.Massless))
	}
	if s.Kernel > 0 {
		base.Tell(fmt.Sprint("nothing holds a piece of the mesh, so there are many solutions, and this is the least; ",
			"independent constants, or parallel sections, that may be added: ", s.Kernel))
	}
	if s.Imbalance > base.Tolerance() {
		base.Tell(fmt.Sprintf("the sources and loads there are out of balance by %.2g of their size, "+
			"which is spread evenly and taken out", s.Imbalance))
	}
	if base.Mesh != nil && slices.ContainsFunc(base.Mesh.Types, func(t mesh.CellType) bool { return t.Order() > 1 }) {
		base.Tell("the solution is linear on simplices between the corners of the cells, and has no other nodes")
	}
}

// reactionShares returns the share of each group in the reaction at each of its vertices. That is its share of the
// fixed simplices of the highest dimension there, by size. So groups that only touch add up to their union.
func reactionShares(base *calculus.Base, groups []calculus.Subcomplex, fixed calculus.Subcomplex) []map[int32]float64 {
	t := base.Triangulation
	highest := make([]int, t.Complex.Len(0))
	for k, simplices := range fixed {
		for _, s := range simplices {
			for _, v := range t.Complex.Simplex(k, int(s)) {
				highest[v] = k
			}
		}
	}
	sizesAround := func(part calculus.Subcomplex) map[int32]float64 {
		sizes := map[int32]float64{}
		for k, simplices := range part {
			for _, s := range simplices {
				for _, v := range t.Complex.Simplex(k, int(s)) {
					if highest[v] == k {
						sizes[v] += max(t.Size(k, int(s)), math.SmallestNonzeroFloat64)
					}
				}
			}
		}
		return sizes
	}
	whole, shares := sizesAround(fixed), make([]map[int32]float64, len(groups))
	touch := false
	for i, g := range groups {
		shares[i] = sizesAround(g)
		for v := range shares[i] {
			shares[i][v] /= whole[v]
			touch = touch || shares[i][v] < 1-1e-9
		}
	}
	if touch {
		base.Tell("fixed groups meet, and share the reactions there by size, which is right to first order")
	}
	return shares
}

// reactionOf sums the reactions at some vertices: as vectors in space if the fibres lie there, and else by components.
func reactionOf[T bundle.Number](group string, reactions bundle.Cochain[T], shares map[int32]float64) Reaction {
	rank := reactions.Bundle().Rank()
	ambient, frames := reactions.Bundle().Frames()
	sum, inSpace := make([]T, max(rank, ambient)), make([]T, ambient)
	for _, v := range slices.Sorted(maps.Keys(shares)) {
		value := reactions.At(int(v))
		if frames != nil {
			linalg.MulRect(ambient, rank, 1, inSpace, frames[int(v)*ambient*rank:], value)
			value = inSpace
		}
		linalg.AddScaled(sum, shares[v], value)
	}
	r := Reaction{Group: group}
	for _, z := range sum {
		r.Value = append(r.Value, linalg.Real(z)+0)
		if linalg.IsComplex[T]() {
			r.Imag = append(r.Imag, imag(linalg.Complex(z))+0)
		}
	}
	return r
}
