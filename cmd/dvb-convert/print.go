package main

import (
	"encoding/json"
	"fmt"
	"io"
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
