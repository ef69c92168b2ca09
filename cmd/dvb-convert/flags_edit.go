package main

import (
	"errors"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/dvb/dvb/workflow"
)

// addEditFlags gives cmd the flags that change the mesh.
func addEditFlags(cmd *cobra.Command, e *workflow.Edits) {
	flags := cmd.Flags()
	flags.StringArrayVar(&e.Merge, "merge", nil, "add the mesh in `FILE`, as a group; may be repeated")
	flags.StringVar(&e.Map, "map", "", "move the points to `FORMULA`, as in '[x, y, z] + [1, 0, 0]'")
	flags.StringVar(&e.Warp, "warp", "", "move the points by the vector field `NAME[:FACTOR]`")
	flags.StringVar(&e.Scale, "scale", "", "multiply the coordinates by `S`, as 0.001 for millimeters to meters")
	flags.StringArrayVar(&e.Rotate, "rotate", nil,
		"turn the mesh, its vectors and its tensors by `AXIS:DEGREES`, as in z:90; may be repeated")
	flags.BoolVar(&e.Simplices, "simplices", false, "split the cells into triangles and tetrahedra")
	if cmd.Name() != "study" { // There it adds levels.
		flags.IntVar(&e.Refine, "refine", 0, "halve every edge `N` times")
	}
	flags.Func("order", "drop or add mid nodes, for cells of order `1|2`", func(word string) (err error) {
		if e.Order, err = strconv.Atoi(word); err != nil || e.Order != 1 && e.Order != 2 {
			return errors.New("the order is 1 or 2")
		}
		return nil
	})
	flags.StringArrayVar(&e.Keep, "keep", nil,
		"keep only the field or group `NAME`, where * is any text; may be repeated")
	flags.StringArrayVar(&e.Drop, "drop", nil, "leave out the field or group `NAME`; may be repeated")
	flags.StringArrayVar(&e.Rename, "rename", nil, "rename a field or group, as `OLD=NEW`; may be repeated")
}
