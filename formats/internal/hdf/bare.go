package hdf

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/internal/hdfmesh"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/hdf5"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/codec/vtkcell"
	"github.com/dvb/dvb/internal/limits"
)

// readNamed reads the mesh in the two datasets that the user chose.
func readNamed(root hdf5.Node, opt Options) (*mesh.Mesh, error) {
	points, cells := root.Child(opt.Points), root.Child(opt.Cells)
	if opt.Points == "" || opt.Cells == "" {
		return nil, needDatasets(root, "a mesh takes two datasets")
	}
	for _, n := range []hdf5.Node{points, cells} {
		if !n.Exists() || n.IsGroup() {
			return nil, needDatasets(root, fmt.Sprintf("there is no dataset %q", n.Path))
		}
	}
	return readBare(points, cells)
}

// needDatasets returns an error that lists the datasets to choose from.
func needDatasets(root hdf5.Node, problem string) error {
	const shown = 40
	var list []string
	_, datasets := walk(root)
	for _, n := range datasets[:min(shown, len(datasets))] {
		if a, err := n.Dataset(); err != nil {
			list = append(list, err.Error())
		} else {
			list = append(list, fmt.Sprintf("%s %s %v", n.Path, hdf5.FormatShape(a.Shape), a.Class))
		}
	}
	if len(datasets) > shown {
		list = append(list, "…")
	}
	return source.Unsupportedf("%s; give Options.Points PATH and Options.Cells PATH, or open the .xdmf file if there "+
		"is one. The datasets are:\n  %s", problem, cmp.Or(strings.Join(list, "\n  "), "none"))
}

// walk lists the groups and datasets nearest the root. It has to stop, since links may form a cycle.
func walk(root hdf5.Node) (groups, datasets []hdf5.Node) {
	const maxNodes, maxDepth = 2000, 8
	groups = []hdf5.Node{root}
	for i := 0; i < len(groups) && len(groups)+len(datasets) < maxNodes; i++ {
		members, _ := groups[i].Members()
		for _, n := range members {
			if !n.IsGroup() {
				datasets = append(datasets, n)
			} else if strings.Count(n.Path, "/") < maxDepth {
				groups = append(groups, n)
			}
		}
	}
	return groups, datasets
}

// readBare reads a table of coordinates and one of cells. Both may be transposed and
// count from 1, as MATLAB, Julia and Fortran write them.
func readBare(points, cells hdf5.Node) (*mesh.Mesh, error) {
	p, pointErr := points.Dataset()
	c, cellErr := cells.Dataset()
	if err := cmp.Or(pointErr, cellErr); err != nil {
		return nil, err
	}
	m := &mesh.Mesh{Format: "HDF5"}
	nodes, err := hdf5.Read[int32](c)
	if err != nil {
		return nil, err
	}
	width := c.Columns()
	if dim := p.Rows(); len(p.Shape) == 2 && 1 <= dim && dim <= 3 && p.Columns() > 3 {
		var coordinates []float64
		coordinates, err = hdf5.Read[float64](p)
		m.Points, width = hdfmesh.Pad(hdfmesh.Transpose(coordinates, dim), dim), c.Rows()
		nodes = hdfmesh.Transpose(nodes, max(width, 1))
	} else {
		m.Points, err = hdfmesh.Points(points)
	}
	if err != nil {
		return nil, err
	}
	if len(nodes) > 0 && slices.Min(nodes) >= 1 && int(slices.Max(nodes)) == m.NumPoints() {
		assemble.Notef(m, "the point numbers in %s are taken to count from 1", cells.Path)
		for i := range nodes {
			nodes[i]--
		}
	}
	return m, setCells(m, cells, nodes, width)
}

// bareTypes gives VTK's number for a surface cell or lower, and for a solid, with some number of nodes.
var bareTypes = map[int]struct{ flat, solid uint8 }{
	1: {1, 0}, 2: {3, 0}, 3: {5, 0}, 4: {9, 10}, 5: {0, 14}, 6: {22, 13}, 8: {23, 12}, 9: {28, 0},
	10: {0, 24}, 13: {0, 27}, 15: {0, 26}, 18: {0, 32}, 20: {0, 25}, 27: {0, 29},
}

// setCells gives m cells of width nodes each, in VTK's order.
func setCells(m *mesh.Mesh, at hdf5.Node, nodes []int32, width int) error {
	types, known := bareTypes[width]
	if !known {
		return at.Errorf("no type of cell has %d nodes", width)
	} else if err := limits.Count("cell nodes", len(nodes)); err != nil {
		return err
	}
	stated, _ := at.Text("celltype")
	number, ambiguous := cmp.Or(types.solid, types.flat), types.solid != 0 && types.flat != 0
	if ambiguous && (stated == "triangle" || stated == "quadrilateral" || stated == "" && isSurface(m, nodes, width)) {
		number = types.flat
	} else if stated == "interval" && width == 3 {
		number = 21
	}
	if err := vtkcell.Decode(m, hdfmesh.Uniform(number, nodes, width), vtkcell.Order{}); err != nil {
		return at.Errorf("%w", err)
	} else if ambiguous && stated == "" && len(nodes) > 0 {
		assemble.Notef(m, "%s does not state its type of cell, which is taken to be %v", at.Path, m.Types[0])
	}
	return nil
}

// isSurface guesses whether cells of 4, 6 or 8 nodes are flat. They are if the points lie in a plane z = c.
// Otherwise it goes by the leading cell: by its neighbours if it has 4 nodes, and else by whether
// the node after half of them lies between nodes 0 and 1, as in a quadratic triangle or quadrilateral.
func isSurface(m *mesh.Mesh, nodes []int32, width int) bool {
	planar := true
	for i := 2; i < len(m.Points); i += 3 {
		planar = planar && m.Points[i] == m.Points[2]
	}
	if planar || len(nodes) == 0 || slices.Min(nodes) < 0 || int(slices.Max(nodes)) >= m.NumPoints() {
		return planar
	} else if width == 4 {
		return mostShared(nodes, width) == 2
	}
	node := func(k int) r3.Vec { return submesh.Point(m.Points, nodes[k]) }
	a, b, c := node(0), node(1), node(width/2)
	return 3*r3.Norm(r3.Sub(c, r3.Scale(0.5, r3.Add(a, b)))) < r3.Norm(r3.Sub(a, b))
}

// mostShared returns the most nodes that the leading cell shares with another.
func mostShared(nodes []int32, width int) (most int) {
	for cell := range slices.Chunk(nodes[width:], width) {
		shared := 0
		for _, p := range cell {
			if slices.Contains(nodes[:width], p) {
				shared++
			}
		}
		most = max(most, shared)
	}
	return most
}
