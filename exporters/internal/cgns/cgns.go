// Package cgns writes a mesh as one unstructured zone of CGNS in HDF5, in the form that SU2 reads.
package cgns

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/dvb/dvb/exporters/internal/fit"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/deck"
	"github.com/dvb/dvb/internal/codec/fields"
	"github.com/dvb/dvb/internal/codec/hdf5"
	"github.com/dvb/dvb/internal/codec/sids"
	"github.com/dvb/dvb/internal/codec/stage"
	"github.com/dvb/dvb/internal/codec/submesh"
)

const (
	// version is the earliest in which mixed sections have offsets. A library refuses a later major one.
	version = float32(3.4)
	// nameSize is the most bytes of a name.
	nameSize = 32
	base     = "/Base"
	zone     = base + "/Zone"
)

type writer struct {
	fit.Notes
	*hdf5.Writer
	m         *mesh.Mesh
	dimension int
	// groups has those that are written, under names that CGNS allows.
	groups []mesh.Group
	// cells lists those of the top dimension in the order of their numbers. numbers has that of any cell, or 0.
	cells, numbers []int32
	elements       int32
	names          deck.Names
}

// Holds reports whether CGNS has a type of element for a cell type.
func Holds(t mesh.CellType) bool {
	return t == mesh.Polygon || t == mesh.Polyhedron || sids.Number(t) != 0
}

// Write adds the mesh at path to set, and returns its notes.
func Write(ctx context.Context, set *stage.Set, path string, m *mesh.Mesh) (notes []string, err error) {
	w := &writer{Notes: fit.Notes{Format: "CGNS"}, dimension: m.Dimension()}
	if w.dimension < 1 {
		return nil, fmt.Errorf("%s: CGNS holds lines, surfaces and volumes, and the mesh has none", path)
	}
	hasPolyhedra := slices.Contains(m.Types, mesh.Polyhedron)
	w.m, err = fit.Cells(&w.Notes, m, func(t mesh.CellType) bool {
		if hasPolyhedra {
			return fit.Linear(t)
		}
		return Holds(t) && (t != mesh.Polygon || w.dimension == 2)
	})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	w.nameGroups()
	w.Unnumbered(m)
	w.Fields("corner or global fields", m.CornerFields, m.GlobalFields)
	err = hdf5.Stage(ctx, set, path, func(out *hdf5.Writer) {
		w.Writer = out
		w.write(hasPolyhedra)
	})
	return w.List, err
}

// newNames returns names that may stand beside those that the standard, or this writer, gives the same parent.
func newNames(taken ...string) deck.Names {
	names := deck.Names{Longest: nameSize, Legal: func(r rune) bool { return deck.Word(r) || r == '-' || r == ':' }}
	for _, name := range taken {
		names.Fit(name)
	}
	return names
}

func (w *writer) nameGroups() {
	taken := []string{"Zone", "ZoneType", "GridCoordinates", "ZoneBC", "AtVertices", "AtCells"}
	w.names = newNames(taken...)
	for _, g := range w.m.Groups {
		if !slices.Contains(taken, g.Name) {
			w.names.Reserve(g.Name)
		}
	}
	var leftOut []string
	for _, g := range w.m.Groups {
		switch {
		case len(g.Cells) > 0 && g.Dimension >= w.dimension-1:
			g.Points = nil
		case len(g.Cells)+len(g.Points) == 0:
			leftOut = append(leftOut, g.Name)
			continue
		default:
			if len(g.Cells) > 0 {
				w.Addf("the group %q, of dimension %d, is written as its points", g.Name, g.Dimension)
			}
			g.Cells, g.Points = nil, fit.Points(w.m, g)
		}
		g.Name = w.Renamed("group", g.Name, w.names.Fit(g.Name))
		w.groups = append(w.groups, g)
	}
	w.LeaveOut("empty groups", leftOut)
}

// node writes one with any data, whose rows have the given shape.
func (w *writer) node(at, label string, data any, row ...int) {
	kind := "MT"
	switch d := data.(type) {
	case string:
		kind, data = "C1", characters(d)
	case []int32:
		kind = "I4"
	case []float32:
		kind = "R4"
	case []float64:
		kind = "R8"
	}
	w.Group(at)
	w.describe(at, at[strings.LastIndexByte(at, '/')+1:], label, kind)
	w.Attribute(at, "flags", []int32{1})
	if data != nil {
		w.Dataset(at+"/ data", data, row...)
	}
}

func (w *writer) describe(at, name, label, kind string) {
	w.Attribute(at, "name", hdf5.Fixed(padded(name, nameSize+1)))
	w.Attribute(at, "label", hdf5.Fixed(padded(label, nameSize+1)))
	w.Attribute(at, "type", hdf5.Fixed(padded(kind, 3)))
}

func padded(text string, size int) string { return text + strings.Repeat("\x00", size-len(text)) }

func characters(text string) []int8 {
	codes := make([]int8, len(text))
	for i := range codes {
		codes[i] = int8(text[i])
	}
	return codes
}

func (w *writer) write(hasPolyhedra bool) {
	w.describe("/", "HDF5 MotherNode", "Root Node of HDF5 File", "MT")
	w.Dataset("/ format", characters("IEEE_LITTLE_32\x00"))
	w.Dataset("/ hdf5version", characters(padded("HDF5 Version 1.10", nameSize+1)))
	w.node("/CGNSLibraryVersion", "CGNSLibraryVersion_t", []float32{version})
	axes := 3
	if fit.Flat(w.m) {
		axes = 2
	}
	w.node(base, "CGNSBase_t", []int32{int32(w.dimension), int32(axes)})
	byDimension := submesh.ByDimension(w.m)
	cells := byDimension[w.dimension]
	w.node(zone, "Zone_t", []int32{int32(w.m.NumPoints()), int32(len(cells)), 0}, 1)
	w.node(zone+"/ZoneType", "ZoneType_t", "Unstructured")
	w.node(zone+"/GridCoordinates", "GridCoordinates_t", nil)
	for k, axis := range "XYZ"[:axes] {
		w.node(zone+"/GridCoordinates/Coordinate"+string(axis), "DataArray_t", submesh.Columns(w.m.Points, 3, []int{k}))
	}
	w.numbers = make([]int32, w.m.NumCells())
	if hasPolyhedra {
		w.writePolyhedra(cells, byDimension[2])
	} else {
		w.writeCells(cells)
		w.bySection(byDimension[w.dimension-1], w.writeElements)
	}
	if lost := w.m.NumCells() - len(cells) - len(byDimension[w.dimension-1]); lost > 0 {
		w.Addf("cells below the dimension of the facets are left out: %d", lost)
	}
	w.writeGroups()
	w.writeSolution("AtVertices", "Vertex", w.m.PointFields)
	w.writeSolution("AtCells", "CellCenter", submesh.Fields(w.m.CellFields, w.cells))
	w.writeFacetValues()
}

// facetLocation is the GridLocation of the facets.
func (w *writer) facetLocation() string {
	return [...]string{1: "Vertex", 2: "EdgeCenter", 3: "FaceCenter"}[w.dimension]
}

// writeGroups makes a subregion of each group of cells, and a boundary condition with its family of any other.
func (w *writer) writeGroups() {
	hasConditions := false
	for _, g := range w.groups {
		at, location, members := zone+"/ZoneBC/"+g.Name, w.facetLocation(), submesh.Rows(w.numbers, 1, g.Cells)
		if g.Cells == nil || g.Dimension == 0 {
			location, members = "Vertex", fromOne(fit.Points(w.m, g))
		}
		if g.Cells != nil && g.Dimension == w.dimension {
			at, location = zone+"/"+g.Name, "CellCenter"
			w.node(at, "ZoneSubRegion_t", []int32{int32(w.dimension)})
		} else {
			if !hasConditions {
				w.node(zone+"/ZoneBC", "ZoneBC_t", nil)
			}
			hasConditions = true
			w.node(at, "BC_t", "FamilySpecified")
			w.node(at+"/FamilyName", "FamilyName_t", g.Name)
			w.node(base+"/"+g.Name, "Family_t", nil)
			w.node(base+"/"+g.Name+"/FamilyBC", "FamilyBC_t", "UserDefined")
		}
		w.node(at+"/GridLocation", "GridLocation_t", location)
		w.node(at+"/PointList", "IndexArray_t", members, 1)
	}
}

func fromOne(indices []int32) []int32 {
	numbers := make([]int32, len(indices))
	for i, index := range indices {
		numbers[i] = index + 1
	}
	return numbers
}

func (w *writer) writeSolution(name, location string, list []mesh.Field) {
	if len(list) > 0 {
		w.node(zone+"/"+name, "FlowSolution_t", nil)
		w.node(zone+"/"+name+"/GridLocation", "GridLocation_t", location)
		w.writeArrays(zone+"/"+name, list)
	}
}

// writeFacetValues keeps the values that cell fields have on the groups of facets, in a subregion for each.
func (w *writer) writeFacetValues() {
	for _, g := range w.groups {
		if g.Cells == nil || g.Dimension != w.dimension-1 || w.dimension == 1 || len(w.m.CellFields) == 0 {
			continue
		}
		at := zone + "/" + w.names.Fit("On_"+g.Name)
		w.node(at, "ZoneSubRegion_t", []int32{int32(g.Dimension)})
		w.node(at+"/BCRegionName", "Descriptor_t", g.Name)
		w.node(at+"/GridLocation", "GridLocation_t", w.facetLocation())
		w.writeArrays(at, submesh.Fields(w.m.CellFields, g.Cells))
	}
}

// writeArrays writes each component as an array: VelocityX, StressXY, or else with its label or its number.
func (w *writer) writeArrays(at string, list []mesh.Field) {
	stems := newNames("GridLocation", "BCRegionName")
	stems.Longest = nameSize - 2
	names := newNames("GridLocation", "BCRegionName")
	for _, f := range list {
		f = fields.Standard(f)
		stem := stems.Fit(f.Name)
		note := fmt.Sprintf("the field %q is called %q", f.Name, stem)
		if stem != f.Name && !slices.Contains(w.List, note) {
			w.Addf("%s", note)
		}
		for k, ending := range endings(f) {
			values := make([]float64, f.Len())
			for i := range values {
				values[i] = f.At(i, k)
			}
			w.node(at+"/"+names.Fit(stem+ending), "DataArray_t", values)
		}
	}
}

func endings(f mesh.Field) []string {
	switch {
	case f.Components == 1:
		return []string{""}
	case f.Components == 3 && f.Meaning().Kind == mesh.Vector:
		return []string{"X", "Y", "Z"}
	case fields.Is(f, mesh.Symmetric):
		return strings.Fields(strings.ToUpper(strings.Join(fields.VTKOrder, " ")))
	case fields.Is(f, mesh.Matrix):
		return strings.Fields(strings.ToUpper(strings.Join(fields.ByRows, " ")))
	}
	list := make([]string, f.Components)
	for k := range list {
		if list[k] = "_" + strconv.Itoa(k+1); k < len(f.Labels) {
			list[k] = "_" + f.Labels[k]
		}
	}
	return list
}
