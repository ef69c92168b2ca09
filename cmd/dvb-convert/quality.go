package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dvb/dvb/workflow"
)

func newQuality() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "quality IN",
		Short: "Judge a mesh: invalid cells, shapes, seams and pieces",
		Long: `Judge the cells of the highest dimension. A cell is invalid if its Jacobian changes
sign or vanishes inside, or if it folds over a neighbour. Its winding does not matter.

The measures are ` + strings.Join(workflow.QualityMeasures()[:4], ", ") + ",\n" +
			strings.Join(workflow.QualityMeasures()[4:], ", ") + `.
The counts are duplicate_cells, coincident_points, unused_points, seams and pieces.

The exit status is 1 if a cell is invalid, or if a limit of --require is missed.`,
		Example: `  dvb-convert quality mesh.msh
  dvb-convert quality mesh.inp --require 'scaled_jacobian > 0.2' --require 'pieces == 1'
  dvb-convert quality mesh.msh --require 'non_orthogonality < 70' -o bad.png
  mpirun -n 4 dvb-convert quality --parts 'mesh_%d.msh' -o quality.pvtu`,
		ValidArgsFunction: completeFiles,
	}
	var own workflow.QualityOptions
	flags, output, out := addInputFlags(cmd), addOutputFlags(cmd), addJSONFlag(cmd)
	addCaseFlags(flags)
	cmd.Flags().StringArrayVar(&flags.opt.Groups, "group", nil, "judge only the group `NAME`; may be repeated")
	cmd.Flags().StringArrayVar(&own.Require, "require", nil,
		"fail unless a `LIMIT` holds, as in 'aspect_ratio < 20'; may be repeated")
	cmd.Flags().StringVarP(&own.Output, "output", "o", "",
		"write the measures and the group bad_cells, or a picture of them, to `FILE`")
	pattern := cmd.Flags().String("parts", "",
		"in place of IN, a mesh in parts: a .pvtu, a .pvd, decomposed Exodus, or a `PATTERN` with %d")
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		if *pattern != "" {
			return named()(cmd, args)
		}
		return named("IN")(cmd, args)
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		own.Options, own.Parts = flags.options(), *pattern != ""
		own.Write = output.options()
		path := append(args, *pattern)[0]
		r, err := workflow.Quality(cmd.Context(), path, own)
		if errors.Is(err, workflow.ErrLeftToAnother) {
			return nil
		}
		if err == nil {
			err = out.print(r, func(w io.Writer) { printQuality(w, r) })
		}
		if err == nil && !r.OK {
			err = fmt.Errorf("%s: %s", path, verdict(r))
		}
		return err
	}
	return cmd
}

func verdict(r *workflow.QualityReport) string {
	var faults []string
	if r.Invalid > 0 {
		faults = append(faults, fmt.Sprintf("invalid cells: %d of %d", r.Invalid, r.Cells))
	}
	for _, l := range r.Limits {
		if l.Cells > 0 {
			faults = append(faults, fmt.Sprintf("%s is missed by %s", oneLine(l.Limit), counted(l.Cells, "cell")))
		} else if !l.OK {
			faults = append(faults, oneLine(l.Limit)+" is missed")
		}
	}
	switch {
	case faults != nil:
		return strings.Join(faults, "; ")
	case r.Limits != nil:
		return "no cell is invalid, and every limit holds"
	}
	return "no cell is invalid"
}

func printQuality(w io.Writer, r *workflow.QualityReport) {
	fmt.Fprintf(w, "verdict\t%s\ncells\t%d of dimension %d\n", verdict(r), r.Cells, r.Dimension)
	fmt.Fprintf(w, "pieces\t%d\nseam facets\t%d\nduplicate cells\t%d\n", r.Pieces, r.Seams, r.DuplicateCells)
	fmt.Fprintf(w, "coincident points\t%d\nunused points\t%d\n", r.CoincidentPoints, r.UnusedPoints)

	fmt.Fprintln(w, "\nmeasure\tleast\tmean\tgreatest\tworst cell")
	for _, name := range workflow.QualityMeasures() {
		if m, ok := r.Measures[name]; ok {
			fmt.Fprintf(w, "%s\t%.4g\t%.4g\t%.4g\t%d\n", name, m.Min+0, m.Mean+0, m.Max+0, m.Worst)
		}
	}
	if r.Ranking != "" {
		const width = 40
		most := slices.MaxFunc(r.Histogram, func(a, b workflow.QualityBin) int { return a.Cells - b.Cells }).Cells
		fmt.Fprintf(w, "\n%s\tcells\n", r.Ranking)
		for _, bin := range r.Histogram {
			bar := strings.Repeat("#", (width*bin.Cells+most-1)/most)
			count := fmt.Sprintf("%*d %s", len(fmt.Sprint(most)), bin.Cells, bar)
			fmt.Fprintf(w, "%.3g to %.3g\t%s\n", bin.From, bin.To, strings.TrimRight(count, " "))
		}
		fmt.Fprintf(w, "\nworst cells\tat\t%s\n", r.Ranking)
		printCells(w, r.WorstCells)
	}
	if r.Invalid > 0 {
		fmt.Fprintln(w, "\ninvalid cells\tat\twhy")
		printCells(w, r.InvalidCells)
	}
	if more := r.Invalid - len(r.InvalidCells); more > 0 {
		fmt.Fprintf(w, "and %d more; -o writes them all as a group\n", more)
	}
}

func printCells(w io.Writer, cells []workflow.QualityCell) {
	for _, c := range cells {
		fmt.Fprintf(w, "%s %d\t%s\t%s\n",
			c.Type, c.ID, listed("%.6g", c.At[:], []int{3}), cmp.Or(optional("%.4g", c.Value), c.Flaw))
	}
}
