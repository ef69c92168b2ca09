package main

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/job"
	"github.com/dvb/dvb/internal/mtx"
	"github.com/dvb/dvb/internal/results"
	"github.com/dvb/dvb/internal/stage"
)

type matrixReport struct {
	Rows    int       `json:"rows"`
	Columns int       `json:"columns"`
	Entries int       `json:"entries"`
	Complex bool      `json:"complex"`
	Files   [3]string `json:"files"`
}

func newMatrix() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "matrix IN OUT.mtx",
		Short: "Write an operator as a Matrix Market file",
		Long: `Write an operator on vector cochains as a Matrix Market file. OUT.rows.csv and
OUT.columns.csv give the simplex of each row and column.

  d0, d1, …        the exterior covariant derivative, on any complex and bundle
  star0, star1, …  the diagonal Hodge star
  laplacian, mass  K and M of the eigenproblem K s = λ M s that spectrum solves`,
		Example: `  dvb-convert matrix mesh.msh d1.mtx --case case.toml --operator d1
  dvb-convert matrix part.stl K.mtx --connection levi-civita --operator laplacian`,
		Args: named("IN", "OUT.mtx"),
	}
	flags, out := addBundleFlags(cmd), addJSONFlag(cmd)
	name := cmd.Flags().String("operator", "", "the operator's `NAME`")
	definite := cmd.Flags().Bool("definite", false, definiteUsage)
	_ = cmd.MarkFlagRequired("operator")
	_ = cmd.RegisterFlagCompletionFunc("operator", cobra.FixedCompletions(strings.Fields("d0 d1 d2 star0 star1 star2 star3 laplacian mass"), cobra.ShellCompDirectiveNoFileComp))
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		op, err := mtx.Parse(*name)
		switch {
		case err != nil:
			return usageError{err}
		case !strings.EqualFold(filepath.Ext(args[1]), ".mtx"):
			return usagef("%s: a Matrix Market file's name must end in .mtx", args[1])
		case flags.opt.Scheme != results.Fine:
			return usagef("matrices belong to the fine scheme, not the %s one", flags.opt.Scheme)
		}
		files := mtx.Files(args[1])
		for _, file := range files {
			if err := stage.Check(file, args[0], flags.opt.CasePath); err != nil {
				return err
			}
		}
		j, err := flags.load(args[0])
		if err != nil {
			return err
		}
		run := runMatrix[float64]
		if j.IsComplex {
			run = runMatrix[complex128]
		}
		m, err := run(cmd.Context(), j, op, *definite, args[1])
		if err != nil {
			return err
		}
		return out.print(matrixReport{m.Rows, m.Columns, m.Entries, m.Complex, files}, func(w io.Writer) {
			fmt.Fprintf(w, "matrix\t%s (%d×%d, %d entries)\nrows\t%s\ncolumns\t%s\n", files[0], m.Rows, m.Columns, m.Entries, files[1], files[2])
		})
	}
	return cmd
}

func runMatrix[T bundle.Number](ctx context.Context, j *job.Job, op mtx.Operator, definite bool, path string) (*mtx.Matrix, error) {
	c, err := job.Start[T](ctx, j)
	if err != nil {
		return nil, err
	}
	m, err := mtx.New(ctx, op, j.Triangulation, c.Bundle, mtx.Options{Tolerance: j.Tolerance(), Definite: definite})
	if err != nil {
		return nil, j.Locate(err)
	}
	return m, stage.Run(ctx, func(set *stage.Set) error {
		set.Protect(j.Inputs()...)
		return m.Write(set, path)
	})
}
