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
gradient, and an OUT such as part.png is a picture. A note names whatever the
output cannot keep.

` + formatsHelp(),
		ValidArgsFunction: completeFiles,
		Example: `  dvb-convert mesh.msh mesh.vtu
  dvb-convert heat.xdmf heat.vtu --field 'q=-grad(T)'
  dvb-convert beam.frd beam.png --field 'vm=mises(STRESS)' --color vm
  dvb-convert part.msh part.inp --scale 0.001
  mpirun -n 4 dvb-convert --parts 'mesh_%d.msh' out.pvtu`,
	}
	flags, output := addBundleFlags(cmd), addOutputFlags(cmd)
	cmd.Flags().Lookup("connection").Usage += ".\nOUT then gets its curvature F, and each form and result"
	pattern := cmd.Flags().String("parts", "",
		"in place of IN, a mesh in parts: a .pvtu, a .pvd, decomposed Exodus, or a `PATTERN` with %d; "+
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
