package gmsh

import (
	"slices"

	"github.com/dvb/dvb/formats/mesh"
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
