package workflow

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/topology"
	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/operators/cohomology"
	"github.com/dvb/dvb/operators/hodge"
	"github.com/dvb/dvb/workflow/internal/calculus"
)

// CohomologyOptions are the options of [Cohomology].
type CohomologyOptions struct {
	Options
	// Relative takes cohomology relative to the boundary.
	Relative bool
	// Duality also gives the rank of the Poincaré pairing. It needs a manifold.
	Duality bool
	// Output, if not empty, is a file for a cocycle of each basis class.
	Output string
	// Harmonic makes those cocycles harmonic, and orthonormal in the Whitney metric. The bundle must be unitary.
	Harmonic bool
	// Count is the most cocycles to write in a degree. Zero means 32.
	Count int
}

// A CohomologyReport has the dimension in each degree, and warnings if one is in doubt.
type CohomologyReport struct {
	Dimensions []int `json:"dimensions"`
	// Gap is nil if it is infinite, which JSON cannot say.
	Gap          *float64 `json:"gap"`
	Relative     bool     `json:"relative"`
	PairingRanks []int    `json:"pairing_ranks,omitempty"`
	Warnings     []string `json:"warnings"`
}

// Cohomology computes the cohomology of a flat bundle. With no connection, it gives the Betti numbers.
func Cohomology(ctx context.Context, path string, o CohomologyOptions) (*CohomologyReport, error) {
	return FromFile(path).Cohomology(ctx, o)
}

// Cohomology is [Cohomology] for a source.
func (s Source) Cohomology(ctx context.Context, o CohomologyOptions) (*CohomologyReport, error) {
	if o.Count < 0 {
		return nil, badOption("Options.Count %d is not positive", o.Count)
	}
	if o.Harmonic && o.Output == "" {
		return nil, badOption("Options.Harmonic needs Options.Output, for the forms that it finds")
	}
	o.Count = cmp.Or(o.Count, 32)
	o.uncut = true
	base, err := o.load(ctx, s, o.Output)
	if err != nil {
		return nil, err
	}
	if base.IsComplex {
		return runCohomology[complex128](ctx, base, o)
	}
	return runCohomology[float64](ctx, base, o)
}

func runCohomology[T bundle.Number](
	ctx context.Context, base *calculus.Base, o CohomologyOptions,
) (*CohomologyReport, error) {
	c, err := calculus.Start[T](ctx, base)
	if err != nil {
		return nil, err
	}
	h, err := cohomology.Compute(ctx, c.Bundle, cohomology.Options{Relative: o.Relative, Tolerance: base.Tolerance()})
	if curved, ok := errors.AsType[*cohomology.CurvatureError](err); ok {
		err = fmt.Errorf("cohomology needs a flat bundle, but %s has curvature %.3g, "+
			"which errors within Options.Tolerance %g cannot explain",
			base.Triangulation.Describe(2, curved.Triangle), curved.Curvature, base.Tolerance())
	}
	if err != nil {
		return nil, base.Locate(err)
	}
	r := &CohomologyReport{Dimensions: h.Dimensions(), Relative: o.Relative, Warnings: []string{}}
	gap := h.Gap()
	if !math.IsInf(gap, 1) {
		r.Gap = &gap
	}
	if h.Warning() != "" {
		r.Warnings = append(r.Warnings, h.Warning())
	}
	if o.Duality {
		if err := addPairingRanks(ctx, r, base.Triangulation, h); err != nil {
			return nil, base.Locate(fmt.Errorf("Options.Duality: %w", err))
		}
	}
	if o.Output != "" {
		err = writeCocycles(ctx, c, h, o)
	}
	return r, err
}

func addPairingRanks[T bundle.Number](
	ctx context.Context, r *CohomologyReport, t *discretize.Triangulation, h *cohomology.Cohomology[T],
) error {
	orientation, signs, err := discretize.OrientationBundle(t)
	if err != nil {
		return err
	}
	duality, err := h.Duality(ctx, orientation, signs)
	if err != nil {
		return err
	}
	for k := range r.Dimensions {
		p, err := duality.Pairing(ctx, k)
		if err != nil {
			return err
		}
		r.PairingRanks = append(r.PairingRanks, p.Rank)
		if p.Rank < max(p.Rows, p.Columns) {
			r.Warnings = append(r.Warnings, fmt.Sprintf(
				"the pairing of degree %d is %d×%d with rank %d, so a dimension is wrong",
				k, p.Rows, p.Columns, p.Rank))
		}
	}
	return nil
}

// A basis returns the first cocycles of a degree.
type basis[T bundle.Number] func(degree, count int) ([]*bundle.Vector[T], error)

func thinBasis[T bundle.Number](ctx context.Context, h *cohomology.Cohomology[T]) basis[T] {
	return func(degree, count int) (cocycles []*bundle.Vector[T], err error) {
		cocycles = make([]*bundle.Vector[T], count)
		for i := 0; i < count && err == nil; i++ {
			cocycles[i], err = h.Representative(degree, i)
			err = errors.Join(err, ctx.Err())
		}
		return cocycles, err
	}
}

func harmonicBasis[T bundle.Number](ctx context.Context, c *calculus.Calculus[T], relative bool) (basis[T], error) {
	metric, err := c.Metric(ctx, hodge.Material{})
	if err != nil {
		return nil, err
	}
	x := c.Triangulation.Complex
	fixed := make([][]int32, x.Dim())
	if relative {
		fixed[x.Dim()-1] = topology.Glue(x).BoundaryFacets()
	}
	return func(degree, count int) ([]*bundle.Vector[T], error) {
		forms, err := metric.Harmonic(ctx, degree, count, fixed)
		if err == nil && len(forms) < count {
			c.Tell(fmt.Sprintf("only %d classes of degree %d have a harmonic form, "+
				"since simplices in no cell of the top dimension have no mass", len(forms), degree))
		}
		for i := 0; i < len(forms) && err == nil; i++ {
			var back bundle.Cochain[T]
			if back, err = metric.Back(forms[i]); err == nil {
				forms[i], err = bundle.NewVector(c.Bundle, degree, back.Values())
			}
		}
		return forms, err
	}, nil
}

func writeCocycles[T bundle.Number](
	ctx context.Context, c *calculus.Calculus[T], h *cohomology.Cohomology[T], o CohomologyOptions,
) (err error) {
	first := thinBasis(ctx, h)
	if o.Harmonic {
		if first, err = harmonicBasis(ctx, c, o.Relative); err != nil {
			return c.Locate(err)
		}
	}
	var cocycles []exporters.Named[T]
	for k, dimension := range h.Dimensions() {
		if dimension == 0 {
			continue
		}
		if dimension > o.Count {
			c.Tell(fmt.Sprintf("%d of the %d cocycles of degree %d are written; Options.Count N writes more",
				o.Count, dimension, k))
		}
		forms, err := first(k, min(dimension, o.Count))
		if err != nil {
			return c.Locate(err)
		}
		if k == 1 {
			if err := markCuts(ctx, c, h, min(dimension, o.Count), !o.Harmonic); err != nil {
				return c.Locate(err)
			}
		}
		for i, alpha := range forms {
			cocycles = append(cocycles, exporters.Named[T]{Name: fmt.Sprintf("H%d_%d", k, i), Cochain: alpha})
		}
	}
	if cocycles == nil {
		c.Tell("the cohomology is zero, so " + o.Output + " has no cocycles")
	}
	return c.Write(ctx, o.Output, o.Write, cocycles...)
}

// markCuts gives the output the groups cut1, cut2, …: the cells that the thin cocycle of each class of degree 1
// crosses. With numbered, the array cuts shows them too.
func markCuts[T bundle.Number](
	ctx context.Context, c *calculus.Calculus[T], h *cohomology.Cohomology[T], count int, numbered bool,
) error {
	cocycles, err := thinBasis(ctx, h)(1, count)
	if err != nil {
		return err
	}
	x, n := c.Triangulation.Complex, c.Triangulation.Complex.Dim()
	numbers := mesh.Field{Name: "cuts", Components: 1, Values: make([]float64, x.Len(n))}
	for i, alpha := range cocycles {
		crossed, rounding := make([]bool, x.Len(n)), c.Tolerance()*linalg.Norm(alpha.Values())
		for s := range crossed {
			// A closed form that is 0 on the edges at one corner is 0 on all.
			for j := 1; j <= n && !crossed[s]; j++ {
				crossed[s] = linalg.Norm(alpha.At(x.Edge(n, s, 0, j))) > rounding
			}
			if crossed[s] {
				numbers.Values[s] = float64(i + 1)
			}
		}
		c.Marks = append(c.Marks, calculus.Marking{Name: fmt.Sprint("cut", i+1), Cells: crossed})
	}
	if numbered {
		c.CellArrays = append(c.CellArrays, numbers)
	}
	return nil
}
