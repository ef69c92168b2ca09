package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dvb/dvb/workflow"
)

func newMatrix() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "matrix IN OUT.mtx",
		Short: "Write an operator as a Matrix Market file",
		Long: `Write an operator on vector cochains as a Matrix Market file. OUT.rows.csv and
OUT.columns.csv give the simplex of each row and column.

  d0, d1, …        the exterior covariant derivative, on any complex and bundle
  laplacian, mass  K and M of K s = λ M s, which spectrum solves for sections
  whitney0, …      the Whitney mass matrix M of each degree
  stiffness0, …    dᴴMd, and the potential; in degree 1 that is curl curl
  star0, star1, …  the diagonal Hodge star`,
		Example: `  dvb-convert matrix mesh.msh d1.mtx --case case.toml --operator d1
  dvb-convert matrix part.stl K.mtx --connection levi-civita --operator laplacian`,
		Args: named("IN", "OUT.mtx"),
	}
	flags, out := addBundleFlags(cmd), addJSONFlag(cmd)
	var opt workflow.MatrixOptions
	cmd.Flags().StringVar(&opt.Operator, "operator", "", "the operator's `NAME`")
	cmd.Flags().BoolVar(&opt.Definite, "definite", false, definiteUsage)
	addMaterialFlags(cmd, &opt.Material)
	_ = cmd.MarkFlagRequired("operator")
	names := strings.Fields(`d0 d1 d2 laplacian mass whitney0 whitney1 whitney2 whitney3
		stiffness0 stiffness1 stiffness2 star0 star1 star2 star3`)
	_ = cmd.RegisterFlagCompletionFunc("operator", cobra.FixedCompletions(names, cobra.ShellCompDirectiveNoFileComp))
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		opt.Options = flags.options()
		r, err := workflow.Matrix(cmd.Context(), args[0], args[1], opt)
		if err != nil {
			return err
		}
		return out.print(r, func(w io.Writer) {
			fmt.Fprintf(w, "matrix\t%s (%d×%d, %d entries)\n", r.Files[0], r.Rows, r.Columns, r.Entries)
			fmt.Fprintf(w, "rows\t%s\ncolumns\t%s\n", r.Files[1], r.Files[2])
		})
	}
	return cmd
}
