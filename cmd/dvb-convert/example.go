package main

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dvb/dvb/cmd/dvb-convert/internal/examples"
)

func newExample() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "example [NAME]",
		Short: "List the built-in examples, or write one here and run it",
		Long: `With no name, list the examples. With one, write its mesh and its commented
case file into the current folder, run it, and print the known answer beside
the computed one. The exit status is 1 if they differ.`,
		Example: "  dvb-convert example\n  dvb-convert example part",
		Args:    cobra.MaximumNArgs(1),
	}
	for _, e := range examples.All() {
		cmd.ValidArgs = append(cmd.ValidArgs, cobra.CompletionWithDesc(e.Name, e.Summary))
	}
	out := addJSONFlag(cmd)
	force := cmd.Flags().Bool("force", false, "replace files that have the example's names")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if len(args) == 0 {
			return out.print(map[string]any{"examples": examples.All()}, printExamples)
		}
		e, err := examples.Find(args[0])
		if err != nil {
			return usageError{err}
		}
		if err := e.Unpack(cmd.Context(), *force); err != nil {
			return err
		}
		r, err := e.Run(func(args []string) ([]byte, error) { return capture(cmd, args) })
		if err != nil {
			return err
		}
		if err := out.print(r, func(w io.Writer) { printExample(w, r) }); err != nil || r.OK {
			return err
		}
		return fmt.Errorf("the example %s does not give its known answer", e.Name)
	}
	return cmd
}

// capture runs another command line within parent, and returns its standard output.
func capture(parent *cobra.Command, args []string) ([]byte, error) {
	var stdout bytes.Buffer
	root := newRoot()
	root.SetArgs(args)
	root.SetOut(&stdout)
	err := root.ExecuteContext(parent.Context())
	return stdout.Bytes(), err
}

func printExamples(w io.Writer) {
	for _, e := range examples.All() {
		fmt.Fprintf(w, "%s\t%s\n", e.Name, e.Summary)
	}
}

func printExample(w io.Writer, r *examples.Result) {
	fmt.Fprintf(w, "%s: %s\n\n\tknown\tcomputed\n", r.Name, r.Summary)
	for _, a := range r.Answers {
		fmt.Fprintf(w, "%s\t%s\t%s", a.Question, rounded(a.Known, a.Tolerance), rounded(a.Computed, a.Tolerance))
		if !a.OK() {
			fmt.Fprint(w, "  WRONG")
		}
		fmt.Fprintln(w)
	}
	fmt.Fprintf(w, "\nWrote %s.\n", strings.Join(slices.Concat(r.Inputs, r.Outputs), ", "))
	fmt.Fprintf(w, "%s\n\nTo repeat it:\n  %s\n", r.Hint, strings.Join(r.Commands, "\n  "))
}

// rounded writes numbers to a tenth of the tolerance, without trailing zeros.
func rounded(numbers []float64, tolerance float64) string {
	unit := math.Pow(10, min(12, math.Ceil(-math.Log10(tolerance))+1))
	var words []string
	for _, x := range numbers {
		words = append(words, strconv.FormatFloat(math.Round(x*unit)/unit+0, 'f', -1, 64))
	}
	return strings.Join(words, ", ")
}
