package main

import (
	"cmp"
	"runtime/debug"

	"github.com/spf13/cobra"
)

// version is set when a release is built.
var version string

func newRoot() *cobra.Command {
	root := newConvert()
	root.SilenceErrors, root.SilenceUsage, root.SuggestionsMinimumDistance = true, true, 2
	root.Version = version
	if version == "" {
		root.Version = "(devel)"
		if build, ok := debug.ReadBuildInfo(); ok {
			root.Version = cmp.Or(build.Main.Version, root.Version)
		}
	}
	root.AddCommand(
		newExample(),
		newInfo(),
		newQuality(),
		newFormats(),
		newIntegrate(),
		newProbe(),
		newCheck(),
		newStudy(),
		newSolve(),
		newDiff(),
		newEstimate(),
		newSpectrum(),
		newMatrix(),
		newCohomology(),
		newParaViewPlugin(),
	)
	return root
}
