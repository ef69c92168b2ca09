package main

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/internal/casefile"
	"github.com/dvb/dvb/internal/job"
	"github.com/dvb/dvb/internal/results"
	"github.com/dvb/dvb/internal/spell"
)

// jobFlags are the flags that say how to read the input and which bundle to put on it.
type jobFlags struct {
	cmd        *cobra.Command
	opt        job.Options
	step       int
	tol        float64
	connection string
	results    []string
}

// addInputFlags gives cmd the flags for reading a file.
func addInputFlags(cmd *cobra.Command) *jobFlags {
	f, flags := &jobFlags{cmd: cmd}, cmd.Flags()
	f.opt.Scheme = results.Fine
	flags.IntVar(&f.step, "step", 0, "read time step `N`, counting from 0")
	flags.StringVar(&f.opt.Read.Mesh, "mesh", "", "read the mesh `NAME` from a file that holds several")
	flags.Float64Var(&f.opt.Read.Weld, "weld", 0, "join points that lie within `EPS` of each other")
	flags.StringVar(&f.opt.Read.Points, "points", "", "the `PATH` of the coordinates in a bare HDF5 file")
	flags.StringVar(&f.opt.Read.Cells, "cells", "", "the `PATH` of the cells in a bare HDF5 file")
	cmd.MarkFlagsRequiredTogether("points", "cells")
	return f
}

// addBundleFlags gives cmd the flags for reading a file and for choosing a bundle.
func addBundleFlags(cmd *cobra.Command) *jobFlags {
	f, flags := addInputFlags(cmd), cmd.Flags()
	flags.StringVar(&f.opt.CasePath, "case", "", "the TOML `FILE` with the connection, forms and results")
	flags.StringVar(&f.connection, "connection", "", "the connection, as `KIND[:key=value,…]`; KIND is one of\n"+strings.Join(casefile.Kinds(), ", "))
	flags.StringArrayVar(&f.results, "result", nil, "compute `NAME=EXPR`, as in 'ds=d(s)'; may be repeated")
	flags.StringVar(&f.opt.Gauge, "gauge", "", "change basis by the matrix-valued 0-form `FORM`")
	flags.StringVar(&f.opt.Group, "group", "", "keep only the cells of the group `NAME`")
	flags.Float64Var(&f.tol, "tol", discretize.DefaultTolerance, "the relative error `EPS` allowed in each transport and integral")
	addChoice(cmd, &f.opt.Scheme, "scheme", "the calculus", results.Schemes...)
	_ = cmd.MarkFlagFilename("case", "toml")
	_ = cmd.RegisterFlagCompletionFunc("connection", cobra.FixedCompletions(casefile.Kinds(), cobra.ShellCompDirectiveNoFileComp))
	return f
}

// options checks the flags and reads the case file.
func (f *jobFlags) options() (opt job.Options, err error) {
	opt = f.opt
	opt.Note = newNotes(f.cmd)
	if f.cmd.Flags().Changed("step") {
		opt.Step = &f.step
	}
	if f.cmd.Flags().Changed("tol") {
		if opt.Tol = f.tol; !(f.tol >= 1e-15 && f.tol < 1) {
			return opt, usagef("--tol %g is not between 1e-15 and 1", f.tol)
		}
	}
	switch {
	case !(opt.Read.Weld >= 0):
		return opt, usagef("--weld %g is not a distance", opt.Read.Weld)
	case opt.CasePath != "":
		if opt.Case, err = casefile.Read(opt.CasePath); err != nil {
			return opt, err
		}
	case f.connection != "" || f.results != nil:
		opt.Case = new(casefile.File)
	}
	if f.connection != "" {
		err = opt.Case.SetConnection(f.connection)
	}
	for i := 0; i < len(f.results) && err == nil; i++ {
		err = opt.Case.SetResult(f.results[i])
	}
	if err != nil {
		return opt, usageError{err}
	}
	return opt, nil
}

// load reads the input and prepares its job, after checking that each output that is named can be written.
func (f *jobFlags) load(path string, outputs ...string) (*job.Job, error) {
	opt, err := f.options()
	for i := 0; i < len(outputs) && err == nil; i++ {
		if outputs[i] != "" {
			err = exporters.Check(outputs[i], path, opt.CasePath)
		}
	}
	if err != nil {
		return nil, err
	}
	return job.Load(f.cmd.Context(), path, opt)
}

// outputFlags are the choices in writing a file.
type outputFlags struct {
	opt           exporters.Options
	ascii, binary bool
	wedges        string
}

// addOutputFlags gives cmd the flags for writing a mesh or a picture.
func addOutputFlags(cmd *cobra.Command) *outputFlags {
	f, flags := &outputFlags{wedges: "old", opt: exporters.Options{MshVersion: "4.1"}}, cmd.Flags()
	flags.StringVar(&f.opt.Color, "color", "", "colour a picture by the array `NAME`")
	flags.BoolVar(&f.ascii, "ascii", false, "write .vtu, .vtk or .stl as text")
	flags.BoolVar(&f.binary, "binary", false, "write .msh as binary")
	cmd.MarkFlagsMutuallyExclusive("ascii", "binary")
	addChoice(cmd, &f.opt.MshVersion, "msh-version", "the version of a .msh output", "4.1", "2.2")
	addChoice(cmd, &f.wedges, "wedge-order", "VTK's node order for wedges, which is new from VTK 9.7", "old", "new")
	return f
}

func (f *outputFlags) options() exporters.Options {
	opt := f.opt
	if opt.NewWedges = f.wedges == "new"; f.ascii {
		opt.Encoding = exporters.ASCII
	} else if f.binary {
		opt.Encoding = exporters.Binary
	}
	return opt
}

// A choice is a flag that takes one of a few words.
type choice[S ~string] struct {
	value *S
	words []string
}

func addChoice[S ~string](cmd *cobra.Command, value *S, name, usage string, options ...S) {
	c := choice[S]{value: value}
	for _, option := range options {
		c.words = append(c.words, string(option))
	}
	cmd.Flags().Var(c, name, usage)
	_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(c.words, cobra.ShellCompDirectiveNoFileComp))
}

func (c choice[S]) String() string { return string(*c.value) }
func (c choice[S]) Type() string   { return strings.Join(c.words, "|") }

func (c choice[S]) Set(word string) error {
	if !slices.Contains(c.words, word) {
		return spell.Unknown("value", word, c.words)
	}
	*c.value = S(word)
	return nil
}
