package main

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"
)

// newNotes returns the function that prints a note on standard error, once however often it is told.
func newNotes(cmd *cobra.Command) func(string) {
	seen := map[string]bool{}
	return func(note string) {
		if !seen[note] {
			seen[note] = true
			fmt.Fprintln(cmd.ErrOrStderr(), "note:", withFlags(note))
		}
	}
}

// A printer writes a command's result on standard output, as text or as JSON.
type printer struct {
	cmd  *cobra.Command
	json bool
}

// addJSONFlag gives cmd the flag --json.
func addJSONFlag(cmd *cobra.Command) *printer {
	p := &printer{cmd: cmd}
	cmd.Flags().BoolVar(&p.json, "json", false, "print one JSON object")
	return p
}

// print writes result as JSON, or calls text, whose tabs become aligned columns.
func (p *printer) print(result any, text func(w io.Writer)) error {
	if p.json {
		encoder := json.NewEncoder(p.cmd.OutOrStdout())
		encoder.SetIndent("", "  ")
		encoder.SetEscapeHTML(false)
		return encoder.Encode(result)
	}
	w := tabwriter.NewWriter(p.cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
	text(w)
	return w.Flush()
}

func yesNo(b bool) string {
	if b {
		return "yes"
	}
	return "no"
}

// A column of a table has a text for each row.
type column[R any] struct {
	title string
	cell  func(R) string
}

// printTable prints rows under the titles of their columns. One that is empty in every row is left out.
func printTable[R any](w io.Writer, columns []column[R], rows []R) {
	lines := make([][]string, 1+len(rows))
	for _, column := range columns {
		if !slices.ContainsFunc(rows, func(r R) bool { return column.cell(r) != "" }) {
			continue
		}
		lines[0] = append(lines[0], column.title)
		for i, r := range rows {
			lines[i+1] = append(lines[i+1], column.cell(r))
		}
	}
	for _, line := range lines {
		fmt.Fprintln(w, strings.Join(line, "\t"))
	}
}
