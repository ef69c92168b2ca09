package main

import "github.com/spf13/cobra"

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
	for _, name := range []string{"case", "connection", "gauge", "group", "mesh", "color", "output"} {
		if flag := cmd.Flags().Lookup(name); flag != nil && flag.Changed && flag.Value.String() == "" {
			return usagef("--%s is empty", name)
		}
	}
	return nil
}
