package workflow

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/operators/cohomology"
	"github.com/dvb/dvb/workflow/internal/job"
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
	if o.Count < 0 {
		return nil, badOption("Options.Count %d is not positive", o.Count)
	}
	o.Count = cmp.Or(o.Count, 32)
	j, err := o.load(ctx, path, o.Output)
	if err != nil {
		return nil, err
	}
	if j.IsComplex {
		return runCohomology[complex128](ctx, j, o)
	}
	return runCohomology[float64](ctx, j, o)
}

func runCohomology[T bundle.Number](ctx context.Context, j *job.Job, o CohomologyOptions) (*CohomologyReport, error) {
	c, err := job.Start[T](ctx, j)
	if err != nil {
		return nil, err
	}
	h, err := cohomology.Compute(ctx, c.Bundle, cohomology.Options{Relative: o.Relative, Tolerance: j.Tolerance()})
	if curved, ok := errors.AsType[*cohomology.CurvatureError](err); ok {
		err = fmt.Errorf("cohomology needs a flat bundle, but %s has curvature %.3g, which errors within Options.Tolerance %g cannot explain",
			j.Triangulation.Describe(2, curved.Triangle), curved.Curvature, j.Tolerance())
	}
	if err != nil {
		return nil, j.Locate(err)
	}
	r := &CohomologyReport{Dimensions: h.Dimensions(), Relative: o.Relative, Warnings: []string{}}
	if gap := h.Gap(); !math.IsInf(gap, 1) {
		r.Gap = &gap
	}
	if h.Warning() != "" {
		r.Warnings = append(r.Warnings, h.Warning())
	}
	if o.Duality {
		if err := addPairingRanks(ctx, r, j.Triangulation, h); err != nil {
			return nil, j.Locate(fmt.Errorf("Options.Duality: %w", err))
		}
	}
	if o.Output != "" {
		err = writeCocycles(ctx, c, h, o)
	}
	return r, err
}

func addPairingRanks[T bundle.Number](ctx context.Context, r *CohomologyReport, t *discretize.Triangulation, h *cohomology.Cohomology[T]) error {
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
		if r.PairingRanks = append(r.PairingRanks, p.Rank); p.Rank < max(p.Rows, p.Columns) {
			r.Warnings = append(r.Warnings, fmt.Sprintf("the pairing of degree %d is %d×%d with rank %d, so a dimension is wrong", k, p.Rows, p.Columns, p.Rank))
		}
	}
	return nil
}

func writeCocycles[T bundle.Number](ctx context.Context, c *job.Calculus[T], h *cohomology.Cohomology[T], o CohomologyOptions) error {
	var cocycles []exporters.Named[T]
	for k, dimension := range h.Dimensions() {
		if dimension > o.Count {
			c.Tell(fmt.Sprintf("%d of the %d cocycles of degree %d are written; Options.Count N writes more", o.Count, dimension, k))
		}
		for i := range min(dimension, o.Count) {
			alpha, err := h.Representative(k, i)
			if err = errors.Join(err, ctx.Err()); err != nil {
				return c.Locate(err)
			}
			cocycles = append(cocycles, exporters.Named[T]{Name: fmt.Sprintf("H%d_%d", k, i), Cochain: alpha})
		}
	}
	if cocycles == nil {
		c.Tell("the cohomology is zero, so " + o.Output + " has no cocycles")
	}
	return c.Write(ctx, o.Output, o.Write, cocycles...)
}
