package main

import (
	"github.com/spf13/cobra"

	"github.com/dvb/dvb/workflow"
)

func newStudy() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "study MESH... --case FILE",
		Short: "Measure errors and orders of convergence",
		Long: `Compare F and each result of a case with its smooth meaning, which is derived
symbolically, on ever finer meshes. Print the errors and the observed orders.`,
		Example: `  dvb-convert study coarse.msh medium.msh fine.msh --case case.toml
  dvb-convert study mesh.msh --case case.toml --refine 3 --scheme alternated -o study`,
		Args: cobra.ArbitraryArgs,
	}
	flags, out := addBundleFlags(cmd), addJSONFlag(cmd)
	refine := cmd.Flags().Uint8("refine", 0, "add `N` levels, each halving the edges of the finest")
	dir := cmd.Flags().StringP("output", "o", "", "write a CSV table, a plot and each level's error field into `DIR`")
	_ = cmd.Flags().MarkHidden("gauge")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if len(args) == 0 {
			return usagef("MESH is missing")
		}
		opt := workflow.StudyOptions{Options: flags.options(), Refine: int(*refine), Output: *dir}
		report, err := workflow.Study(cmd.Context(), args, opt)
		if err != nil {
			return err
		}
		return out.print(report, report.Print)
	}
	return cmd
}
