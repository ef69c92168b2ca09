package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/dvb/dvb/workflow"
)

const definiteUsage = "use the variant of the Laplacian that stays semidefinite on obtuse cells"

func newSpectrum() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "spectrum IN",
		Short: "Find the lowest eigenpairs of the connection Laplacian",
		Long: `Print the lowest eigenvalues of the connection Laplacian on sections, each as
often as its multiplicity, with their relative residuals. The bundle must be unitary.

-o writes the eigensections as mode1, mode2, … With levi-civita, mode1 is the
smoothest vector field on the surface.`,
		Example: `  dvb-convert spectrum sphere.msh --connection monopole:charge=1 --count 12
  dvb-convert spectrum part.stl --connection levi-civita --count 1 -o field.vtu
  dvb-convert spectrum drum.msh --fixed rim --json`,
		Args: named("IN"),
	}
	var own workflow.SpectrumOptions
	flags, output, out := addBundleFlags(cmd), addOutputFlags(cmd), addJSONFlag(cmd)
	cmd.Flags().IntVar(&own.Count, "count", 10, "find `N` eigenpairs")
	cmd.Flags().StringArrayVar(&own.Fixed, "fixed", nil, "hold sections at 0 on `GROUP`; may be repeated")
	cmd.Flags().BoolVar(&own.Definite, "definite", false, definiteUsage)
	cmd.Flags().StringVarP(&own.Output, "output", "o", "", "write the eigensections to `FILE`")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if own.Count < 1 {
			return usagef("--count %d is not positive", own.Count)
		}
		own.Options = flags.options()
		own.Write = output.options()
		r, err := workflow.Spectrum(cmd.Context(), args[0], own)
		if err != nil {
			return err
		}
		return out.print(r, func(w io.Writer) {
			fmt.Fprintln(w, "mode\teigenvalue\tresidual")
			for i, value := range r.Eigenvalues {
				fmt.Fprintf(w, "%d\t%.10g\t%.1e\n", i+1, value, r.Residuals[i])
			}
		})
	}
	return cmd
}
