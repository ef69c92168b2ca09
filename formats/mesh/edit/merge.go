package edit

import (
	"errors"
	"fmt"
	"slices"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/internal/codec/submesh"
)

// Merge lays meshes side by side, each on its own points; [Weld] then joins them. The cells of the highest dimension
// in each become a group, under its entry of names, or under that with a number if the name is taken.
//
// Groups of one name and dimension become one. So do fields, which are NaN on a mesh that lacks them. Where the ids of
// a mesh would repeat earlier ones, they are all raised by a power of ten. Entities and tags are kept apart too.
func Merge(meshes []*mesh.Mesh, names []string) (*mesh.Mesh, error) {
	if len(meshes) == 0 || len(names) != len(meshes) {
		return nil, errors.New("merging needs at least one mesh, and a name for each")
	}
	parts := make([]*mesh.Mesh, len(meshes))
	for i, m := range meshes {
		parts[i] = new(*m)
	}
	names = addOwnGroups(parts, names)
	notes := slices.Concat(
		separateIDs(parts, names, "point", (*mesh.Mesh).NumPoints, func(m *mesh.Mesh) *[]int64 { return &m.PointIDs }),
		separateIDs(parts, names, "cell", (*mesh.Mesh).NumCells, func(m *mesh.Mesh) *[]int64 { return &m.CellIDs }),
		partialFields(parts, names))
	separateEntities(parts)
	separateTags(parts)
	whole, err := assemble.Join(parts)
	if err != nil {
		return nil, err
	}
	whole.Format, whole.Sources = meshes[0].Format, nil
	for i, m := range meshes {
		whole.Sources = append(whole.Sources, m.Sources...)
		if m.NumCells() > 0 && m.Dimension() < whole.Dimension() {
			notes = append(notes, fmt.Sprintf("%q has only cells of dimension %d, so totals leave it out "+
				"unless that group is chosen", names[i], m.Dimension()))
		}
	}
	return submesh.Noted(whole, notes...), nil
}

// addOwnGroups gives each part a group of its highest cells, unless it has that very group, and returns their names.
func addOwnGroups(parts []*mesh.Mesh, wishes []string) (names []string) {
	taken := map[string]int{}
	for _, m := range parts {
		for _, g := range m.Groups {
			taken[g.Name]++
		}
	}
	for i, m := range parts {
		own := mesh.Group{Name: wishes[i], Dimension: max(m.Dimension(), 0), Cells: adjacency.Top(m).Cells}
		if m.NumCells() == 0 {
			own.Points = count(m.NumPoints())
		}
		isOwn := func(g mesh.Group) bool { return g.Name == own.Name && slices.Equal(g.Cells, own.Cells) }
		if taken[own.Name] != 1 || !slices.ContainsFunc(m.Groups, isOwn) {
			for n := i + 1; taken[own.Name] > 0; n++ {
				own.Name = fmt.Sprint(wishes[i], "_", n)
			}
			m.Groups = append(slices.Clip(m.Groups), own)
			taken[own.Name]++
		}
		names = append(names, own.Name)
	}
	return names
}

// separateIDs makes the ids of one kind distinct between the parts. If any has them, the others count from 1.
func separateIDs(
	parts []*mesh.Mesh, names []string, kind string, size func(*mesh.Mesh) int, idsOf func(*mesh.Mesh) *[]int64,
) (notes []string) {
	if !slices.ContainsFunc(parts, func(m *mesh.Mesh) bool { return len(*idsOf(m)) > 0 }) {
		return nil
	}
	var used []int64
	for i, m := range parts {
		ids := slices.Clone(*idsOf(m))
		for len(ids) < size(m) {
			ids = append(ids, int64(len(ids)+1))
		}
		isUsed := func(id int64) bool {
			_, found := slices.BinarySearch(used, id)
			return found
		}
		if slices.ContainsFunc(ids, isUsed) {
			shift, least := int64(1), float64(used[len(used)-1])-float64(slices.Min(ids))+1
			for float64(shift) < least && shift < 1e18 {
				shift *= 10
			}
			for k := range ids {
				ids[k] += shift
			}
			notes = append(notes, fmt.Sprintf("the %s ids of %q are raised by %d", kind, names[i], shift))
		}
		*idsOf(m), used = ids, append(used, ids...)
		slices.Sort(used)
	}
	return notes
}

// separateEntities numbers the entities of each part after those of the earlier. One without any gets one a dimension.
func separateEntities(parts []*mesh.Mesh) {
	if !slices.ContainsFunc(parts, func(m *mesh.Mesh) bool { return len(m.Entities) > 0 }) {
		return
	}
	var shift int32
	for _, m := range parts {
		if m.Entities == nil {
			for _, t := range m.Types {
				m.Entities = append(m.Entities, int32(1+t.Dimension()))
			}
		}
		last := shift
		raise := func(entity int32) int32 {
			last = max(last, entity+shift)
			return entity + shift
		}
		entities, types := make([]int32, len(m.Entities)), m.ElementTypes
		for c, entity := range m.Entities {
			entities[c] = raise(entity)
		}
		if m.Entities = entities; types != nil {
			m.ElementTypes = map[int32]string{}
		}
		for entity, name := range types {
			m.ElementTypes[raise(entity)] = name
		}
		m.Periodic = slices.Clone(m.Periodic)
		for k := range m.Periodic {
			if link := &m.Periodic[k]; link.Copy != 0 {
				link.Copy, link.Original = raise(link.Copy), raise(link.Original)
			}
		}
		shift = last + 1 // Entities may count from 0.
	}
}

// separateTags gives groups of one name one tag, and a group whose tag an earlier part has taken a new one.
func separateTags(parts []*mesh.Mesh) {
	type named struct {
		name      string
		dimension int
		ofPoints  bool
	}
	tagOf, taken, last := map[named]int{}, map[[2]int]bool{}, 0
	for _, m := range parts {
		for _, g := range m.Groups {
			last = max(last, g.Tag)
		}
	}
	key := func(g mesh.Group) named { return named{g.Name, g.Dimension, len(g.Cells) == 0} }
	for _, m := range parts {
		m.Groups = slices.Clone(m.Groups)
		for i, g := range m.Groups {
			if tag, known := tagOf[key(g)]; known {
				m.Groups[i].Tag = tag
			} else if g.Tag != 0 && taken[[2]int{g.Dimension, g.Tag}] {
				last++
				m.Groups[i].Tag = last
			}
		}
		for _, g := range m.Groups {
			tagOf[key(g)], taken[[2]int{g.Dimension, g.Tag}] = g.Tag, true
		}
	}
}

// partialFields notes the fields that some part lacks.
func partialFields(parts []*mesh.Mesh, names []string) (notes []string) {
	namesOf := func(m *mesh.Mesh) (list []string) {
		for _, f := range slices.Concat(m.PointFields, m.CellFields, m.CornerFields) {
			list = append(list, f.Name)
		}
		return list
	}
	var all []string
	for _, m := range parts {
		all = append(all, namesOf(m)...)
	}
	slices.Sort(all)
	all = slices.Compact(all)
	for i, m := range parts {
		own := namesOf(m)
		lacks := slices.DeleteFunc(slices.Clone(all), func(name string) bool { return slices.Contains(own, name) })
		if len(lacks) > 0 {
			notes = append(notes, fmt.Sprintf("the fields %q have no value on %q", lacks, names[i]))
		}
	}
	return notes
}
