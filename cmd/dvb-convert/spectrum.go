package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/dvb/dvb/workflow"
)

const definiteUsage = "use the variant of the Laplacian that stays semidefinite on obtuse cells"

// addMaterialFlags adds the coefficients of the eigenproblem.
func addMaterialFlags(cmd *cobra.Command, m *workflow.Material) {
	cmd.Flags().StringVar(&m.Potential, "potential", "", "add the potential V, a `FORMULA` that may read fields")
	cmd.Flags().StringVar(&m.Stiffness, "stiffness", "", "the coefficient a, a `FORMULA`: tension, conductivity or 1/μ")
	cmd.Flags().StringVar(&m.Mass, "mass", "", "the coefficient b, a `FORMULA`: density, heat capacity or ε")
}

func newSpectrum() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "spectrum IN",
		Short: "Find the lowest modes of a drum, a cavity or any Hodge Laplacian",
		Long: `Print the lowest eigenvalues of -div(a grad s) + V s = λ b s, each as often as its
multiplicity, with their relative residuals. With a connection, which must be
unitary, s is a section. With --degree it is a form, and the operator is the Hodge
Laplacian. The coexact 1-forms with fixed walls are the modes of a cavity.

-o writes the modes as mode1, mode2, …, and a picture shows mode1. With
levi-civita that is the smoothest vector field on the surface.`,
		Example: `  dvb-convert spectrum drum.msh --fixed rim --mass density -o drum.png
  dvb-convert spectrum cavity.msh --degree 1 --family coexact --fixed boundary
  dvb-convert spectrum disc.msh --potential 'x^2 + y^2' --json
  dvb-convert spectrum sphere.msh --connection monopole:charge=1 --count 12
  dvb-convert spectrum part.stl --connection levi-civita --count 1 -o field.vtu`,
		Args: named("IN"),
	}
	var own workflow.SpectrumOptions
	flags, output, out := addBundleFlags(cmd), addOutputFlags(cmd), addJSONFlag(cmd)
	cmd.Flags().IntVar(&own.Count, "count", 10, "find `N` eigenpairs")
	cmd.Flags().IntVar(&own.Degree, "degree", 0, "take forms of degree `K`: 1 for a field along edges, 2 for a flux")
	cmd.Flags().StringVar(&own.Family, "family", "", "take only the forms of one `KIND`: exact, coexact or harmonic")
	_ = cmd.RegisterFlagCompletionFunc("family",
		cobra.FixedCompletions([]string{"exact", "coexact", "harmonic"}, cobra.ShellCompDirectiveNoFileComp))
	cmd.Flags().StringArrayVar(&own.Fixed, "fixed", nil,
		"hold sections, or the tangential part of forms, at 0 on `GROUP` or on \"boundary\"; may be repeated")
	addMaterialFlags(cmd, &own.Material)
	cmd.Flags().BoolVar(&own.Definite, "definite", false, definiteUsage)
	cmd.Flags().StringVarP(&own.Output, "output", "o", "", "write the modes to `FILE`")
	sweep := addSweepFlags(out)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if own.Count < 1 {
			return usagef("--count %d is not positive", own.Count)
		}
		own.Options = flags.options()
		own.Write = output.options()
		if sweep.given() {
			return sweep.spectrum(args[0], own)
		}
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
