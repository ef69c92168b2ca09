package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/dvb/dvb/workflow"
)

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
  dvb-convert cohomology part.msh --relative -o cocycles.vtu
  dvb-convert cohomology ring.msh --harmonic -o flows.vtu`,
		Args: named("IN"),
	}
	var own workflow.CohomologyOptions
	flags, output, out := addBundleFlags(cmd), addOutputFlags(cmd), addJSONFlag(cmd)
	cmd.Flags().BoolVar(&own.Relative, "relative", false, "take cohomology relative to the boundary")
	cmd.Flags().BoolVar(&own.Duality, "duality", false,
		"also give the rank of the Poincaré duality pairing; needs a manifold")
	cmd.Flags().StringVarP(&own.Output, "output", "o", "",
		"write a cocycle of each basis class to `OUT`, named H0_0, H1_0, H1_1, …")
	cmd.Flags().BoolVar(&own.Harmonic, "harmonic", false, "make the cocycles that -o writes harmonic and orthonormal")
	cmd.Flags().IntVar(&own.Count, "count", 32, "write at most `N` cocycles of each degree")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if own.Count < 1 {
			return usagef("--count %d is not positive", own.Count)
		}
		own.Options = flags.options()
		own.Write = output.options()
		r, err := workflow.Cohomology(cmd.Context(), args[0], own)
		if err != nil {
			return err
		}
		for _, warning := range r.Warnings {
			fmt.Fprintln(cmd.ErrOrStderr(), "warning:", warning)
		}
		return out.print(r, func(w io.Writer) { printCohomology(w, r) })
	}
	return cmd
}

func printCohomology(w io.Writer, r *workflow.CohomologyReport) {
	for k, dimension := range r.Dimensions {
		fmt.Fprintf(w, "H^%d\t%d", k, dimension)
		if r.PairingRanks != nil {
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
