package medit

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/dvb/dvb/exporters/internal/fit"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/deck"
	"github.com/dvb/dvb/internal/codec/gmf"
	"github.com/dvb/dvb/internal/codec/msh"
)

// A grouping is some groups with their points or their cells.
type grouping struct {
	groups  []mesh.Group
	members [][]int32
}

func (g *grouping) add(group mesh.Group, members []int32) {
	g.groups, g.members = append(g.groups, group), append(g.members, members)
}

// assignReferences gives points and cells their references, and returns the sections of the groups that are lists.
func (w *writer) assignReferences() (lists []section) {
	var points, cells grouping
	var empty []string
	for _, g := range w.m.Groups {
		list, isList := w.listOf(g)
		switch {
		case len(g.Points)+len(g.Cells) == 0:
			empty = append(empty, g.Name)
		case isList && !slices.ContainsFunc(lists, func(s section) bool { return s.Code == list.Code }):
			lists = append(lists, list)
		default:
			if len(g.Cells) > 0 {
				cells.add(g, g.Cells)
			}
			g.Dimension = 0
			if len(g.Points) > 0 {
				points.add(g, g.Points)
			}
		}
	}
	w.LeaveOut("empty groups", empty)
	w.pointRefs = w.references(w.m.NumPoints(), points)
	geometric := w.m.Entities != nil && w.m.ElementTypes == nil
	if geometric && cells.groups == nil {
		w.Addf("the cells are in no group, so their entities are their references")
		w.cellRefs = w.m.Entities
		return lists
	}
	if geometric {
		w.Addf("the references stand for the groups, so the entities are left out")
	}
	w.cellRefs = w.references(w.m.NumCells(), cells)
	return lists
}

// listOf returns the section for a group such as Corners or Ridges.
func (w *writer) listOf(g mesh.Group) (section, bool) {
	i := slices.IndexFunc(gmf.Lists, func(l gmf.List) bool { return l.Name == g.Name })
	if i < 0 {
		return section{}, false
	}
	list, members := gmf.Lists[i], g.Points
	if list.Of != mesh.Vertex {
		members = nil
		for _, c := range g.Cells {
			if position, found := slices.BinarySearch(w.byType[list.Of], c); found {
				members = append(members, int32(position))
			}
		}
	}
	row := func(b []byte, i int) []byte { return w.int(b, int64(members[i])+1) }
	whole := len(members) == len(g.Points)+len(g.Cells)
	return section{Keyword: list.Keyword, rows: len(members), ints: 1, row: row}, whole
}

// references gives each of count items a number that tells which groups it is in, or 0 for none.
func (w *writer) references(count int, g grouping) []int32 {
	refs, parts := fit.Partition(count, g.members)
	sizes := make([]int, len(parts))
	for _, part := range refs {
		sizes[part]++
	}
	numbers := g.number(parts, sizes)
	for i, part := range refs {
		refs[i] = int32(numbers[part])
	}
	ofGroup := make([][]int, len(g.groups))
	for part, groups := range parts {
		for _, i := range groups {
			ofGroup[i] = append(ofGroup[i], numbers[part])
		}
	}
	for i, group := range g.groups {
		w.name(group, ofGroup[i])
	}
	return refs
}

// number gives a part the tag of its only group, or of a group that it is all of. Each dimension has its own numbers.
func (g *grouping) number(parts [][]int, sizes []int) []int {
	numbers := make([]int, len(parts))
	var ofDimension, wishes [4][]int
	for part := 1; part < len(parts); part++ {
		smallest := slices.MinFunc(parts[part], func(a, b int) int { return len(g.members[a]) - len(g.members[b]) })
		group, wish := g.groups[smallest], 0
		own := len(parts[part]) == 1 || len(g.members[smallest]) == sizes[part]
		if own {
			wish = group.Tag
		}
		if own && wish <= 0 && group.Name == msh.DefaultName(group.Dimension, wish) {
			numbers[part] = wish // It was read from this reference.
			continue
		}
		ofDimension[group.Dimension] = append(ofDimension[group.Dimension], part)
		wishes[group.Dimension] = append(wishes[group.Dimension], wish)
	}
	for d := range wishes {
		for i, tag := range fit.Tags(wishes[d], math.MaxInt32) {
			numbers[ofDimension[d][i]] = tag
		}
	}
	return numbers
}

// name records which references make up a group, unless its name tells.
func (w *writer) name(g mesh.Group, refs []int) {
	slices.Sort(refs)
	plain := len(refs) == 1 && refs[0] == g.Tag
	if plain && g.Name == msh.DefaultName(g.Dimension, g.Tag) {
		return
	}
	if !plain || w.binary {
		list := strings.ReplaceAll(strings.Trim(fmt.Sprint(refs), "[]"), " ", " or ")
		w.Addf("the group %q is written as the reference %s", g.Name, list)
	}
	name := w.legal("group", g.Name, &w.groupNames[g.Dimension])
	for _, ref := range refs {
		w.comments = fmt.Appendf(w.comments, "%s %d %d %d \"%s\"\n", gmf.GroupComment, g.Dimension, ref, g.Tag, name)
	}
}

// legal returns a name that stays on its comment line, also in readers that take 256 bytes for a line.
func (w *writer) legal(kind, name string, taken *deck.Names) string {
	if w.binary {
		return name
	}
	taken.Longest, taken.Legal = 200, unicode.IsGraphic
	return w.Renamed(kind, name, taken.Fit(name))
}
