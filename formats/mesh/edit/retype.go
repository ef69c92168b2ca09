package edit

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/abaqus"
)

// retype gives the new cells the solver's element types that answer to those of their parents: C3D20R for C3D8R.
// An entity has one element type, so where its cells now need several, the later ones get entities of their own.
func (r *remesher) retype(out *mesh.Mesh) {
	m := r.old
	if len(m.ElementTypes) == 0 || len(m.Entities) == 0 {
		return
	}
	type change struct {
		entity   int32
		from, to mesh.CellType
	}
	out.ElementTypes = maps.Clone(m.ElementTypes)
	entityOf, settled := map[change]int32{}, map[int32]bool{}
	last := max(slices.Max(m.Entities), slices.Max(slices.Collect(maps.Keys(m.ElementTypes))))
	for c, parent := range r.parents {
		k := change{m.Entities[parent], m.Types[parent], out.Types[c]}
		entity, known := entityOf[k]
		if old := m.ElementTypes[k.entity]; !known {
			name, found := counterpart(old, k.from, k.to)
			if !found {
				note := fmt.Sprintf("the element type %s has no form as a %v; a deck gets the usual type", old, k.to)
				out.Notes = append(out.Notes, note)
			}
			if entity = k.entity; settled[entity] && out.ElementTypes[entity] != name {
				last++
				entity = last
			}
			if name != "" {
				out.ElementTypes[entity] = name
			}
			entityOf[k], settled[entity] = entity, true
		}
		out.Entities[c] = entity
	}
}

// counterpart returns the element type that is to one cell type what a name is to another, or else that name.
func counterpart(name string, from, to mesh.CellType) (_ string, found bool) {
	if from == to {
		return name, true
	}
	if _, isAbaqus := abaqus.Find(name); isAbaqus {
		return abaqus.Counterpart(name, to)
	}
	// The types of Exodus and Nastran tell little but the shape, so their writers find the right one for another.
	stem, counted := strings.CutSuffix(name, strconv.Itoa(from.NumNodes()))
	if counted && from.Linear() == to.Linear() {
		return stem + strconv.Itoa(to.NumNodes()), true
	}
	return name, true
}

// connectors returns a test for the cells that are springs and the like. Cutting one would change what it does.
func connectors(m *mesh.Mesh) func(cell int) bool {
	is := map[int32]bool{}
	for entity, name := range m.ElementTypes {
		is[entity] = abaqus.IsConnector(name)
	}
	return func(c int) bool { return m.Types[c].Dimension() == 1 && m.Entities != nil && is[m.Entities[c]] }
}
