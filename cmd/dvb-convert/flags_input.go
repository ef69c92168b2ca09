package main

import (
	"github.com/spf13/cobra"

	"github.com/dvb/dvb/formats"
)

// addReadFlags gives cmd the flags that settle what a file leaves open.
func addReadFlags(cmd *cobra.Command, opt *formats.Options) {
	flags := cmd.Flags()
	flags.StringVar(&opt.Mesh, "mesh", "", "read the mesh `NAME` from a file that holds several")
	flags.Float64Var(&opt.Weld, "weld", 0, "join points that lie within `EPS` of each other")
	flags.StringVar(&opt.Points, "points", "", "the `PATH` of the coordinates in a bare HDF5 file")
	flags.StringVar(&opt.Cells, "cells", "", "the `PATH` of the cells in a bare HDF5 file")
	cmd.MarkFlagsRequiredTogether("points", "cells")
}
