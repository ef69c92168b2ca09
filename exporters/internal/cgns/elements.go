package cgns

import (
	"encoding/binary"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/sids"
	"github.com/dvb/dvb/internal/codec/submesh"
)

// A section is elements in the making. Its offsets are written only if they differ in length.
type section struct {
	kind             int32
	offsets, entries []int32
}

func (s *section) end() {
	if s.offsets == nil {
		s.offsets = []int32{0}
	}
	s.offsets = append(s.offsets, int32(len(s.entries)))
}

func (w *writer) writeSection(name string, s *section) {
	at, n := zone+"/"+name, int32(len(s.offsets)-1)
	w.node(at, "Elements_t", []int32{s.kind, 0})
	w.node(at+"/ElementRange", "IndexRange_t", []int32{w.elements + 1, w.elements + n})
	if s.kind == sids.Mixed || s.kind == sids.NGon || s.kind == sids.NFace {
		w.node(at+"/ElementStartOffset", "DataArray_t", s.offsets)
	}
	w.node(at+"/ElementConnectivity", "DataArray_t", s.entries)
	w.elements += n
}

// writeElements writes some cells as one section, which is mixed if they have several types.
func (w *writer) writeElements(name string, cells []int32) {
	type layout struct {
		number int32
		to     []int
	}
	layouts, s := map[mesh.CellType]*layout{}, new(section)
	isMixed := slices.ContainsFunc(cells, func(c int32) bool { return w.m.Types[c] != w.m.Types[cells[0]] })
	for i, c := range cells {
		t, nodes := w.m.Types[c], w.m.Cell(int(c))
		l := layouts[t]
		if l == nil {
			of, _ := sids.Of(sids.Number(t))
			if l = (&layout{int32(sids.Number(t)), of.To}); t == mesh.Polygon {
				l.number = sids.NGon
			}
			layouts[t] = l
		}
		if s.kind = l.number; isMixed {
			s.kind, s.entries = sids.Mixed, append(s.entries, l.number)
		}
		for k, node := range nodes {
			if l.to != nil {
				node = nodes[l.to[k]]
			}
			s.entries = append(s.entries, node+1)
		}
		s.end()
		w.numbers[c] = w.elements + int32(i) + 1
	}
	w.writeSection(name, s)
}

// writeCells makes a section of each type.
func (w *writer) writeCells(cells []int32) {
	var byType [256][]int32
	for _, c := range cells {
		byType[w.m.Types[c]] = append(byType[w.m.Types[c]], c)
	}
	for t, own := range byType {
		if own != nil {
			w.writeElements(w.names.Fit(strings.ToUpper(mesh.CellType(t).String())), own)
			w.cells = append(w.cells, own...)
		}
	}
}

// bySection calls write with each group of facets, and then with the rest. A facet goes to its earliest group.
// SU2 takes the sections of facets for its markers.
func (w *writer) bySection(facets []int32, write func(name string, cells []int32)) {
	isWritten := func(c int32) bool { return w.numbers[c] != 0 }
	for _, g := range w.groups {
		if g.Cells == nil || g.Dimension != w.dimension-1 {
			continue
		}
		own := slices.DeleteFunc(slices.Clone(g.Cells), isWritten)
		if len(own) < len(g.Cells) {
			w.Addf("the group %q has facets of earlier groups; SU2 will see those only in the earlier markers", g.Name)
		}
		if len(own) > 0 {
			write(g.Name, own)
		}
	}
	if rest := slices.DeleteFunc(slices.Clone(facets), isWritten); len(rest) > 0 {
		name := w.names.Fit("unnamed")
		w.Addf("the %d facets that are in no group are the section %q", len(rest), name)
		write(name, rest)
	}
}

// writePolyhedra lists every face once, and all solids by their faces, since readers take no mixture.
func (w *writer) writePolyhedra(cells, facets []int32) {
	w.Addf("the mesh has polyhedra, so all its solids are written by their faces, which SU2 does not read")
	type face struct {
		number int32
		// rises tells that the lowest point is followed by a lower one than it follows.
		rises bool
	}
	known := map[string]face{}
	var key []byte
	var sorted []int32
	// number returns that of a face, which is negative if it is wound the other way. A new one is added to s.
	number := func(s *section, loop []int32, isNew bool) int32 {
		key, sorted = key[:0], append(sorted[:0], loop...)
		slices.Sort(sorted)
		for _, p := range sorted {
			key = binary.LittleEndian.AppendUint32(key, uint32(p))
		}
		k := slices.Index(loop, sorted[0])
		rises := loop[(k+1)%len(loop)] < loop[(k+len(loop)-1)%len(loop)]
		f, found := known[string(key)]
		if !found || isNew {
			s.entries = append(s.entries, fromOne(loop)...)
			s.end()
			f = face{w.elements + int32(len(s.offsets)-1), rises}
			known[string(key)] = f
		}
		if f.rises != rises {
			return -f.number
		}
		return f.number
	}
	w.bySection(facets, func(name string, own []int32) {
		s := &section{kind: sids.NGon}
		for _, c := range own {
			w.numbers[c] = number(s, w.m.Cell(int(c)), true)
		}
		w.writeSection(name, s)
	})
	faces, solids := &section{kind: sids.NGon}, &section{kind: sids.NFace}
	for _, c := range cells {
		for _, loop := range w.m.Faces[int(c)] {
			solids.entries = append(solids.entries, number(faces, loop, false))
		}
		for _, corners := range w.m.Types[c].Faces() {
			solids.entries = append(solids.entries, number(faces, submesh.Rows(w.m.Cell(int(c)), 1, corners), false))
		}
		solids.end()
	}
	if faces.offsets != nil {
		w.writeSection(w.names.Fit("FACES"), faces)
	}
	for i, c := range cells {
		w.numbers[c] = w.elements + int32(i) + 1
	}
	w.cells = cells
	w.writeSection(w.names.Fit("POLYHEDRA"), solids)
}
