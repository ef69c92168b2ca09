// Package vtkhdf reads VTKHDF 1 and 2: unstructured grids, polygonal data, and composites of them.
package vtkhdf

import (
	"context"
	"fmt"
	"slices"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/hdf5"
	"github.com/dvb/dvb/internal/codec/vtkcell"
	"github.com/dvb/dvb/internal/limits"
)

// Is reports whether the file is VTKHDF.
func Is(root hdf5.Node) bool { return root.Child("VTKHDF").IsGroup() }

// Times returns the time of each step, or nil.
func Times(root hdf5.Node) ([]float64, error) {
	blocks, _, err := blocksOf(root.Child("VTKHDF"))
	for _, block := range blocks {
		if steps := block.Child("Steps"); steps.Exists() {
			return timesOf(steps)
		}
	}
	return nil, err
}

func timesOf(steps hdf5.Node) ([]float64, error) {
	n, err := steps.Int("NSteps")
	if err != nil {
		return nil, err
	} else if err := limits.AtMost("time steps", n, limits.MaxSteps); err != nil {
		return nil, steps.Errorf("%w", err)
	} else if n == 0 {
		return nil, steps.Errorf("has no steps")
	}
	values, err := steps.Child("Values").Dataset()
	if err != nil {
		return nil, err
	} else if values.Columns() != 1 {
		return nil, values.Errorf("has shape %s, not one time for each step", hdf5.FormatShape(values.Shape))
	}
	return hdf5.ReadRows[float64](values, 0, n)
}

// Step reads one time step. The blocks of a composite become groups.
func Step(ctx context.Context, root hdf5.Node, step int, unwanted source.Unwanted) (*mesh.Mesh, error) {
	top := root.Child("VTKHDF")
	format, err := formatOf(top)
	if err != nil {
		return nil, err
	}
	blocks, composite, err := blocksOf(top)
	if err != nil {
		return nil, err
	}
	var groups map[string][]string
	if composite {
		blocks, groups = named(top, blocks)
	}
	meshes := make([]*mesh.Mesh, len(blocks))
	for i, block := range blocks {
		if meshes[i], err = readBlock(ctx, block, step, unwanted); err != nil {
			return nil, err
		}
		vtkcell.Restore(meshes[i])
		if composite {
			assemble.Label(meshes[i], block.Name())
		}
		for _, name := range groups[block.Name()] {
			assemble.Label(meshes[i], name)
		}
	}
	m, err := assemble.Blocks(meshes)
	if err != nil {
		return nil, err
	}
	m.Format = format
	return assemble.Shown(m)
}

func formatOf(top hdf5.Node) (string, error) {
	if !top.Has("Version") {
		return "VTKHDF", nil
	}
	a, err := top.Attribute("Version")
	if err != nil {
		return "", err
	}
	version, err := hdf5.Read[int64](a)
	switch {
	case err != nil:
		return "", err
	case len(version) != 2:
		return "", a.Errorf("has %d numbers, not a major and a minor version", len(version))
	case version[0] > 2:
		return "", source.Unsupportedf("VTKHDF %d.%d is newer than the versions that can be read, 1 and 2",
			version[0], version[1])
	}
	return fmt.Sprintf("VTKHDF %d.%d", version[0], version[1]), nil
}

// typeOf returns a group's kind of data set. Early files do not state it.
func typeOf(n hdf5.Node) (string, error) {
	switch {
	case n.Has("Type"):
		return n.Text("Type")
	case n.Has("WholeExtent"):
		return "ImageData", nil
	}
	return "UnstructuredGrid", nil
}

// blocksOf returns the groups that hold a data set each.
func blocksOf(top hdf5.Node) (blocks []hdf5.Node, composite bool, err error) {
	kind, err := typeOf(top)
	if err != nil {
		return nil, false, err
	} else if kind != "MultiBlockDataSet" && kind != "PartitionedDataSetCollection" {
		return []hdf5.Node{top}, false, nil
	}
	blocks, err = top.Members()
	return slices.DeleteFunc(blocks, func(n hdf5.Node) bool { return !isBlock(n) }), true, err
}

// named follows the tree Assembly, whose leaves are links to the blocks. In a multiblock file the links have the
// user's names, and it returns them in the place of the blocks. In a collection they have the blocks' own names, and
// it returns those of the branches above each.
func named(top hdf5.Node, blocks []hdf5.Node) (_ []hdf5.Node, branches map[string][]string) {
	var leaves []hdf5.Node
	branches = map[string][]string{}
	// Links may form a loop, so the walk is bounded.
	queue := []hdf5.Node{top.Child("Assembly")}
	for i := 0; i < len(queue) && len(queue) < 64*(len(blocks)+1); i++ {
		members, _ := queue[i].Members() // A broken tree costs only the names.
		for _, n := range members {
			if !isBlock(n) {
				queue = append(queue, n)
				continue
			}
			leaves = append(leaves, n)
			if branch := queue[i].Name(); i > 0 && branch != n.Name() && !slices.Contains(branches[n.Name()], branch) {
				branches[n.Name()] = append(branches[n.Name()], branch)
			}
		}
	}
	if kind, _ := typeOf(top); kind == "MultiBlockDataSet" && len(leaves) == len(blocks) {
		return leaves, nil
	}
	return blocks, branches
}

func isBlock(n hdf5.Node) bool { return n.Has("Type") || n.Child("NumberOfPoints").Exists() }
