package main

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/workflow"
)

// jobFlags are the flags that say how to read the input and which bundle to put on it.
type jobFlags struct {
	cmd  *cobra.Command
	opt  workflow.Options
	step int
	tol  float64
	from string
}

// addInputFlags gives cmd the flags for reading a file.
func addInputFlags(cmd *cobra.Command) *jobFlags {
	f := &jobFlags{cmd: cmd}
	cmd.Flags().IntVar(&f.step, "step", 0, "read time step `N`, counting from 0; -1 is the last")
	cmd.Flags().StringVar(&f.opt.Steps, "steps", "", "read the time steps `FROM:TO[:STRIDE]`, with both ends")
	addChoice(cmd, &f.opt.OverTime, "over-time", "reduce the time steps to one", "mean", "min", "max")
	cmd.Flags().StringVar(&f.opt.Periodic, "periodic", "",
		"glue periodic sides: `AXES` such as x,y for those of the bounding box, or file for the mesh's own pairs")
	cmd.Flags().StringArrayVar(&f.opt.As, "as", nil, "say what a field is, as `NAME=KIND`: vector, symmetric, "+
		"matrix, list, nodal,\nor labels such as xx,yy,zz,xy; may be repeated")
	cmd.Flags().StringVar(&f.from, "from", "", "give the mesh the fields of the result `SOURCE`, at every step")
	cmd.Flags().BoolVar(&f.opt.Conservative, "conservative", false,
		"project the point fields of --from in L2, which keeps their totals")
	cmd.Flags().StringArrayVar(&f.opt.Select, "select", nil, "make the group `NAME=KIND:FORMULA`, as in "+
		"'top=facets: z > 0.999';\nKIND is cells, facets, points, cut or line; may be repeated")
	cmd.Flags().StringVar(&f.opt.Sets, "sets", "", "take the groups of another `FILE`, such as a result's deck")
	addReadFlags(cmd, &f.opt.Read)
	addEditFlags(cmd, &f.opt.Edit)
	return f
}

// addCaseFlags adds the flags for the case file, its definitions and its derived fields.
func addCaseFlags(f *jobFlags) {
	flags := f.cmd.Flags()
	flags.StringVar(&f.opt.Case, "case", "", "the TOML `FILE` with definitions, fields and more")
	flags.StringArrayVar(&f.opt.Fields, "field", nil,
		"derive the field `NAME=FORMULA`, as in 'q=-grad(T)'; may be repeated")
	flags.StringArrayVar(&f.opt.Set, "set", nil, "replace or add the definition `NAME=VALUE`; may be repeated")
	_ = f.cmd.MarkFlagFilename("case", "toml")
}

// addBundleFlags gives cmd the flags for reading a file and for choosing a bundle.
func addBundleFlags(cmd *cobra.Command) *jobFlags {
	f, flags, kinds := addInputFlags(cmd), cmd.Flags(), workflow.Connections()
	f.opt.Scheme, f.opt.Orient = "fine", "geometry"
	addCaseFlags(f)
	flags.StringVar(&f.opt.Connection, "connection", "",
		"the connection, as `KIND[:key=value,...]`; KIND is one of "+strings.Join(kinds, ", "))
	flags.StringArrayVar(&f.opt.Results, "result", nil, "compute `NAME=EXPR`, as in 'ds=d(s)'; may be repeated")
	flags.StringVar(&f.opt.Gauge, "gauge", "", "change basis by the matrix-valued 0-form `FORM`")
	flags.StringArrayVar(&f.opt.Groups, "group", nil,
		"work on the group `NAME`, or on the whole boundary as 'boundary'; may be repeated")
	addChoice(cmd, &f.opt.Axisymmetric, "axisymmetric", "read a plane mesh as revolved about this axis", "x", "y")
	addChoice(cmd, &f.opt.Orient, "orient", "what orients cells: their geometry, or their winding in the source",
		"geometry", "source")
	flags.Float64Var(&f.tol, "tol", discretize.DefaultTolerance,
		"the relative error `EPS` allowed in each integral")
	addChoice(cmd, &f.opt.Scheme, "scheme", "the calculus", "fine", "alternated", "coarse")
	_ = cmd.RegisterFlagCompletionFunc("connection", cobra.FixedCompletions(kinds, cobra.ShellCompDirectiveNoFileComp))
	return f
}

// options returns what the flags say.
func (f *jobFlags) options() workflow.Options {
	opt := f.opt
	opt.Note = newNotes(f.cmd)
	if f.from != "" {
		opt.From = workflow.FromFile(f.from)
	}
	if f.cmd.Flags().Changed("step") {
		opt.Step = &f.step
	}
	if f.cmd.Flags().Changed("tol") {
		opt.Tolerance = f.tol
	}
	return opt
}
