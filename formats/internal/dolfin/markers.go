package dolfin

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/limits"
)

// maxMarkers bounds the markers of a mesh, each of which may become a field on all of it.
const maxMarkers = 64

// A marker gives values to some entities of one dimension.
type marker struct {
	name      string
	dimension int
	whole     bool
	// An entity is a cell of the mesh, or else one of entities.
	cells    []int32
	entities []entity
	values   []float64
}

// readCompanion reads a file of markers, or none of it if it fails.
func (r *reader) readCompanion(name string, data []byte) error {
	before := len(r.markers)
	err := document(r.ctx, data, func(s *tagScanner) { r.readMarker(s, name) })
	if err != nil {
		r.markers = r.markers[:before]
	}
	return err
}

// readMarker reads a collection or a function. Without a name it is called after its dimension.
func (r *reader) readMarker(s *tagScanner, name string) {
	function := s.is("mesh_function") || s.is("meshfunction")
	switch {
	case s.is("data_entry"):
		name = string(s.value("name"))
		s.children(func() { r.readMarker(s, name) })
		return
	case function && s.value("size") == nil: // It only wraps a collection.
		s.children(func() { r.readMarker(s, name) })
		return
	case !function && !s.is("mesh_value_collection") || r.Types == nil:
		r.skip(s)
		return
	}
	top := r.shape.cell.Dimension()
	k := marker{dimension: s.below("dim", top+1), whole: string(s.value("type")) != "double"}
	k.name = cmp.Or(name, []string{"cells", "facets", "edges", "vertices"}[top-k.dimension])
	if name == "" && k.dimension == 0 {
		k.name = "vertices"
	}
	var complete bool
	if function {
		complete = r.readFunction(s, &k)
	} else {
		complete = r.readCollection(s, &k)
	}
	// Where every facet has a value, 0 stands for none.
	if complete && k.dimension < top && k.whole {
		for i, v := range k.values {
			if v == 0 {
				k.values[i] = math.NaN()
			}
		}
	}
	r.markers = append(r.markers, k)
	s.Check(limits.AtMost("markers", len(r.markers), maxMarkers))
}

// valueOf returns NaN for the largest number of an unsigned type, which DOLFIN gives to what is not marked.
func valueOf(s *tagScanner) float64 {
	switch string(s.value("value")) {
	case "true":
		return 1
	case "false":
		return 0
	case "4294967295", "18446744073709551615":
		return math.NaN()
	}
	return s.real("value")
}

// readCollection reads values by a cell and an entity of it, and reports whether there is one for each.
func (r *reader) readCollection(s *tagScanner, k *marker) (complete bool) {
	var local [][]int
	if k.dimension < r.shape.cell.Dimension() {
		local = r.shape.local(k.dimension)
	}
	n := s.size("values")
	s.children(func() {
		c := s.below("cell_index", r.NumCells())
		if local == nil {
			k.cells = append(k.cells, int32(c))
		} else {
			k.entities = append(k.entities, r.entityOf(c, local[s.below("local_entity", len(local))]))
		}
		k.values = append(k.values, valueOf(s))
		r.checkContext(s, len(k.values))
	})
	if len(k.values) != n {
		s.Check(fmt.Errorf("there are %d values, not %d", len(k.values), n))
	}
	return n == r.NumCells()*len(local) && r.NumCells() > 1
}

// readFunction reads a value for every entity, by its number in the whole mesh.
func (r *reader) readFunction(s *tagScanner, k *marker) (complete bool) {
	k.values = make([]float64, s.size("entities"))
	s.indexed("entities", len(k.values), func(i int) { k.values[i] = valueOf(s) })
	switch {
	case s.Err() != nil:
	case k.dimension == r.shape.cell.Dimension():
		k.cells = assemble.Range(0, r.NumCells())
	case k.dimension == 0:
		for p := range r.NumPoints() {
			k.entities = append(k.entities, entity{int32(p), -1, -1, -1})
		}
	default:
		k.entities = r.numbered(k)
	}
	n := len(k.cells) + len(k.entities)
	if n != len(k.values) {
		s.Check(fmt.Errorf("there are %d values, where the mesh has %d such entities", len(k.values), n))
	}
	return true
}

// numbered lists the edges or faces of the mesh. The file does not say how it numbers them,
// but marks gather on the boundary, so the order is taken in which fewer cells touch the marked ones.
func (r *reader) numbered(k *marker) []entity {
	touching := func(order []entityCount) (cells int) {
		for i, t := range order[:min(len(order), len(k.values))] {
			if k.values[i] > 0 {
				cells += int(t.cells)
			}
		}
		return cells
	}
	order, older := r.numberings(k.dimension)
	if touching(older) < touching(order) {
		order = older
	}
	assemble.Notef(r.Mesh, "%q goes by numbers that differ between releases of DOLFIN; "+
		"those that put most of it on the boundary are taken", k.name)
	local := r.shape.local(k.dimension)
	entities := make([]entity, len(order))
	for i, t := range order {
		entities[i] = r.entityOf(int(t.first)/len(local), local[int(t.first)%len(local)])
	}
	return entities
}

// addMarkers gives each marked entity a cell, and makes a group of each whole value. Other values make a field.
func (r *reader) addMarkers() {
	cellOf := map[entity]int32{}
	for i := range r.markers {
		k := &r.markers[i]
		var cells []int32
		var values []float64
		for j, v := range k.values {
			switch {
			case math.IsNaN(v):
				continue
			case k.entities == nil:
				cells = append(cells, k.cells[j])
			default:
				cells = append(cells, r.cellFor(cellOf, k.entities[j]))
			}
			values = append(values, v)
		}
		k.cells, k.values = cells, values
	}
	for _, k := range r.markers {
		before := len(r.Groups)
		if k.whole {
			tags := make([]int64, len(k.values))
			for i, v := range k.values {
				tags[i] = int64(v)
			}
			assemble.AddTags(r.Mesh, k.name, k.cells, tags)
		}
		if len(r.Groups) == before && k.cells != nil {
			f := mesh.Field{Name: k.name, Components: 1, Values: slices.Repeat([]float64{math.NaN()}, r.NumCells())}
			for i, c := range k.cells {
				f.Values[c] = k.values[i]
			}
			r.CellFields = append(r.CellFields, f)
		}
	}
}

func (r *reader) cellFor(cellOf map[entity]int32, e entity) int32 {
	c, known := cellOf[e.key()]
	if !known {
		c = int32(r.NumCells())
		cellOf[e.key()] = c
		points := e.points()
		r.AddCell(source.FaceType(len(points)), points...)
	}
	return c
}
