package xdmf

import (
	"encoding/xml"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/dvb/dvb/exporters/internal/hdfarray"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/fields"
	"github.com/dvb/dvb/internal/codec/hdf5"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/codec/vtkcell"
)

// A writer stores meshes in the data file, and describes them as grids.
type writer struct {
	heavy
	order vtkcell.Order
	notes []string
}

// series returns the outermost grids: a mesh's own, or a temporal collection in place of each.
func (w *writer) series(s *mesh.Series, m *mesh.Mesh) (grids []grid, err error) {
	if s.Times == nil {
		return w.grids(m), nil
	}
	times, notes := vtkcell.DistinctTimes(s.Times)
	w.notes = append(w.notes, notes...)
	for i := 0; i < len(s.Times) && w.Err() == nil; i++ {
		if i > 0 {
			if m, err = s.Step(i); err != nil {
				return nil, err
			}
		}
		w.prefix = fmt.Sprint("/step", i)
		for _, g := range w.grids(m) {
			k := slices.IndexFunc(grids, func(collection grid) bool { return collection.Name == g.Name })
			if k < 0 {
				k = len(grids)
				grids = append(grids, grid{Name: g.Name, GridType: "Collection", CollectionType: "Temporal"})
			}
			g.Time = &instant{times[i]}
			grids[k].Grid = append(grids[k].Grid, g)
		}
	}
	return grids, nil
}

// grids returns a grid for each dimension of cell, from the highest down, all over the same points.
func (w *writer) grids(m *mesh.Mesh) (grids []grid) {
	arrays, notes := vtkcell.Flatten(m, vtkcell.Target{NoLabels: true})
	w.notes = slices.Concat(w.notes, notes, hdfarray.LabelNotes("XDMF", arrays))
	// DOLFINx takes a grid's earliest attribute for its tags.
	i := slices.IndexFunc(arrays.Cell, func(a vtkcell.Array) bool { return a.Name == "group_tag" })
	if i > 0 {
		arrays.Cell = slices.Concat(arrays.Cell[i:i+1], arrays.Cell[:i], arrays.Cell[i+1:])
	}
	top, layouts := max(m.Dimension(), 0), w.layouts(m)
	w.noteUnused(m, layouts)
	points, onPoints := w.geometry(m, top), w.attributes("/point_data/", "Node", arrays.Point, nil)
	for dim, cells := range slices.Backward(submesh.ByDimension(m)) {
		if cells == nil && dim != top {
			continue
		}
		g := grid{Name: gridName(dim, top), GridType: "Uniform", Geometry: points}
		g.Topology = w.topology("/"+g.Name+"/topology", m, cells, layouts)
		if len(cells) == m.NumCells() {
			cells = nil
		}
		g.Attribute = append(w.attributes("/"+g.Name+"/cell_data/", "Cell", arrays.Cell, cells), onPoints...)
		if dim == top {
			var globals []vtkcell.Array
			g.Information, globals = groupTable(arrays.Global)
			g.Attribute = append(g.Attribute, w.attributes("/field_data/", "Grid", globals, nil)...)
		}
		grids = append(grids, g)
	}
	return grids
}

// noteUnused tells of the points that are in no cell of the highest dimension, as those are written.
func (w *writer) noteUnused(m *mesh.Mesh, layouts *[256]*layout) {
	const ofNone, ofLower, ofHighest = 0, 1, 2
	top, use := m.Dimension(), make([]uint8, m.NumPoints())
	for c, t := range m.Types {
		kind, cell := uint8(ofLower), m.Cell(c)
		if t.Dimension() == top {
			kind = ofHighest
		}
		for _, p := range cell[:layouts[t].width(cell)] { // The nodes that are written come first.
			use[p] = max(use[p], kind)
		}
	}
	var count [3]int
	for _, kind := range use {
		count[kind]++
	}
	if count[ofNone] > 0 && top >= 0 {
		w.notes = append(w.notes, fmt.Sprintf(
			"DOLFINx crashes on points that no cell uses: %d here; Options.Prune drops them", count[ofNone]))
	}
	if count[ofLower] > 0 {
		w.notes = append(w.notes, fmt.Sprintf(
			"DOLFINx crashes on points that only cells of lower dimension use: %d here; "+
				"Options.Prune drops those of lone vertices that are in no group", count[ofLower]))
	}
}

func gridName(dim, top int) string {
	switch dim {
	case top:
		return "mesh"
	case top - 1:
		return "facets"
	case 1:
		return "edges"
	}
	return "vertices"
}

// geometry leaves z out of a mesh in the plane z = 0, so that a solver takes it for two-dimensional.
func (w *writer) geometry(m *mesh.Mesh, dim int) *geometry {
	var planar []float64
	for p := range slices.Chunk(m.Points, 3) {
		if p[2] != 0 || dim == 3 {
			return &geometry{"XYZ", w.put("/points", m.Points, 3)}
		}
		planar = append(planar, p[0], p[1])
	}
	return &geometry{"XY", w.put("/points", planar, 2)}
}

// attributes stores the given rows of the arrays, or all their rows if rows is nil.
func (w *writer) attributes(group, center string, arrays []vtkcell.Array, rows []int32) (list []attribute) {
	for i, link := range hdf5.Links(arrays, datasetName) {
		a, f := arrays[i], arrays[i].Field()
		if rows != nil {
			f = submesh.Field(f, rows)
		} else if a.Len == 0 {
			continue
		}
		ordered := f
		if fields.Is(f, mesh.Symmetric) {
			ordered = fields.Entries(f, fields.XDMFOrder)
		}
		values := hdfarray.Values(ordered, w.numberType(a))
		item := w.put(group+link, values, hdfarray.Row(a.Components)...)
		list = append(list, attribute{a.Name, attributeType(f), center, item})
		if fields.Is(f, mesh.Symmetric) {
			w.notes = append(w.notes, fmt.Sprintf("the tensor %q has XDMF's order, xx xy xz yy yz zz; "+
				"ParaView's XDMF Reader heeds that, but its Xdmf3 readers misname the components", a.Name))
		}
	}
	return list
}

// numberType keeps clear of UInt64 where it can, since ParaView reads that into 32 bits.
func (w *writer) numberType(a vtkcell.Array) vtkcell.Scalar {
	if a.Type != vtkcell.UInt64 {
		return a.Type
	}
	if !slices.ContainsFunc(a.Field().Ints, func(bits int64) bool { return bits < 0 }) {
		return vtkcell.Int64
	}
	w.notes = append(w.notes, fmt.Sprintf("field %q needs the type UInt64, which ParaView's XDMF readers clip", a.Name))
	return a.Type
}

func attributeType(f mesh.Field) string {
	switch {
	case f.Components == 1:
		return "Scalar"
	case f.Components == 3:
		return "Vector"
	case fields.Is(f, mesh.Symmetric):
		return "Tensor6"
	case fields.Is(f, mesh.Matrix):
		return "Tensor"
	}
	return "Matrix"
}

// datasetName keeps clear of whatever a reader might trim, or split a path at.
func datasetName(a vtkcell.Array) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return '_'
	}, a.Name)
}

// groupTable describes the groups in meshio's table of names and tags, and returns the other
// global arrays. As attributes, the groups' own arrays would keep meshio from reading the file.
func groupTable(globals []vtkcell.Array) (*information, []vtkcell.Array) {
	type row struct {
		Name      string `xml:"key,attr"`
		Array     string `xml:"array,attr"`
		Dimension int64  `xml:"dim,attr"`
		Tag       int64  `xml:"tag,attr"`
		Number    int64  `xml:",chardata"`
	}
	var table struct {
		XMLName xml.Name `xml:"main"`
		Rows    []row    `xml:"map"`
	}
	var others []vtkcell.Array
	for _, a := range globals {
		prefix, name, found := strings.Cut(a.Name, ":")
		v := a.Field().Ints
		if found && strings.HasPrefix(prefix, "group") && a.Components == 1 && len(v) == 3 {
			table.Rows = append(table.Rows, row{name, a.Name, v[0], v[1], v[2]})
		} else {
			others = append(others, a)
		}
	}
	if table.Rows == nil {
		return nil, others
	}
	text, _ := xml.Marshal(table) // Strings and integers cannot fail.
	return &information{"groups", len(table.Rows), text}, others
}
