// Package vtu writes VTK's XML unstructured grids, and the index that joins several into one.
package vtu

import (
	"bufio"
	"context"
	"encoding/xml"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/stage"
	"github.com/dvb/dvb/internal/codec/vtkcell"
)

// Options are the choices in writing a grid. The zero value gives compressed binary for ParaView 5.
type Options struct {
	ASCII bool
	// NewWedges selects the node order of VTK 9.7.
	NewWedges bool
	// Piece keeps the set of arrays and their types from depending on the values,
	// as the pieces of an index must agree.
	Piece bool
	// Computed replaces cell fields, by their place in the mesh's list. Only their names are kept. It needs binary.
	Computed map[int]Computed
}

// Write adds m to the set as the .vtu file path, and returns notes on what it changed. m must be valid.
func Write(ctx context.Context, set *stage.Set, path string, m *mesh.Mesh, opt Options) ([]string, error) {
	set.Protect(m.Sources...)
	g, notes := newGrid(m, opt)
	if opt.ASCII {
		return append(notes, vtkcell.ASCIINotes(m)...), set.Write(path, g.writeASCII)
	}
	return notes, set.WriteAt(path, func(w io.WriterAt) error { return g.writeAppended(ctx, w) })
}

// A grid is the arrays of a file, by the element that holds them.
type grid struct {
	vtkcell.Arrays
	points vtkcell.Array
	cells  []vtkcell.Array
	// computed is by the place in [grid.arrays].
	computed map[int]Computed

	numPoints, numCells int
}

func newGrid(m *mesh.Mesh, opt Options) (*grid, []string) {
	// meshio reads no version past 1.0, and that version implies the old hexahedra.
	cells, cellNotes := vtkcell.Encode(m, vtkcell.Order{NewWedges: opt.NewWedges, OldHexahedra: true})
	arrays, notes := vtkcell.Flatten(m, vtkcell.Target{Piece: opt.Piece})
	g := &grid{Arrays: arrays, points: vtkcell.PointArray(m), numPoints: m.NumPoints(), numCells: m.NumCells()}
	g.computed = map[int]Computed{}
	for i, c := range opt.Computed {
		a := &g.Cell[i] // Flatten puts the fields first.
		a.Components, a.Labels, a.Len = c.Components, c.Labels, c.Components*g.numCells
		g.computed[len(g.Global)+len(g.Point)+i] = c
	}
	if opt.Piece {
		g.points.Type = vtkcell.Float64
	}
	g.cells = []vtkcell.Array{
		vtkcell.NewArray("connectivity", 1, cells.Nodes),
		vtkcell.NewArray("offsets", 1, cells.Offsets[1:]),
		vtkcell.NewArray("types", 1, cells.Types),
	}
	if len(cells.Faces) > 0 {
		var stream []int32
		ends := slices.Repeat([]int64{-1}, len(cells.Types))
		for c, t := range cells.Types {
			if t == vtkcell.Polyhedron {
				stream = vtkcell.AppendFaces(stream, cells.Faces[c])
				ends[c] = int64(len(stream))
			}
		}
		g.cells = append(g.cells, vtkcell.NewArray("faces", 1, stream), vtkcell.NewArray("faceoffsets", 1, ends))
	}
	return g, append(cellNotes, notes...)
}

// arrays lists the arrays in the order that describe visits them.
func (g *grid) arrays() []vtkcell.Array {
	return slices.Concat(g.Global, g.Point, g.Cell, []vtkcell.Array{g.points}, g.cells)
}

// describe writes the UnstructuredGrid element. finish ends each DataArray, whose opening tag is left open.
func (g *grid) describe(w io.Writer, finish func(vtkcell.Array)) {
	element := func(tag string, arrays ...vtkcell.Array) {
		fmt.Fprintf(w, "<%s%s>\n", tag, activeAttributes(tag, arrays))
		for _, a := range arrays {
			fmt.Fprint(w, "  <DataArray", attributes(a))
			if tag == "FieldData" {
				fmt.Fprintf(w, ` NumberOfTuples="%d"`, a.Len/a.Components)
			}
			finish(a)
		}
		fmt.Fprintf(w, "</%s>\n", tag)
	}
	fmt.Fprintln(w, "<UnstructuredGrid>")
	if len(g.Global) > 0 {
		element("FieldData", g.Global...)
	}
	fmt.Fprintf(w, "<Piece NumberOfPoints=\"%d\" NumberOfCells=\"%d\">\n", g.numPoints, g.numCells)
	element("PointData", g.Point...)
	element("CellData", g.Cell...)
	element("Points", g.points)
	element("Cells", g.cells...)
	fmt.Fprint(w, "</Piece>\n</UnstructuredGrid>\n")
}

// activeAttributes names the array that has each role on points or on cells.
func activeAttributes(tag string, arrays []vtkcell.Array) (list string) {
	for _, role := range vtkcell.Roles {
		i := role.Active(arrays)
		if i >= 0 && tag != "FieldData" {
			list += " " + role.Name + "=" + Quote(arrays[i].Name)
		}
	}
	return list
}

func attributes(a vtkcell.Array) string {
	var b strings.Builder
	fmt.Fprintf(&b, ` type="%s" Name=%s`, a.Type, Quote(a.Name))
	if a.Type == vtkcell.Int64 && slices.Contains(a.Roles, vtkcell.GlobalIDRole) { // VTK's filters want vtkIdType.
		b.WriteString(` IdType="1"`)
	}
	if a.Components > 1 { // meshio makes a column of an array that states one component
		fmt.Fprintf(&b, ` NumberOfComponents="%d"`, a.Components)
	}
	for i, label := range a.Labels {
		if label != "" {
			fmt.Fprintf(&b, " ComponentName%d=%s", i, Quote(label))
		}
	}
	return b.String()
}

// Quote returns text as the value of an XML attribute, with its quotes.
func Quote(text string) string {
	var b strings.Builder
	_ = xml.EscapeText(&b, []byte(text)) // A Builder cannot fail.
	return `"` + b.String() + `"`
}

// Open writes the start of a VTK XML file of the given type. more holds further attributes.
func Open(w io.Writer, fileType, more string) {
	fmt.Fprintf(w, "%s<VTKFile type=%q version=\"1.0\" byte_order=\"LittleEndian\"%s>\n", xml.Header, fileType, more)
}

func (g *grid) writeASCII(w *bufio.Writer) error {
	Open(w, "UnstructuredGrid", "")
	g.describe(w, func(a vtkcell.Array) {
		w.WriteString(" format=\"ascii\">\n")
		a.WriteText(w)
		w.WriteString("  </DataArray>\n")
	})
	w.WriteString("</VTKFile>\n")
	return nil
}
