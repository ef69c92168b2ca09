package cgns

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/fields"
	"github.com/dvb/dvb/internal/limits"
)

// solutionsAt returns the nodes with values that hold at one of so many steps: those that the zone points to,
// and those that it never points to. If there is one of these for each step at some location, they are the steps.
func solutionsAt(z *node, step, steps int) (chosen []*node) {
	now, ever := map[string]bool{}, map[string]bool{}
	for _, pointers := range z.first("ZoneIterativeData_t").all("DataArray_t") {
		if pointers.kind == "C1" && steps > 0 {
			for i, name := range pointers.texts() {
				now[name], ever[name] = now[name] || i == step, true
			}
		}
	}
	free := map[string][]*node{}
	var kinds []string
	for _, n := range z.all("FlowSolution_t", "DiscreteData_t", "ZoneSubRegion_t") {
		switch {
		case now[n.name], !ever[n.name] && n.label != "FlowSolution_t":
			chosen = append(chosen, n)
		case !ever[n.name]:
			location := locationOf(n)
			if free[location] == nil {
				kinds = append(kinds, location)
			}
			free[location] = append(free[location], n)
		}
	}
	for _, location := range kinds {
		nodes := free[location]
		if len(nodes) == steps {
			slices.SortStableFunc(nodes, func(a, b *node) int { return cmp.Compare(ending(a.name), ending(b.name)) })
			nodes = nodes[step : step+1]
		}
		chosen = append(chosen, nodes...)
	}
	return chosen
}

// ending returns the number that a name ends with, or 0.
func ending(name string) int {
	n, _ := strconv.Atoi(name[len(strings.TrimRight(name, "0123456789")):])
	return n
}

// A table is the fields on the vertices or on the cells, which the zones fill.
type table struct {
	rows   int
	fields []mesh.Field
	index  map[fieldKey]int
	// given counts the values that have been read, and made those that there is room for.
	given, made int
}

// A fieldKey counts the earlier fields of the zone that have the same name, and cover all of it too.
type fieldKey struct {
	name               string
	components, repeat int
}

// values returns those of a field, which are NaN at first.
func (t *table) values(key fieldKey, kind mesh.Kind, given int) ([]float64, error) {
	t.given += given * key.components
	if _, known := t.index[key]; !known {
		t.made += t.rows * key.components
		if err := limits.Expansion(t.made, int64(t.given+t.rows)); err != nil {
			return nil, fmt.Errorf("field %q has values on too little of the mesh: %w", key.name, err)
		}
		f := mesh.Field{Name: key.name, Components: key.components, Kind: kind}
		f.Values = assemble.Unknown(t.rows * key.components)
		t.index[key], t.fields = len(t.fields), append(t.fields, f)
	}
	return t.fields[t.index[key]].Values, nil
}

// A support is where the arrays of a node lie: in some rows of a table, or in those from first on if they are nil.
type support struct {
	*table
	first   int
	members []int32
	size    [3]int
	isWhole bool
}

func (z *zone) supportOf(n *node, onPoints, onCells *table) (s support, found bool) {
	region, location := z.regions[n.name], locationOf(n)
	switch {
	case region.points != nil:
		return support{onPoints, 0, region.points, [3]int{len(region.points), 1, 1}, false}, true
	case region.cells != nil:
		return support{onCells, 0, region.cells, [3]int{len(region.cells), 1, 1}, false}, true
	case n.label == "ZoneSubRegion_t":
	case location == "Vertex":
		return support{onPoints, z.vertices.First, nil, z.vertices.Size, true}, true
	case location == "CellCenter" && z.isStructured:
		return support{onCells, z.cells.First, nil, z.cells.Size, true}, true
	case location == "CellCenter":
		return support{onCells, 0, z.order, [3]int{len(z.order), 1, 1}, true}, true
	}
	return s, false
}

func (g *geometry) readSolutions(m *mesh.Mesh, zones []*node, step, steps int) {
	onPoints := &table{rows: g.vertices, index: map[fieldKey]int{}}
	onCells := &table{rows: m.NumCells(), index: map[fieldKey]int{}}
	for i, n := range zones {
		z := g.zones[i]
		repeats := map[*table]map[string]int{onPoints: {}, onCells: {}}
		for _, solution := range solutionsAt(n, step, steps) {
			s, found := z.supportOf(solution, onPoints, onCells)
			for _, c := range compoundsOf(m, solution) {
				if !found {
					assemble.Notef(m, "the values of %q, at %s, are left out", solution.name, locationOf(solution))
					break
				}
				key := fieldKey{c.name, len(c.arrays), 0}
				if s.isWhole {
					key.repeat = repeats[s.table][c.name]
					repeats[s.table][c.name]++
				}
				count := s.size[0] * s.size[1] * s.size[2]
				values, err := s.values(key, c.kind, count)
				for k := 0; k < len(c.arrays) && solution.check(err); k++ {
					component := z.core(solution, c.arrays[k], s.size)
					if c.arrays[k] == nil {
						component = make([]float64, count)
					}
					setComponent(values[s.first*key.components:], key.components, k, s.members, component)
				}
			}
		}
	}
	m.CellFields = onCells.fields
	for _, f := range onPoints.fields {
		g.numbering.AddField(m, f)
	}
}

// compounds lists the endings of the arrays that make one field, the widest first. An empty one is a zero.
var compounds = []struct {
	kind    mesh.Kind
	endings []string
}{
	{mesh.Matrix, fields.ByRows}, {mesh.Symmetric, fields.VTKOrder},
	{mesh.Vector, []string{"x", "y", "z"}}, {mesh.Vector, []string{"x", "y", ""}},
}

// A compound is the arrays that make one field.
type compound struct {
	name   string
	kind   mesh.Kind
	arrays []*node
}

// compoundsOf sorts the arrays of a node. VelocityX and its fellows make the vector Velocity, and likewise for tensors.
func compoundsOf(m *mesh.Mesh, solution *node) (found []compound) {
	all, byName := solution.all("DataArray_t"), map[string]*node{}
	for _, array := range all {
		if strings.IndexAny(array.kind, "IUR") == 0 {
			byName[array.name] = array
		} else {
			assemble.Notef(m, "%q is left out, since it holds the type %s", array.name, array.kind)
		}
	}
	taken, ledBy := map[*node]bool{}, map[*node]compound{}
	for _, c := range compounds {
		for _, array := range all {
			stem, leads := strings.CutSuffix(array.name, strings.ToUpper(c.endings[0]))
			if parts := partsOf(byName, taken, stem, c.endings); leads && stem != "" && parts != nil {
				ledBy[array] = compound{cmp.Or(strings.TrimRight(stem, "_ "), stem), c.kind, parts}
				for _, part := range parts {
					taken[part] = true
				}
			}
		}
	}
	for _, array := range all {
		if c, leads := ledBy[array]; leads {
			found = append(found, c)
		} else if byName[array.name] != nil && !taken[array] {
			found = append(found, compound{array.name, "", []*node{array}})
		}
	}
	return found
}

// partsOf returns the arrays that have a stem and each of some endings, or nil if one is absent or taken.
func partsOf(arrays map[string]*node, taken map[*node]bool, stem string, endings []string) []*node {
	parts := make([]*node, len(endings))
	for k, ending := range endings {
		if ending == "" {
			continue
		}
		if parts[k] = arrays[stem+strings.ToUpper(ending)]; parts[k] == nil || taken[parts[k]] {
			return nil
		}
	}
	return parts
}
