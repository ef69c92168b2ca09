package main

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dvb/dvb/workflow"
)

func newFormats() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "formats",
		Short: "List the formats that are read and written",
		Long: `List the formats that are read and written, and how to export from some that
are not. An input is told by its content, so the extensions under "read" are
only the usual ones. The extension of an output chooses its format.`,
		Example:           "  dvb-convert formats",
		Args:              named(),
		ValidArgsFunction: cobra.NoFileCompletions,
	}
	out := addJSONFlag(cmd)
	cmd.RunE = func(*cobra.Command, []string) error {
		list := workflow.Formats()
		return out.print(list, func(w io.Writer) { printFormats(w, list) })
	}
	return cmd
}

func printFormats(w io.Writer, list workflow.FormatList) {
	column := func(extensions []string) string { return cmp.Or(strings.Join(extensions, " "), "no") }
	fmt.Fprintln(w, "format\twritten\tread")
	for _, f := range list.Formats {
		fmt.Fprintf(w, "%s\t%s\t%s\n", f.Name, column(f.Written), column(f.Read))
	}
	fmt.Fprintln(w, "\nWith --parts, the output is a .pvtu or a .pvd.")
	fmt.Fprintln(w, "\nnot read\twhat to do")
	for _, r := range list.NotRead {
		fmt.Fprintf(w, "%s (%s)\t%s\n", r.Name, r.Extensions[0], r.Advice)
	}
}
