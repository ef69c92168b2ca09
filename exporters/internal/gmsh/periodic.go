package gmsh

import (
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
)

// writePeriodic writes the links between sides. The section is text in every file of version 2.2.
func (w *writer) writePeriodic() {
	if len(w.m.Periodic) == 0 {
		return
	}
	wasBinary := w.binary
	w.binary = w.binary && !w.old
	defer func() { w.binary = wasBinary }()
	w.section("Periodic", func() {
		w.sizes(int64(len(w.m.Periodic)))
		w.end()
		for _, link := range w.m.Periodic {
			w.writeLink(link)
		}
	})
}

func (w *writer) writeLink(link mesh.Link) {
	w.ints(int64(link.Dimension), int64(link.Copy), int64(link.Original))
	w.end()
	if !w.old {
		w.sizes(int64(len(link.Affine)))
	} else if link.Affine != nil {
		w.buffer = append(w.buffer, "Affine "...)
	}
	if !w.old || link.Affine != nil {
		w.floats(link.Affine...)
		w.end()
	}
	w.sizes(int64(len(link.Pairs) / 2))
	w.end()
	for pair := range slices.Chunk(link.Pairs, 2) {
		w.sizes(w.nodeTags[pair[0]], w.nodeTags[pair[1]])
		w.end()
	}
}

// declareSides adds the entities that links name but that have no cells, since Gmsh drops a link without them.
// It extends the lists of entities by dimension, and returns the extended boxes.
func (w *writer) declareSides(byDimension *[4][]int, boxes []element.Bounds) []element.Bounds {
	declared := map[[2]int64]bool{}
	for _, e := range w.entities {
		if e.cells > 0 {
			declared[[2]int64{int64(e.dimension), e.tag}] = true
		}
	}
	for _, link := range w.m.Periodic {
		for column, tag := range []int32{link.Copy, link.Original} {
			key := [2]int64{int64(link.Dimension), int64(tag)}
			if tag <= 0 || declared[key] || len(link.Pairs) == 0 {
				continue
			}
			declared[key] = true
			byDimension[link.Dimension] = append(byDimension[link.Dimension], len(w.entities))
			w.entities = append(w.entities, entity{dimension: link.Dimension, tag: int64(tag)})
			boxes = append(boxes, w.sideBox(link, column))
		}
	}
	return boxes
}

// sideBox bounds the copies of a link, in column 0, or its originals, in column 1.
func (w *writer) sideBox(link mesh.Link, column int) element.Bounds {
	b := element.NoBounds()
	for pair := range slices.Chunk(link.Pairs, 2) {
		b.AddRows(w.m.Points, pair[column])
	}
	return b
}
