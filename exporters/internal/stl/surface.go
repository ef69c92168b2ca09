package stl

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/dvb/dvb/exporters/internal/polygon"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/vtkcell"
	"github.com/dvb/dvb/internal/linalg/split"
)

// A surface is the facets to write.
type surface struct {
	m      *mesh.Mesh
	facets []facet
	notes  []string
	// triangles is scratch space.
	triangles [][3]int32
}

type facet struct {
	nodes [3]int32
	// cell is the surface cell that the facet lies in or, if there is none, the solid that it bounds.
	cell int32
}

// A solid is a named part of an ASCII file.
type solid struct {
	name   string
	facets []facet
}

func (s *surface) note(format string, args ...any) {
	s.notes = append(s.notes, fmt.Sprintf(format, args...))
}

func (s *surface) addSurfaceCells() {
	for c, t := range s.m.Types {
		if t.Dimension() == 2 {
			s.add(polygon.Corners(s.m, c), int32(c))
		}
	}
}

// addBoundary adds the outer facets of the solids.
func (s *surface) addBoundary() {
	var loop []int32
	for _, f := range polygon.Visible(s.m) {
		if f.Index == polygon.Whole {
			continue
		}
		cell := f.Cell
		if len(f.Covers) > 0 {
			cell = f.Covers[0]
		}
		loop = f.Loop(loop, s.m)
		s.add(loop, cell)
	}
}

func (s *surface) add(loop []int32, cell int32) {
	s.triangles = split.Polygon(s.triangles[:0], s.m.Points, loop)
	for _, t := range s.triangles {
		s.facets = append(s.facets, facet{[3]int32{loop[t[0]], loop[t[1]], loop[t[2]]}, cell})
	}
}

// solids puts each facet in the earliest group of its cell, and the rest in a solid without a name.
func (s *surface) solids() []solid {
	groups := s.m.Groups
	solids, home := make([]solid, len(groups)+1), slices.Repeat([]int32{int32(len(groups))}, s.m.NumCells())
	for i, g := range slices.Backward(groups) {
		for _, c := range g.Cells {
			home[c] = int32(i)
		}
	}
	written := make([]bool, s.m.NumCells())
	for _, f := range s.facets {
		solids[home[f.cell]].facets, written[f.cell] = append(solids[home[f.cell]].facets, f), true
	}
	var kept []solid
	for i, g := range groups {
		if len(solids[i].facets) == 0 && (g.Dimension != 2 || len(g.Cells) > 0) {
			s.note("the group %q is left out: no facet is its own", g.Name)
			continue
		}
		if slices.ContainsFunc(g.Cells, func(c int32) bool { return written[c] && home[c] != int32(i) }) {
			s.note("a facet has one solid only, so the group %q loses those it shares with earlier groups", g.Name)
		}
		kept = append(kept, solid{s.name(g.Name), solids[i].facets})
	}
	if rest := solids[len(groups)]; len(rest.facets) > 0 || len(kept) == 0 {
		kept = append(kept, rest)
	}
	return kept
}

// name returns a name that fits on one line and that no reader takes for a keyword.
func (s *surface) name(name string) string {
	fit := strings.TrimSpace(vtkcell.Clean(name, ""))
	if lower := strings.ToLower(fit); strings.Contains(lower, "facet") || strings.Contains(lower, "endsolid") {
		fit = "_" + strings.ReplaceAll(fit, " ", "_")
	}
	if fit != name {
		s.note("the group %q is written as %q", name, fit)
	}
	return fit
}

func (s *surface) noteLosses(ascii bool) {
	m := s.m
	if m.Dimension() == 3 {
		s.note("STL holds surfaces, so only the boundary of the volume is written")
	}
	if slices.ContainsFunc(m.Types, func(t mesh.CellType) bool { return t.Dimension() < 2 }) {
		s.note("STL has no lines or vertices; they are left out")
	}
	isCut := func(t mesh.CellType) bool { return t.Dimension() >= 2 && t != mesh.Triangle && t != mesh.Tetra }
	if slices.ContainsFunc(m.Types, isCut) {
		s.note("STL has flat triangles only; other faces are cut into triangles between their corners")
	}
	if m.PointIDs != nil || m.CellIDs != nil || m.Entities != nil {
		s.note("STL has no ids or entities; they are left out")
	}
	var names []string
	for _, f := range slices.Concat(m.PointFields, m.CellFields, m.CornerFields, m.GlobalFields) {
		names = append(names, strconv.Quote(f.Name))
	}
	if names != nil {
		s.note("STL has no fields; these are left out: %s", strings.Join(names, ", "))
	}
	names = nil
	for _, g := range m.Groups {
		names = append(names, strconv.Quote(g.Name))
	}
	if names != nil && !ascii {
		s.note("binary STL has no groups, though ASCII STL has; these are left out: %s", strings.Join(names, ", "))
	}
	if n := s.unusedPoints(); n > 0 && m.Dimension() < 3 {
		s.note("%d points are corners of no facet; they are left out", n)
	}
}

func (s *surface) unusedPoints() int {
	used, n := make([]bool, s.m.NumPoints()), s.m.NumPoints()
	for _, f := range s.facets {
		for _, node := range f.nodes {
			if !used[node] {
				used[node] = true
				n--
			}
		}
	}
	return n
}
