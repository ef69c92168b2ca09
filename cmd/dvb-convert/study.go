package main

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dvb/dvb/workflow"
)

func newStudy() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "study MESH...",
		Short: "Measure errors and orders of convergence",
		Long: `Measure how results on ever finer meshes converge.

--exact gives a field's error in L2, H1 and the maximum, with the orders.
--reference gives the same against a finer solution, or each level's next.
--quantity needs no exact solution: from three levels it gives a total's order,
its extrapolated value and its grid convergence index.

With a case, F and each result are compared with their smooth meanings.`,
		Example: `  dvb-convert study a.xdmf b.xdmf c.xdmf --exact 'T=sin(2*x)*exp(y)' --expect T=2
  dvb-convert study a.e b.e c.e --reference next
  dvb-convert study a.vtu b.vtu c.vtu --quantity 'drag=flux(stress)' --group wall
  mpirun -n 4 dvb-convert study --parts a.pvd b.pvd c.pvd --exact 'T=x^2'
  dvb-convert study mesh.msh --case case.toml --refine 3 --scheme alternated -o study`,
		Args:              cobra.ArbitraryArgs,
		ValidArgsFunction: completeFiles,
	}
	var own workflow.StudyOptions
	flags, out, set := addBundleFlags(cmd), addJSONFlag(cmd), cmd.Flags()
	set.StringArrayVar(&own.Exact, "exact", nil,
		"compare a field with its exact value, `NAME=FORMULA`; may be repeated")
	reference := set.String("reference", "",
		"compare the fields with those of the finer solution `FILE`, or with 'next' of each level's next")
	set.StringArrayVar(&own.UpToConstant, "up-to-constant", nil,
		"take the mean off the error of the field `NAME`, as a pressure needs; may be repeated")
	set.StringArrayVar(&own.Quantities, "quantity", nil, "extrapolate the total `NAME=EXPR`; may be repeated")
	set.StringArrayVar(&own.Expect, "expect", nil,
		"exit with status 1 if the last order is more than 0.2 short of `NAME=ORDER`; may be repeated")
	refine := set.Uint8("refine", 0, "add `N` levels, each halving the edges of the finest")
	set.StringVarP(&own.Output, "output", "o", "", "write a CSV table, a plot and each level's error field into `DIR`")
	split := set.StringArray("parts", nil,
		"take `MESH`, and every other, for a mesh in parts: a .pvtu, a .pvd, decomposed Exodus, or a pattern with %d")
	set.Lookup("step").Usage += "; -1 is the last of each file"
	_ = set.MarkHidden("gauge")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		args, own.Parts = append(*split, args...), len(*split) > 0
		if len(args) == 0 {
			return usagef("MESH is missing")
		}
		own.Options, own.Refine = flags.options(), int(*refine)
		if own.ReferenceNext = *reference == "next"; *reference != "" && !own.ReferenceNext {
			own.Reference = workflow.FromFile(*reference)
		}
		report, err := workflow.Study(cmd.Context(), args, own)
		if errors.Is(err, workflow.ErrLeftToAnother) {
			return nil
		}
		if err != nil {
			return err
		}
		err = out.print(report, func(w io.Writer) {
			var text strings.Builder
			report.Print(&text)
			fmt.Fprint(w, withFlags(text.String()))
		})
		if err != nil {
			return err
		}
		return report.Unmet()
	}
	return cmd
}
