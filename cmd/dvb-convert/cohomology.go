package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/spf13/cobra"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/internal/job"
	"github.com/dvb/dvb/operators/cohomology"
)

type cohomologyFlags struct {
	relative, duality bool
	output            string
	count             int
	write             *outputFlags
}

type cohomologyReport struct {
	Dimensions []int `json:"dimensions"`
	// Gap is nil if it is infinite, which JSON cannot say.
	Gap          *float64 `json:"gap"`
	Relative     bool     `json:"relative"`
	PairingRanks []int    `json:"pairing_ranks,omitempty"`
	Warnings     []string `json:"warnings"`
}

func newCohomology() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "cohomology IN",
		Short: "Compute the cohomology of a flat bundle",
		Long: `Print the dimension of the cohomology of a flat bundle in each degree. With no
connection, these are the Betti numbers. A bundle that is not flat is refused.

The gap is the ratio of the least singular value that counted as nonzero to the
greatest that counted as zero. A warning tells when the dimensions are in doubt.`,
		Example: `  dvb-convert cohomology part.msh
  dvb-convert cohomology ring.msh --connection aharonov-bohm:flux=0.01
  dvb-convert cohomology klein.msh --connection orientation --duality
  dvb-convert cohomology part.msh --relative -o cocycles.vtu`,
		Args: named("IN"),
	}
	flags, out, f := addBundleFlags(cmd), addJSONFlag(cmd), cohomologyFlags{write: addOutputFlags(cmd)}
	cmd.Flags().BoolVar(&f.relative, "relative", false, "take cohomology relative to the boundary")
	cmd.Flags().BoolVar(&f.duality, "duality", false, "also give the rank of the Poincaré duality pairing; needs a manifold")
	cmd.Flags().StringVarP(&f.output, "output", "o", "", "write a cocycle of each basis class to `OUT`, named H0_0, H1_0, H1_1, …")
	cmd.Flags().IntVar(&f.count, "count", 32, "write at most `N` cocycles of each degree")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if f.count < 1 {
			return usagef("--count %d is not positive", f.count)
		}
		j, err := flags.load(args[0], f.output)
		if err != nil {
			return err
		}
		run := runCohomology[float64]
		if j.IsComplex {
			run = runCohomology[complex128]
		}
		r, err := run(cmd.Context(), j, f)
		if err != nil {
			return err
		}
		for _, warning := range r.Warnings {
			fmt.Fprintln(cmd.ErrOrStderr(), "warning:", warning)
		}
		return out.print(r, r.print)
	}
	return cmd
}

func runCohomology[T bundle.Number](ctx context.Context, j *job.Job, f cohomologyFlags) (*cohomologyReport, error) {
	c, err := job.Start[T](ctx, j)
	if err != nil {
		return nil, err
	}
	h, err := cohomology.Compute(ctx, c.Bundle, cohomology.Options{Relative: f.relative, Tolerance: j.Tolerance()})
	if curved, ok := errors.AsType[*cohomology.CurvatureError](err); ok {
		err = fmt.Errorf("cohomology needs a flat bundle, but %s has curvature %.3g, which errors within --tol %g cannot explain",
			j.Triangulation.Describe(2, curved.Triangle), curved.Curvature, j.Tolerance())
	}
	if err != nil {
		return nil, j.Locate(err)
	}
	r := &cohomologyReport{Dimensions: h.Dimensions(), Relative: f.relative, Warnings: []string{}}
	if gap := h.Gap(); !math.IsInf(gap, 1) {
		r.Gap = &gap
	}
	if h.Warning() != "" {
		r.Warnings = append(r.Warnings, h.Warning())
	}
	if f.duality {
		if err := addPairingRanks(ctx, r, j.Triangulation, h); err != nil {
			return nil, j.Locate(fmt.Errorf("--duality: %w", err))
		}
	}
	if f.output != "" {
		err = writeCocycles(ctx, c, h, f)
	}
	return r, err
}

func addPairingRanks[T bundle.Number](ctx context.Context, r *cohomologyReport, t *discretize.Triangulation, h *cohomology.Cohomology[T]) error {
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

func writeCocycles[T bundle.Number](ctx context.Context, c *job.Calculus[T], h *cohomology.Cohomology[T], f cohomologyFlags) error {
	var cocycles []exporters.Named[T]
	for k, dimension := range h.Dimensions() {
		if dimension > f.count {
			c.Tell(fmt.Sprintf("%d of the %d cocycles of degree %d are written; --count N writes more", f.count, dimension, k))
		}
		for i := range min(dimension, f.count) {
			alpha, err := h.Representative(k, i)
			if err = errors.Join(err, ctx.Err()); err != nil {
				return c.Locate(err)
			}
			cocycles = append(cocycles, exporters.Named[T]{Name: fmt.Sprintf("H%d_%d", k, i), Cochain: alpha})
		}
	}
	if cocycles == nil {
		c.Tell("the cohomology is zero, so " + f.output + " has no cocycles")
	}
	return c.Write(ctx, f.output, f.write.options(), cocycles...)
}

func (r *cohomologyReport) print(w io.Writer) {
	for k, dimension := range r.Dimensions {
		if fmt.Fprintf(w, "H^%d\t%d", k, dimension); r.PairingRanks != nil {
			fmt.Fprintf(w, "\tpairing of rank %d", r.PairingRanks[k])
		}
		fmt.Fprintln(w)
	}
	if r.Gap == nil {
		fmt.Fprintln(w, "gap\tinfinite")
	} else {
		fmt.Fprintf(w, "gap\t%.2g\n", *r.Gap)
	}
}
