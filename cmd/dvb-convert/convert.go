package main

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/dvb/dvb/workflow"
)

func newConvert() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "dvb-convert IN OUT",
		Short: "Convert a mesh or a solver's results, and compute on them",
		Long: `Convert a mesh or a solver's results. --field adds derived arrays, such as a
gradient, and the command integrate prints totals. With a connection or forms,
also discretize them and write each form, each result and the curvature F.

` + formatsHelp(),
		ValidArgsFunction: completeFiles,
		Example: `  dvb-convert mesh.msh mesh.vtu
  dvb-convert heat.xdmf heat.vtu --field 'q=-grad(T)'
  dvb-convert part.stl part.png --connection levi-civita
  dvb-convert mesh.msh out.h5 --case case.toml --result 'ds=d(s)'
  mpirun -n 4 dvb-convert --parts 'mesh_%d.msh' out.pvtu --case case.toml`,
	}
	flags, output := addBundleFlags(cmd), addOutputFlags(cmd)
	pattern := cmd.Flags().String("parts", "",
		"in place of IN, a mesh in parts: a .pvtu, a .pvd, decomposed Exodus, or a `PATTERN` with %d;\n"+
			"OUT is a .pvtu, or a .pvd for every time step")
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		if *pattern != "" {
			return named("OUT")(cmd, args)
		}
		if len(args) > 0 {
			near := cmd.SuggestionsFor(args[0])
			if _, err := os.Stat(args[0]); err != nil && len(near) > 0 {
				return usagef("%q is neither a file nor a command; did you mean %q?", args[0], near[0])
			}
		}
		return named("IN", "OUT")(cmd, args)
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		opt := flags.options()
		opt.Write = output.options()
		if *pattern != "" {
			key := fmt.Sprintf("%s %q", cmd.Version, os.Args[1:])
			return workflow.ConvertParts(cmd.Context(), *pattern, args[0], key, opt)
		}
		return workflow.Convert(cmd.Context(), args[0], args[1], opt)
	}
	return cmd
}
