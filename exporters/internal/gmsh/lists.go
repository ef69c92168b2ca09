package gmsh

import (
	"iter"

	"github.com/dvb/dvb/internal/codec/msh"
)

// A record is a line of $Elements.
type record struct {
	cell       int
	tag, group int64
}

// copies returns the number of elements that stand for cell c. Version 2.2 needs one for each group.
func (w *writer) copies(c int) int {
	if !w.old {
		return 1
	}
	return max(len(w.entities[w.owner[c]].groups), 1)
}

// elements lists the elements of the cells below n, until the output fails. Repeats take tags above those of the cells.
func (w *writer) elements(n int) iter.Seq[record] {
	return func(yield func(record) bool) {
		spare := w.lastTag
		for c := 0; c < n && w.err == nil; c++ {
			groups := w.entities[w.owner[c]].groups
			for k := range w.copies(c) {
				e := record{cell: c, tag: w.cellTags[c]}
				if k > 0 {
					spare++
					e.tag = spare
				}
				if k < len(groups) {
					e.group = w.groups[groups[k]].tag
				}
				if !yield(e) {
					return
				}
			}
		}
	}
}

func (w *writer) writeNodeList() {
	w.section("Nodes", func() {
		w.line("%d", len(w.nodeTags))
		w.each(len(w.nodeTags), func(i int) {
			w.ints(w.nodeTags[i])
			w.floats(w.m.Points[3*i:][:3]...)
			w.end()
		})
	})
}

func (w *writer) writeElementList() {
	m := w.m
	// sameType counts the elements from cell c on that have its type.
	sameType := func(c int) (n int64) {
		for t := m.Types[c]; c < m.NumCells() && m.Types[c] == t; c++ {
			n += int64(w.copies(c))
		}
		return n
	}
	total := 0
	for c := range m.Types {
		total += w.copies(c)
	}
	w.section("Elements", func() {
		w.line("%d", total)
		left := int64(0)
		for e := range w.elements(m.NumCells()) {
			number := int64(msh.Number(m.Types[e.cell]))
			if w.binary && left == 0 {
				left = sameType(e.cell)
				w.ints(number, left, 2)
			}
			left--
			w.ints(e.tag)
			if !w.binary {
				w.ints(number, 2)
			}
			w.ints(e.group, w.entities[w.owner[e.cell]].tag)
			for _, node := range m.Cell(e.cell) {
				w.ints(w.nodeTags[node])
			}
			w.end()
		}
	})
}
