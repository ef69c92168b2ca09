// Package adios2 reads the .bp folders that DOLFINx's VTXWriter writes, with
// the C interface of the system's libadios2, which it loads on first use.
package adios2

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/internal/xmltree"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/vtkcell"
	"github.com/dvb/dvb/internal/limits"
)

// A schema names the variables that make a grid. It is VTK's XML, in the attribute vtk.xml.
type schema struct {
	points, time string
	// withMesh lists the arrays on points that change only with the mesh.
	withMesh, onPoints, onCells []string
}

func parseSchema(data []byte) (*schema, error) {
	if data == nil {
		return nil, source.Unsupportedf("it has no attribute vtk.xml, so it is not from DOLFINx's VTXWriter; " +
			"open it in ParaView, and use Save Data to write .vtu")
	}
	root, err := xmltree.Parse(data, "")
	if err != nil {
		return nil, fmt.Errorf("vtk.xml: %w", err)
	}
	piece := root.Child("UnstructuredGrid").Child("Piece")
	points := piece.Child("Points").Child("DataArray")
	if points == nil {
		return nil, source.Unsupportedf("vtk.xml describes no unstructured grid, and only those are read")
	}
	s := &schema{points: points.Attribute("Name")}
	for i, list := range []*[]string{&s.onPoints, &s.onCells} {
		for _, array := range piece.Child([]string{"PointData", "CellData"}[i]).All("DataArray") {
			switch name := array.Attribute("Name"); {
			case name == "TIME":
				s.time = strings.TrimSpace(string(array.Text))
			case i == 0 && (name == "vtkOriginalPointIds" || name == "vtkGhostType"):
				s.withMesh = append(s.withMesh, name)
			case !slices.Contains(*list, name):
				*list = append(*list, name)
			}
		}
	}
	return s, nil
}

// Open reads the times of the folder f. The rest is read when a step is asked for.
func Open(ctx context.Context, f *source.File) (*mesh.Series, error) {
	var c *contents
	err := view(f, func(from *file) error {
		if found, err := from.advance(0); !found {
			return cmp.Or(err, errors.New("no step has been written"))
		}
		s, err := parseSchema(from.text("vtk.xml"))
		if err == nil {
			c, err = s.scan(ctx, from)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	entries, err := os.ReadDir(f.Path)
	return &mesh.Series{Times: c.times, Step: func(i int) (m *mesh.Mesh, err error) {
		err = view(f, func(from *file) (err error) {
			m, err = c.read(ctx, from, i)
			return err
		})
		for i := 0; err == nil && i < len(entries); i++ {
			m.Sources = append(m.Sources, filepath.Join(f.Path, entries[i].Name()))
		}
		return m, err
	}}, err
}

// contents has the time of each step, and the latest step up to it that has a mesh.
type contents struct {
	*schema
	times  []float64
	meshes []int
}

// scan numbers the steps from 0 if no variable is their time.
func (s *schema) scan(ctx context.Context, from store) (*contents, error) {
	c, latest := &contents{schema: s}, 0
	for i := 0; ; i++ {
		found, err := from.advance(i)
		if err := cmp.Or(err, ctx.Err(), limits.AtMost("time steps", i, limits.MaxSteps)); err != nil || !found {
			return c, err
		}
		time := float64(i)
		if from.has(s.time) {
			value, err := from.read(s.time, -1)
			if err != nil {
				return nil, err
			} else if time = value.At(0, 0); !(math.Abs(time) <= math.MaxFloat64) {
				return nil, fmt.Errorf("step %d has the time %v", i, time)
			}
		}
		if from.has(s.points) {
			latest = i
		}
		c.times, c.meshes = append(c.times, time), append(c.meshes, latest)
	}
}

func goTo(from store, step int) error {
	if found, err := from.advance(step); !found {
		return cmp.Or(err, fmt.Errorf("step %d is gone", step))
	}
	return nil
}

// read joins the blocks, which list the ghost cells of their processes without marking them.
func (c *contents) read(ctx context.Context, from store, step int) (*mesh.Mesh, error) {
	if err := goTo(from, c.meshes[step]); err != nil {
		return nil, err
	}
	blocks, err := from.blocks(c.points)
	if err != nil || blocks == 0 {
		return nil, cmp.Or(err, errors.New("the mesh has no blocks"))
	}
	parts := make([]*mesh.Mesh, blocks)
	for block := range parts {
		if parts[block], err = c.readMesh(from, block); cmp.Or(err, ctx.Err()) != nil {
			return nil, fmt.Errorf("block %d: %w", block, cmp.Or(err, ctx.Err()))
		}
	}
	if err := goTo(from, step); err != nil {
		return nil, err
	}
	for block, part := range parts {
		err := cmp.Or(ctx.Err(), readFields(from, &part.PointFields, c.onPoints, block),
			readFields(from, &part.CellFields, c.onCells, block))
		if err != nil {
			return nil, fmt.Errorf("block %d: %w", block, err)
		}
	}
	m, err := assemble.Partitions(parts)
	if err == nil {
		m, err = assemble.Shown(m)
	}
	if err != nil {
		return nil, err
	}
	vtkcell.TakeGhostFlags(m)
	for _, list := range [][]mesh.Field{m.PointFields, m.CellFields} {
		for i := 0; i < len(list) && m.Dimension() == 2; i++ {
			list[i] = assemble.Unpadded(m, list[i])
		}
	}
	m.Format = "ADIOS2"
	return m, nil
}

// kinds has the kind of a function by its number of components, which DOLFINx pads to those of space.
var kinds = map[int]mesh.Kind{3: mesh.Vector, 9: mesh.Matrix}

func readFields(from store, list *[]mesh.Field, names []string, block int) error {
	for _, name := range names {
		f, err := from.read(name, block)
		if err != nil {
			return err
		}
		f.Kind = kinds[f.Components]
		*list = append(*list, f)
	}
	return nil
}

func (s *schema) readMesh(from store, block int) (*mesh.Mesh, error) {
	points, pointsErr := from.read(s.points, block)
	rows, rowsErr := from.read("connectivity", block)
	kind, kindErr := from.read("types", -1)
	if err := cmp.Or(pointsErr, rowsErr, kindErr); err != nil {
		return nil, err
	} else if points.Components != 3 || rows.Components < 2 || len(rows.Values) > 0 || kind.Len() != 1 {
		return nil, errors.New("the points, the connectivity or the type of cell has the wrong shape")
	}
	// Each row has its number of nodes, and then those.
	cells := vtkcell.Cells{Types: slices.Repeat([]uint8{uint8(kind.At(0, 0))}, rows.Len()), Offsets: []int32{0}}
	cells.Nodes = make([]int32, 0, len(rows.Ints))
	for row := range slices.Chunk(rows.Ints, rows.Components) {
		for _, node := range row[1:] {
			cells.Nodes = append(cells.Nodes, source.Index(node))
		}
		cells.Offsets = append(cells.Offsets, int32(len(cells.Nodes)))
	}
	m := &mesh.Mesh{Points: assemble.Reals(points)}
	return m, cmp.Or(vtkcell.Decode(m, cells, vtkcell.Order{}), readFields(from, &m.PointFields, s.withMesh, block))
}
