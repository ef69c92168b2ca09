package main

import (
	"github.com/spf13/cobra"

	"github.com/dvb/dvb/exporters"
)

// outputFlags are the choices in writing a file.
type outputFlags struct {
	cmd           *cobra.Command
	opt           exporters.Options
	ascii, binary bool
	wedges        string
}

// addOutputFlags gives cmd the flags for writing a mesh or a picture.
func addOutputFlags(cmd *cobra.Command) *outputFlags {
	f := &outputFlags{cmd: cmd, wedges: "old", opt: exporters.Options{MshVersion: "4.1", Solver: "calculix"}}
	flags := cmd.Flags()
	flags.StringVar(&f.opt.Color, "color", "", "colour a picture by the array `NAME`")
	flags.StringVar(&f.opt.View, "view", "", "see a picture from `AXIS`, such as z or -x, or from the direction X,Y,Z")
	flags.StringVar(&f.opt.Range, "range", "", "fix the scale of a picture at `LOW:HIGH`")
	flags.BoolVar(&f.ascii, "ascii", false, "write .vtu, .vtk, .stl or .ply as text")
	flags.BoolVar(&f.binary, "binary", false, "write .msh as binary")
	cmd.MarkFlagsMutuallyExclusive("ascii", "binary")
	addChoice(cmd, &f.opt.MshVersion, "msh-version", "the version of a .msh output", "4.1", "2.2")
	addChoice(cmd, &f.wedges, "wedge-order", "VTK's node order for wedges, which is new from VTK 9.7", "old", "new")
	flags.StringSliceVar(&f.opt.ElementType, "element-type", nil,
		"write the elements of an .inp as `[GROUP=]TYPE`, such as C3D8R")
	addChoice(cmd, &f.opt.Solver, "solver", "the program that an .inp output is for", "calculix", "abaqus")
	return f
}

func (f *outputFlags) options() exporters.Options {
	opt := f.opt
	opt.NewWedges = f.wedges == "new"
	opt.Prune, _ = f.cmd.Flags().GetBool("prune") // It is a flag of reading too, where the command has one.
	if f.ascii {
		opt.Encoding = exporters.ASCII
	} else if f.binary {
		opt.Encoding = exporters.Binary
	}
	return opt
}
