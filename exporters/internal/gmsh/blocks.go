package gmsh

import (
	"slices"

	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/codec/msh"
)

// boxes returns the bounds of each entity.
func (w *writer) boxes() []element.Bounds {
	boxes := slices.Repeat([]element.Bounds{element.NoBounds()}, len(w.entities))
	for c, e := range w.owner {
		boxes[e].AddRows(w.m.Points, w.m.Cell(c)...)
	}
	return boxes
}

func (w *writer) writeEntities() {
	if len(w.entities) == 0 {
		return
	}
	var byDimension [4][]int
	for i, e := range w.entities {
		if e.cells > 0 {
			byDimension[e.dimension] = append(byDimension[e.dimension], i)
		}
	}
	boxes := w.declareSides(&byDimension, w.boxes())
	w.section("Entities", func() {
		for _, list := range byDimension {
			w.sizes(int64(len(list)))
		}
		w.end()
		for _, i := range slices.Concat(byDimension[:]...) {
			w.writeEntity(w.entities[i], boxes[i])
		}
	})
}

func (w *writer) writeEntity(e entity, b element.Bounds) {
	w.ints(e.tag)
	w.floats(b.Low[:]...)
	if e.dimension > 0 {
		w.floats(b.High[:]...)
	}
	w.sizes(int64(len(e.groups)))
	for _, g := range e.groups {
		w.ints(w.groups[g].tag)
	}
	if e.dimension > 0 {
		w.sizes(0) // No entities bound it.
	}
	w.end()
}

func (w *writer) writeBlockCounts(blocks int, tags []int64) {
	if len(tags) == 0 {
		w.sizes(0, 0, 0, 0)
	} else {
		w.sizes(int64(blocks), int64(len(tags)), slices.Min(tags), slices.Max(tags))
	}
	w.end()
}

// writeNodeBlock puts all nodes on one entity of the highest dimension, which keeps their order.
func (w *writer) writeNodeBlock() {
	n := len(w.nodeTags)
	if n == 0 {
		return
	}
	host := entity{dimension: 3, tag: 1}
	for _, e := range w.entities {
		if e.cells > 0 && (host.cells == 0 || e.dimension > host.dimension) {
			host = e
		}
	}
	w.section("Nodes", func() {
		w.writeBlockCounts(1, w.nodeTags)
		w.ints(int64(host.dimension), host.tag, 0)
		w.sizes(int64(n))
		w.end()
		w.each(n, func(i int) {
			w.sizes(w.nodeTags[i])
			w.end()
		})
		w.each(n, func(i int) {
			w.floats(w.m.Points[3*i:][:3]...)
			w.end()
		})
	})
}

// runs returns the bounds of the runs of cells with one entity and one type.
func (w *writer) runs() []int {
	var bounds []int
	for c, t := range w.m.Types {
		if c == 0 || t != w.m.Types[c-1] || w.owner[c] != w.owner[c-1] {
			bounds = append(bounds, c)
		}
	}
	return append(bounds, w.m.NumCells())
}

// writeElementBlocks writes a block for each run, which keeps the cells' order.
func (w *writer) writeElementBlocks() {
	bounds := w.runs()
	w.section("Elements", func() {
		w.writeBlockCounts(len(bounds)-1, w.cellTags)
		w.each(len(bounds)-1, func(run int) {
			first, n := bounds[run], bounds[run+1]-bounds[run]
			e := w.entities[w.owner[first]]
			w.ints(int64(e.dimension), e.tag, int64(msh.Number(w.m.Types[first])))
			w.sizes(int64(n))
			w.end()
			w.each(n, func(i int) {
				w.sizes(w.cellTags[first+i])
				for _, node := range w.m.Cell(first + i) {
					w.sizes(w.nodeTags[node])
				}
				w.end()
			})
		})
	})
}
