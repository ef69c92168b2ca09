package cgns

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/fields"
	"github.com/dvb/dvb/internal/huge"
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

func (g *geometry) readSolutions(m *mesh.Mesh, zones []*node, step, steps int) {
	var onPoints, onCells []assemble.Patch
	for i, n := range zones {
		z := g.zones[i]
		for _, solution := range solutionsAt(n, step, steps) {
			var patch assemble.Patch
			s, list, size := z.regions[solution.name], &onCells, [3]int{1, 1, 1}
			switch location := locationOf(solution); {
			case solution.first("DataArray_t") == nil:
				continue
			case s.points != nil:
				list, patch.Rows, size[0] = &onPoints, s.points, len(s.points)
			case s.cells != nil:
				patch.Rows, size[0] = s.cells, len(s.cells)
			case location == "Vertex" && solution.label != "ZoneSubRegion_t":
				list, patch.Start, size = &onPoints, z.vertices.First, z.vertices.Size
			case location == "CellCenter" && solution.label != "ZoneSubRegion_t":
				if patch.Rows, size[0] = z.order, len(z.order); z.isStructured {
					size = z.cells.Size
				}
			default:
				assemble.Notef(m, "the values of %q, at %s, are left out", solution.name, location)
				continue
			}
			for _, patch.Field = range z.fieldsOf(m, solution, size) {
				*list = append(*list, patch)
			}
		}
	}
	if len(zones) == 0 || zones[0].err != nil {
		return
	}
	pointFields, pointErr := assemble.Fields(g.vertices, onPoints)
	cellFields, cellErr := assemble.Fields(m.NumCells(), onCells)
	zones[0].check(cmp.Or(pointErr, cellErr))
	m.CellFields = cellFields
	for _, f := range pointFields {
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

// fieldsOf reads the arrays of a node. VelocityX and its fellows make the vector Velocity, and likewise for tensors.
func (z *zone) fieldsOf(m *mesh.Mesh, solution *node, size [3]int) (found []mesh.Field) {
	arrays := map[string]*node{}
	for _, array := range solution.all("DataArray_t") {
		if strings.IndexAny(array.kind, "IUR") == 0 {
			arrays[array.name] = array
		} else {
			assemble.Notef(m, "%q is left out, since it holds the type %s", array.name, array.kind)
		}
	}
	taken := map[*node]bool{}
	compoundOf := map[*node]func() mesh.Field{}
	for _, c := range compounds {
		for _, array := range solution.all("DataArray_t") {
			stem, leads := strings.CutSuffix(array.name, strings.ToUpper(c.endings[0]))
			if parts := partsOf(arrays, taken, stem, c.endings); leads && stem != "" && parts != nil {
				compoundOf[array] = func() mesh.Field {
					name := cmp.Or(strings.TrimRight(stem, "_ "), stem)
					values := z.interleave(solution, parts, size)
					return mesh.Field{Name: name, Components: len(parts), Kind: c.kind, Values: values}
				}
				for _, part := range parts {
					taken[part] = part != nil
				}
			}
		}
	}
	for _, array := range solution.all("DataArray_t") {
		if read := compoundOf[array]; read != nil {
			found = append(found, read())
		} else if arrays[array.name] != nil && !taken[array] {
			found = append(found, mesh.Field{Name: array.name, Components: 1, Values: z.core(solution, array, size)})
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

func (z *zone) interleave(solution *node, parts []*node, size [3]int) []float64 {
	values := huge.Make[float64](len(parts) * size[0] * size[1] * size[2])
	for k, part := range parts {
		for i, x := range z.core(solution, part, size) {
			values[i*len(parts)+k] = x
		}
	}
	return values
}
