package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// A task is a heading of the help, with the names of the commands or the flags under it.
type task struct{ title, names string }

// commandTasks and flagTasks lay out the help of every command. What most users need comes first, and bundles last.
var (
	commandTasks = []task{
		{"Look at a file", "info quality formats"},
		{"Get numbers from a result", "integrate probe"},
		{"Judge a result", "diff estimate study"},
		{"Solve on a mesh", "solve spectrum matrix"},
		{"Bundles with connection", "check cohomology"},
		{"Get started", "example paraview-plugin completion help"},
	}
	flagTasks = []task{
		{"What to find", "topology require at line exact reference up-to-constant quantity expect atol rtol " +
			"weight target operator degree family count relative duality harmonic seed sweep"},
		{"The problem", "fixed value source load stiffness mass potential definite"},
		{"Output", "output json force ascii binary msh-version wedge-order element-type solver"},
		{"Pictures", "color view range"},
		{"Time steps", "step steps over-time"},
		{"Fields", "field case set as from conservative axisymmetric tol"},
		{"Groups", "group select sets groups-from orient"},
		{"Change the mesh", "scale rotate map warp merge weld prune simplices refine order keep drop rename"},
		{"Unusual inputs", "parts mesh points cells periodic"},
		{"Bundles with connection", "connection result gauge scheme"},
		{"Help", "help version"},
	}
)

// groupHelp makes the help of root and of its commands list commands and flags by task.
func groupHelp(root *cobra.Command) {
	root.SetUsageFunc(func(cmd *cobra.Command) error {
		_, err := fmt.Fprint(cmd.OutOrStderr(), usage(cmd))
		return err
	})
}

// usage is the help of cmd after its description.
func usage(cmd *cobra.Command) string {
	text := "Usage:\n  " + cmd.UseLine() + "\n"
	if cmd.HasSubCommands() {
		text += "  " + cmd.CommandPath() + " COMMAND ...\n"
	}
	if cmd.HasExample() {
		text += "\nExamples:\n" + cmd.Example + "\n"
	}
	text += commandsByTask(cmd) + flagsByTask(cmd)
	if cmd.HasSubCommands() {
		text += fmt.Sprintf("\n'%s COMMAND --help' describes a command.\n", cmd.CommandPath())
	}
	return text
}

func commandsByTask(cmd *cobra.Command) string {
	if cmd.HasParent() { // Only completion has commands of its own, one for each shell.
		return section("Commands", commandLines(cmd.Commands()))
	}
	var text string
	for _, t := range commandTasks {
		var commands []*cobra.Command
		for name := range strings.FieldsSeq(t.names) {
			if i := slices.IndexFunc(cmd.Commands(), func(c *cobra.Command) bool { return c.Name() == name }); i >= 0 {
				commands = append(commands, cmd.Commands()[i])
			}
		}
		text += section(t.title+" (commands)", commandLines(commands))
	}
	return text
}

func commandLines(commands []*cobra.Command) string {
	var lines string
	for _, c := range commands {
		lines += fmt.Sprintf("  %-16s %s\n", c.Name(), c.Short)
	}
	return lines
}

func flagsByTask(cmd *cobra.Command) string {
	if cmd.HasParent() && cmd.Parent().HasParent() { // A shell of completion, whose flags are cobra's.
		return section("Flags", cmd.Flags().FlagUsages())
	}
	var text string
	for _, t := range flagTasks {
		flags := pflag.NewFlagSet(t.title, pflag.ContinueOnError)
		flags.SortFlags = false
		for name := range strings.FieldsSeq(t.names) {
			if f := cmd.Flags().Lookup(name); f != nil {
				flags.AddFlag(f)
			}
		}
		text += section(t.title, flags.FlagUsagesWrapped(helpWidth))
	}
	return text
}

// helpWidth is the column at which the descriptions of flags are wrapped.
const helpWidth = 110

// section puts a heading over lines, if there are any.
func section(title, lines string) string {
	if lines == "" {
		return ""
	}
	return "\n" + title + ":\n" + lines
}
