package main

import (
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// named requires one argument for each name.
func named(names ...string) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		switch {
		case len(args) < len(names):
			return usagef("%s is missing", names[len(args)])
		case len(args) > len(names):
			return usagef("%q is one argument too many", args[len(names)])
		}
		return nil
	}
}

// refuseEmpty catches a shell variable that was not set, which would otherwise pass for an absent flag.
func refuseEmpty(cmd *cobra.Command) error {
	names := []string{"case", "connection", "gauge", "group", "mesh", "color", "output", "groups-from", "periodic"}
	names = append(names, "merge", "map", "warp", "scale", "rotate", "keep", "drop", "rename")
	for _, name := range append(names, "from", "reference", "weight") {
		flag := cmd.Flags().Lookup(name)
		if flag == nil || !flag.Changed {
			continue
		}
		values := []string{flag.Value.String()}
		if list, ok := flag.Value.(pflag.SliceValue); ok {
			values = list.GetSlice()
		}
		if slices.Contains(values, "") {
			return usagef("--%s is empty", name)
		}
	}
	// To the library a tolerance of zero is an absent one.
	if tol, err := cmd.Flags().GetFloat64("tol"); err == nil && tol == 0 {
		return usagef("--tol 0 is not between 1e-15 and 1")
	}
	return nil
}
