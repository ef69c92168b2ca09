package vtkcell

import (
	"maps"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/mesh"
)

// Restore turns the fields that [Flatten] made back into ids, entities, groups
// and corner fields. An array of the wrong shape or type stays a field.
func Restore(m *mesh.Mesh) {
	m.PointFields, m.CellFields = slices.Clone(m.PointFields), slices.Clone(m.CellFields)
	m.GlobalFields = slices.Clone(m.GlobalFields)
	ids := remove(&m.PointFields, idName, m.NumPoints())
	if ids != nil {
		m.PointIDs = ids
	}
	ids = remove(&m.CellFields, idName, m.NumCells())
	if ids != nil {
		m.CellIDs = ids
	}
	entities := remove(&m.CellFields, entityName, m.NumCells())
	if entities != nil {
		m.Entities = make([]int32, len(entities))
		for c, e := range entities {
			m.Entities[c] = int32(e)
		}
	}
	restoreGroups(m)
	restoreCorners(m)
}

func isIntegers(f mesh.Field, n int) bool {
	return f.Components == 1 && len(f.Values) == 0 && len(f.Ints) == n
}

// remove takes out the named field if it holds n integers, and returns them.
func remove(fields *[]mesh.Field, name string, n int) []int64 {
	i := slices.IndexFunc(*fields, func(f mesh.Field) bool { return f.Name == name && isIntegers(f, n) })
	if i < 0 {
		return nil
	}
	ints := (*fields)[i].Ints
	*fields = slices.Delete(*fields, i, i+1)
	return ints
}

// groupName returns the name of the group that an array stands for.
func groupName(array string) (string, bool) {
	prefix, name, found := strings.Cut(array, ":")
	return name, found && strings.TrimRight(prefix, "0123456789") == groupPrefix
}

// IsGroupMask reports whether f is an array that marks the members of a group.
func IsGroupMask(f mesh.Field) bool {
	_, named := groupName(f.Name)
	return named && f.Ints != nil && f.Components == 1 && isMask(f.Ints)
}

// pendingPrefix starts the name of a group that stands for the array whose name follows it.
const pendingPrefix = "\x00"

// AsPending returns the group that [Restore] takes for a mask on points or cells, and whether f is one. A reader
// that swaps each mask for that as it goes never holds them all, which for many groups would take much memory.
func AsPending(f mesh.Field, onCells bool) (g mesh.Group, ok bool) {
	if !IsGroupMask(f) || len(f.Values) > 0 {
		return g, false
	}
	g.Name, g.Points = pendingPrefix+f.Name, marked(f.Ints)
	if onCells {
		g.Cells, g.Points = g.Points, nil
	}
	return g, true
}

// A groupList gathers groups by the name of their arrays.
type groupList struct {
	groups  []mesh.Group
	index   map[string]int
	numbers map[int]int32 // of the groups that no cell array has filled
}

// take removes each valid group array of n integers, and hands it to use with the index of its group.
func (l *groupList) take(fields *[]mesh.Field, n int, valid func([]int64) bool, use func(i int, values []int64)) {
	*fields = slices.DeleteFunc(*fields, func(f mesh.Field) bool {
		if _, ok := groupName(f.Name); !ok || !isIntegers(f, n) || !valid(f.Ints) {
			return false
		}
		use(l.indexOf(f.Name), f.Ints)
		return true
	})
}

// indexOf returns the index of the group of an array, which it adds if need be.
func (l *groupList) indexOf(array string) int {
	if _, known := l.index[array]; !known {
		name, _ := groupName(array)
		l.index[array], l.groups = len(l.groups), append(l.groups, mesh.Group{Name: name})
	}
	return l.index[array]
}

// join adds cells and points to group i.
func (l *groupList) join(m *mesh.Mesh, i int, cells, points []int32) {
	union := func(a, b []int32) []int32 {
		if a == nil {
			return b
		}
		return slices.Compact(slices.Sorted(slices.Values(slices.Concat(a, b))))
	}
	g := &l.groups[i]
	g.Cells, g.Points = union(g.Cells, cells), union(g.Points, points)
	if len(cells) > 0 {
		g.Dimension = m.Types[g.Cells[0]].Dimension()
		delete(l.numbers, i)
	}
}

func restoreGroups(m *mesh.Mesh) {
	l := groupList{index: map[string]int{}, numbers: map[int]int32{}}
	l.take(&m.GlobalFields, 3, func(v []int64) bool { return 0 <= v[0] && v[0] <= 3 }, func(i int, v []int64) {
		l.groups[i].Dimension, l.groups[i].Tag, l.numbers[i] = int(v[0]), int(v[1]), int32(v[2])
	})
	l.take(&m.CellFields, m.NumCells(), isMask, func(i int, mask []int64) {
		l.join(m, i, marked(mask), nil)
		delete(l.numbers, i)
	})
	l.take(&m.PointFields, m.NumPoints(), isMask, func(i int, mask []int64) { l.join(m, i, nil, marked(mask)) })
	m.Groups = slices.DeleteFunc(slices.Clone(m.Groups), func(g mesh.Group) bool {
		array, isPending := strings.CutPrefix(g.Name, pendingPrefix)
		if isPending {
			l.join(m, l.indexOf(array), g.Cells, g.Points)
		}
		return isPending
	})
	if len(l.groups) == 0 {
		return
	}
	tags := remove(&m.CellFields, tagName, m.NumCells())
	maps.DeleteFunc(l.numbers, func(_ int, number int32) bool { return number == 0 })
	if len(l.numbers) > 0 {
		tagged := cellsByTag(m, tags)
		for i, number := range l.numbers {
			l.groups[i].Cells = tagged[tagKey{l.groups[i].Dimension, number}]
		}
	}
	m.Groups = append(slices.Clip(m.Groups), l.groups...)
}

func isMask(values []int64) bool {
	bits := int64(0)
	for _, v := range values {
		bits |= v
	}
	return bits&^1 == 0
}

func marked(mask []int64) []int32 {
	var indices []int32
	for i, v := range mask {
		if v != 0 {
			indices = append(indices, int32(i))
		}
	}
	return indices
}

func restoreCorners(m *mesh.Mesh) {
	m.CellFields = slices.DeleteFunc(m.CellFields, func(f mesh.Field) bool {
		name, ok := strings.CutPrefix(f.Name, cornerPrefix)
		if !ok || f.Ints != nil || f.Len() != m.NumCells() {
			return false
		}
		i := slices.IndexFunc(m.GlobalFields, func(g mesh.Field) bool { return g.Name == f.Name && isIntegers(g, 1) })
		if i < 0 || m.GlobalFields[i].Ints[0] < 1 || m.GlobalFields[i].Ints[0] > int64(f.Components) {
			return false
		}
		corners := mesh.Field{Name: name, Components: int(m.GlobalFields[i].Ints[0])}
		for c := range m.Types {
			n := len(m.Cell(c)) * corners.Components
			if n > f.Components {
				return false
			}
			corners.Values = append(corners.Values, f.Values[c*f.Components:][:n]...)
		}
		m.CornerFields, m.GlobalFields = append(m.CornerFields, corners), slices.Delete(m.GlobalFields, i, i+1)
		return true
	})
}
