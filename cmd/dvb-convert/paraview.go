package main

import (
	"bufio"
	_ "embed"
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dvb/dvb/internal/codec/stage"
	"github.com/dvb/dvb/workflow"
)

//go:embed paraview_plugin.py
var pluginText string

// inParaView names the formats that ParaView opens by itself, or has no use for.
var inParaView = []string{
	"VTK", "VTKHDF", "XDMF", "Exodus II", "STL", "OBJ", "PLY", "CGNS", "EnSight Gold", "OpenFOAM", "NumPy arrays",
}

func newParaViewPlugin() *cobra.Command {
	return &cobra.Command{
		Use:   "paraview-plugin OUT.py",
		Short: "Write a plugin that brings these formats and formulas into ParaView",
		Long: `Write one Python file, to be loaded in ParaView under Tools > Manage Plugins.
File > Open then takes the formats that ParaView lacks, and the filter
"dvb Formulas" adds derived fields and results. The plugin runs this program.`,
		Example: "  dvb-convert paraview-plugin dvb.py",
		Args:    named("OUT.py"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if filepath.Ext(args[0]) != ".py" {
				return usagef("%s: ParaView loads a plugin whose name ends in .py", args[0])
			}
			program, err := os.Executable()
			if err != nil {
				return err
			}
			return stage.Run(cmd.Context(), func(set *stage.Set) error {
				return set.Write(args[0], func(w *bufio.Writer) error {
					_, err := w.WriteString(plugin(program))
					return err
				})
			})
		},
	}
}

// plugin returns the plugin's text, with the path of the program and the extensions that it opens.
func plugin(program string) string {
	var extensions []string
	for _, f := range workflow.Formats().Formats {
		for i := 0; i < len(f.Read) && !slices.Contains(inParaView, f.Name); i++ {
			extensions = append(extensions, f.Read[i][1:])
		}
	}
	slices.Sort(extensions)
	// A string of JSON is one of Python too.
	literal := func(text string) string {
		quoted, _ := json.Marshal(text)
		return string(quoted)
	}
	return strings.NewReplacer(
		`PROGRAM = "dvb-convert"`, "PROGRAM = "+literal(program),
		`EXTENSIONS = "frd"`, "EXTENSIONS = "+literal(strings.Join(slices.Compact(extensions), " ")),
	).Replace(pluginText)
}
