package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/dvb/dvb/workflow"
)

func newCheck() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "check IN",
		Short: "Test the exact identities on a bundle, and describe the bundle",
		Long: `Test each exact identity of the calculus on the mesh and bundle, with random
cochains, and print its relative residual. The exit status is 1 if one fails.

Then tell whether the bundle is flat and unitary, its largest holonomy angle,
and its Chern or Euler number on a closed oriented surface. Of a flat bundle, tell
whether a loop has holonomy; of a direction, its degree; of bands, their least gap.

This does not judge the cells of the mesh. For that, see dvb-convert quality.`,
		Example: `  dvb-convert check sphere.msh --connection monopole:charge=2
  dvb-convert check part.stl --connection levi-civita --json
  dvb-convert check mesh.msh --case case.toml`,
		Args: named("IN"),
	}
	flags, out := addBundleFlags(cmd), addJSONFlag(cmd)
	seed := cmd.Flags().Uint64("seed", 1, "draw the random cochains from seed `N`")
	sweep := addSweepFlags(out)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		own := workflow.CheckOptions{Options: flags.options(), Seed: *seed}
		if sweep.given() {
			return sweep.check(args[0], own)
		}
		r, err := workflow.Check(cmd.Context(), args[0], own)
		if err != nil {
			return err
		}
		if err := reportCheck(out, r); err != nil {
			return fmt.Errorf("%s: %w", args[0], err)
		}
		return nil
	}
	return cmd
}

// reportCheck prints r, and fails if an identity does.
func reportCheck(out *printer, r *workflow.CheckReport) error {
	err := out.print(r, func(w io.Writer) {
		printIdentities(w, r.Identities)
		fmt.Fprintln(w)
		printProperties(w, r)
	})
	if !out.json {
		fmt.Fprintln(out.cmd.OutOrStdout(), "\nThis tests the calculus. To judge the cells, run dvb-convert quality.")
	}
	if h := r.Holonomy; h != nil && h.TooCoarse {
		fmt.Fprintf(out.cmd.ErrOrStderr(),
			"warning: the mesh is too coarse for the connection: the holonomy around %s is %.3g rad\n",
			h.Place, h.Angle)
	}
	if err == nil && !r.OK {
		return errors.New("the check failed: an identity does not hold to rounding")
	}
	return err
}

func printIdentities(w io.Writer, identities []workflow.Identity) {
	fmt.Fprintln(w, "identity\tformula\tresidual")
	for _, id := range identities {
		verdict := fmt.Sprintf("%.1e  ok", id.Residual)
		if !id.OK {
			verdict = fmt.Sprintf("%.1e  FAILED", id.Residual)
		} else if id.Vacuous {
			verdict = "vacuous in this dimension"
		}
		fmt.Fprintf(w, "%s\t%s\t%s\n", id.Name, id.Formula, verdict)
	}
}

func printProperties(w io.Writer, r *workflow.CheckReport) {
	field := "real"
	if r.Complex {
		field = "complex"
	}
	fmt.Fprintf(w, "bundle\t%s, of rank %d\n", field, r.Rank)
	fmt.Fprintf(w, "flat\t%s (largest curvature %.2g)\n", yesNo(r.Flat), r.Curvature)
	if r.HolonomyPlace != "" {
		fmt.Fprintf(w, "holonomy on loops\tyes, as on one through %s\n", r.HolonomyPlace)
	} else if r.HasHolonomy != nil {
		fmt.Fprintln(w, "holonomy on loops\tno: the bundle is trivial")
	}
	fmt.Fprintf(w, "unitary\t%s (largest defect %.2g)\n", yesNo(r.Unitary), r.UnitaryDefect)
	if h := r.Holonomy; h != nil && h.Place != "" {
		fmt.Fprintf(w, "largest holonomy\t%.4g rad, around %s\n", h.Angle, h.Place)
	} else if h != nil {
		fmt.Fprintln(w, "largest holonomy\t0 rad")
	}
	if r.EulerNumber != nil {
		fmt.Fprintf(w, "Euler number\t%d\n", *r.EulerNumber)
	} else if r.ChernNumber != nil {
		fmt.Fprintf(w, "Chern number\t%d\n", *r.ChernNumber)
	}
	if r.Degree != nil {
		fmt.Fprintf(w, "degree\t%.9g\n", *r.Degree)
	}
	if r.Gap != nil {
		fmt.Fprintf(w, "least gap\t%.6g, at %s\n", *r.Gap, r.GapPlace)
	}
}
