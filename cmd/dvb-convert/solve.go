package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dvb/dvb/workflow"
)

func newSolve() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "solve IN",
		Short: "Solve for a potential, a temperature or a direction field",
		Long: `Solve -div(a grad s) + V s = f with linear elements. Print the energy, and the
flux that enters through each fixed group. With a connection, which must be
unitary, s is a section: with levi-civita, a direction field on a surface.

Each formula may read fields and use inside(GROUP), and may stand in the table
[solve] of the case. -o writes s as solution, which --field may read.`,
		Example: `  dvb-convert solve plate.msh --fixed hot --fixed cold --value '100*inside(hot)' -o T.vtu
  dvb-convert solve disc.msh --source 1 --fixed boundary --field 'q=-grad(solution)' -o q.vtu
  dvb-convert solve part.inp --stiffness k --load '5*inside(top)' --fixed base --json
  dvb-convert solve shell.stl --connection levi-civita:symmetry=4 --fixed boundary --value tangent -o cross.png`,
		Args: named("IN"),
	}
	var own workflow.SolveOptions
	flags, output, out := addBundleFlags(cmd), addOutputFlags(cmd), addJSONFlag(cmd)
	cmd.Flags().StringVar(&own.Source, "source", "", "the source f in the cells, a `FORMULA`")
	cmd.Flags().StringArrayVar(&own.Fixed, "fixed", nil,
		"hold s at --value on `GROUP` or on \"boundary\"; may be repeated")
	cmd.Flags().StringVar(&own.Value, "value", "",
		"s on the fixed groups, a `FORMULA` that is 0 unless given; tangent follows their edges")
	cmd.Flags().StringVar(&own.Load, "load", "",
		"the flux into the free boundary, a `FORMULA`; on a group of points in it, a source at each")
	cmd.Flags().StringVar(&own.Stiffness, "stiffness", "",
		"the coefficient a, a `FORMULA`: a number or a symmetric tensor")
	cmd.Flags().StringVar(&own.Potential, "potential", "", "the coefficient V, a `FORMULA`")
	cmd.Flags().StringVarP(&own.Output, "output", "o", "", "write the solution to `FILE`")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		own.Options = flags.options()
		own.Write = output.options()
		r, err := workflow.Solve(cmd.Context(), args[0], own)
		if err != nil {
			return err
		}
		return out.print(r, func(w io.Writer) {
			fmt.Fprintf(w, "residual\t%.1e\niterations\t%d\nenergy\t%.10g\n", r.Residual, r.Iterations, r.Energy)
			for _, reaction := range r.Reactions {
				fmt.Fprintf(w, "reaction on %q\t%s\n", reaction.Group, reactionText(reaction))
			}
		})
	}
	return cmd
}

func reactionText(r workflow.Reaction) string {
	words := make([]string, len(r.Value))
	for i, value := range r.Value {
		words[i] = fmt.Sprintf("%.10g", value)
		if r.Imag != nil {
			words[i] += fmt.Sprintf("%+.10gi", r.Imag[i])
		}
	}
	if len(words) == 1 {
		return words[0]
	}
	return "[" + strings.Join(words, ", ") + "]"
}
