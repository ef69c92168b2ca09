package main

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dvb/dvb/workflow"
)

// formatsHelp is the paragraph of the help that lists inputs and outputs.
func formatsHelp() string {
	var read, written []string
	for _, f := range workflow.Formats().Formats {
		if len(f.Read) > 0 {
			read = append(read, f.Name)
		}
		written = append(written, f.Written...)
	}
	slices.Sort(written)
	return wrap("The input's format is told by its content: "+strings.Join(read, ", ")+". "+
		"The extension of OUT chooses the output: "+strings.Join(written, " ")+". "+
		"The archive, .h5, keeps everything.", 78)
}

// wrap breaks text into lines of at most width bytes.
func wrap(text string, width int) string {
	var lines []string
	for _, word := range strings.Fields(text) {
		last := len(lines) - 1
		if last < 0 || len(lines[last])+1+len(word) > width {
			lines = append(lines, word)
		} else {
			lines[last] += " " + word
		}
	}
	return strings.Join(lines, "\n")
}

// completeFiles offers the files that can be read for a command's first argument, and written for the later ones.
func completeFiles(_ *cobra.Command, args []string, _ string) ([]cobra.Completion, cobra.ShellCompDirective) {
	suffixes := []string{"gz"}
	if len(args) > 0 {
		suffixes = nil
	}
	for _, f := range workflow.Formats().Formats {
		extensions := f.Read
		if len(args) > 0 {
			extensions = f.Written
		}
		for _, extension := range extensions {
			suffixes = append(suffixes, extension[1:], strings.ToUpper(extension[1:]))
		}
	}
	slices.Sort(suffixes)
	return slices.Compact(suffixes), cobra.ShellCompDirectiveFilterFileExt
}
