package nastran

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/dvb/dvb/exporters/internal/fit"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/bulk"
	"github.com/dvb/dvb/internal/codec/deck"
)

// A label is a group as a property or as a set.
type label struct {
	mesh.Group
	id int
}

// divide gives each cell a property. A group of cells is one if it shares none with
// an earlier property. The other groups are sets, and the other cells get a property for each dimension.
func (w *writer) divide() {
	m := w.m
	// For now a cell's property is a position in the list, plus one.
	w.propertyOf = make([]int32, m.NumCells())
	var empty []string
	for _, g := range m.Groups {
		if len(g.Points) > 0 {
			w.sets = append(w.sets, label{Group: mesh.Group{Name: g.Name, Tag: g.Tag, Points: g.Points}})
		}
		switch {
		case len(g.Cells)+len(g.Points) == 0:
			empty = append(empty, g.Name)
		case len(g.Cells) == 0:
		case slices.ContainsFunc(g.Cells, func(c int32) bool { return w.propertyOf[c] != 0 }):
			w.sets = append(w.sets, label{Group: mesh.Group{Name: g.Name, Tag: g.Tag, Cells: g.Cells}})
			w.Addf("an element has one property, so the group %q, which overlaps an earlier one, is a SET3", g.Name)
		default:
			w.properties = append(w.properties, label{Group: g})
			for _, c := range g.Cells {
				w.propertyOf[c] = int32(len(w.properties))
			}
		}
	}
	w.LeaveOut("empty groups", empty)
	var rest [4]int32
	for c, t := range m.Types {
		if w.propertyOf[c] != 0 {
			continue
		}
		if rest[t.Dimension()] == 0 {
			w.properties = append(w.properties, label{Group: mesh.Group{Dimension: t.Dimension()}})
			rest[t.Dimension()] = int32(len(w.properties))
		}
		w.propertyOf[c] = rest[t.Dimension()]
	}
	w.number("property", w.properties)
	w.number("set", w.sets)
	for c, position := range w.propertyOf {
		w.propertyOf[c] = int32(w.properties[position-1].id)
	}
}

// number gives each label its tag as its id. Of those that share a tag, the one of highest dimension keeps it.
func (w *writer) number(kind string, labels []label) {
	ranked := make([]*label, len(labels))
	for i := range labels {
		ranked[i] = &labels[i]
	}
	slices.SortStableFunc(ranked, func(a, b *label) int { return cmp.Compare(b.Dimension, a.Dimension) })
	wishes := make([]int, len(ranked))
	for i, l := range ranked {
		wishes[i] = l.Tag
	}
	for i, id := range fit.Tags(wishes, highestID) {
		l := ranked[i]
		l.id = id
		if l.Tag != 0 && l.Tag != id {
			w.Addf("the group %q, whose tag is %d, is the %s %d", l.Name, l.Tag, kind, id)
		}
	}
}

// legal returns a name that stays within its quotes and its comment line. Different names stay different.
func (w *writer) legal(name string) string {
	if w.names == nil {
		const longest = 44
		names := deck.Names{Longest: longest, Legal: func(r rune) bool { return ' ' <= r && r <= '~' && r != '"' }}
		for _, g := range w.m.Groups {
			names.Reserve(g.Name)
		}
		w.names = map[string]string{}
		for _, g := range w.m.Groups {
			if w.names[g.Name] == "" {
				w.names[g.Name] = names.Fit(g.Name)
			}
		}
	}
	return w.Renamed("group", name, w.names[name])
}

func (w *writer) appendNames(b []byte) []byte {
	for _, p := range w.properties {
		if p.Name != "" && p.Name != bulk.PropertyName(p.id) {
			b = fmt.Appendf(b, "%s%20d\"%s\"\n", bulk.PropertyComment, p.id, w.legal(p.Name))
		}
	}
	return b
}

// appendSet appends a SET3 card, as one range if it is one.
func (w *writer) appendSet(b []byte, s label) []byte {
	of, code, members, ids := "ELEM", 2, s.Cells, w.cellIDs
	if s.Points != nil {
		of, code, members, ids = "GRID", 1, s.Points, w.pointIDs
	}
	if s.Name != bulk.SetName(s.id) {
		b = fmt.Appendf(b, "%s%8d %8d \"%s\"\n", bulk.SetComment, s.id, code, w.legal(s.Name))
	}
	list := make([]int64, len(members))
	for i, member := range members {
		list[i] = ids[member]
	}
	slices.Sort(list)
	low, high := list[0], list[len(list)-1]
	if len(list) > 3 && high-low == int64(len(list)-1) {
		list = []int64{low, thru, high}
	}
	b = appendWord(appendField(appendWord(b, "SET3"), 0, int64(s.id)), of)
	for i, id := range list {
		b = appendField(b, 2+i, id)
	}
	return append(b, '\n')
}
