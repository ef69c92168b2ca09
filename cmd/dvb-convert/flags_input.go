package main

import (
	"strconv"

	"github.com/spf13/cobra"

	"github.com/dvb/dvb/formats"
)

// addReadFlags gives cmd the flags that settle what a file leaves open.
func addReadFlags(cmd *cobra.Command, opt *formats.Options) {
	flags := cmd.Flags()
	flags.StringVar(&opt.Mesh, "mesh", "", "read the mesh `NAME` from a file that holds several")
	flags.Var(weldFlag{opt}, "weld", "join points that lie within `EPS` of each other; 0 joins equal ones")
	flags.BoolVar(&opt.Prune, "prune", false, "drop the points that no cell uses")
	flags.StringVar(&opt.GroupsFrom, "groups-from", "", "make a group of each value of the integer cell array `NAME`")
	flags.StringVar(&opt.Points, "points", "", "the `PATH` of the coordinates in a bare HDF5 file")
	flags.StringVar(&opt.Cells, "cells", "", "the `PATH` of the cells in a bare HDF5 file")
	cmd.MarkFlagsRequiredTogether("points", "cells")
}

// A weldFlag tells a distance of 0 from none.
type weldFlag struct{ opt *formats.Options }

func (weldFlag) Type() string { return "float" }

func (f weldFlag) String() string { return strconv.FormatFloat(f.opt.Weld, 'g', -1, 64) }

func (f weldFlag) Set(word string) (err error) {
	f.opt.Weld, err = strconv.ParseFloat(word, 64)
	f.opt.WeldEqual = true
	return err
}
