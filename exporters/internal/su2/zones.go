package su2

import (
	"slices"
	"strconv"

	"github.com/dvb/dvb/exporters/internal/fit"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/internal/codec/deck"
)

// A zone is a mesh of its own, whose markers are sets of facets on its boundary.
type zone struct {
	elements []int32
	markers  []marker
	// points lists those of the elements, since SU2 refuses others.
	// numbers gives their places in that list, and is nil if it has every point.
	points, numbers []int32
}

type marker struct {
	name  string
	cells []int32
}

// number finds the zone's points.
func (z *zone) number(m *mesh.Mesh) {
	used := make([]bool, m.NumPoints())
	for _, c := range z.elements {
		for _, p := range m.Cell(int(c)) {
			used[p] = true
		}
	}
	z.points, z.numbers = make([]int32, 0, len(used)), make([]int32, len(used))
	for p := range used {
		if used[p] {
			z.numbers[p], z.points = int32(len(z.points)), append(z.points, int32(p))
		}
	}
	if len(z.points) == len(used) {
		z.numbers = nil
	}
}

// divide makes the zones, and gives each the facets that lie on its elements.
func (w *writer) divide() {
	m := w.m
	elements, facets := make([]int32, 0, m.NumCells()), []int32(nil)
	for c, t := range m.Types {
		switch t.Dimension() {
		case w.dimension:
			elements = append(elements, int32(c))
		case w.dimension - 1:
			facets = append(facets, int32(c))
		}
	}
	zoned := w.makeZones(elements)
	var leftOut []string
	for _, g := range m.Groups {
		if !slices.Contains(zoned, g.Name) && (g.Dimension != w.dimension-1 || len(g.Cells) == 0) {
			leftOut = append(leftOut, g.Name)
		}
	}
	w.LeaveOut("groups but those of facets", leftOut)
	markers := w.makeMarkers(facets)
	placed := make([]bool, m.NumCells())
	for i := range w.zones {
		w.place(&w.zones[i], markers, facets, placed)
	}
	if slices.ContainsFunc(facets, func(c int32) bool { return !placed[c] }) {
		w.Addf("facets that lie on no element are left out")
	}
	whole := &w.zones[0]
	if len(w.zones) > 1 {
		whole = &zone{elements: elements}
	}
	whole.number(m)
	if whole.numbers != nil {
		w.Addf("SU2 refuses points that are in no element, so %d are left out", m.NumPoints()-len(whole.points))
	}
}

// makeZones takes the groups zone_1, zone_2 and so on, if they divide the elements. It returns their names.
func (w *writer) makeZones(elements []int32) (names []string) {
	positions := map[string]int{}
	for i, g := range w.m.Groups {
		if g.Dimension == w.dimension && len(g.Cells) > 0 {
			positions[g.Name] = i + 1
		}
	}
	var all []int32
	for name := "zone_1"; positions[name] > 0; name = "zone_" + strconv.Itoa(len(names)+1) {
		cells := w.m.Groups[positions[name]-1].Cells
		names, all, w.zones = append(names, name), append(all, cells...), append(w.zones, zone{elements: cells})
	}
	slices.Sort(all)
	if !slices.Equal(all, elements) {
		names, w.zones = nil, []zone{{elements: elements}}
	}
	return names
}

// makeMarkers has one for each group of facets, and one for the facets in none.
func (w *writer) makeMarkers(facets []int32) (markers []marker) {
	var sets [][]int32
	names := deck.Names{Longest: 100, Legal: func(r rune) bool { return deck.Word(r) || r == '-' || r == '.' }}
	for _, g := range w.m.Groups {
		if g.Dimension == w.dimension-1 && len(g.Cells) > 0 {
			names.Reserve(g.Name)
			markers, sets = append(markers, marker{g.Name, g.Cells}), append(sets, g.Cells)
		}
	}
	for i, k := range markers {
		markers[i].name = w.Renamed("group", k.name, names.Fit(k.name))
	}
	partOf, parts := fit.Partition(w.m.NumCells(), sets)
	if slices.ContainsFunc(parts, func(groups []int) bool { return len(groups) > 1 }) {
		w.Addf("some facets are in several groups, and so in several markers, each of which sets a condition on them")
	}
	rest := slices.DeleteFunc(slices.Clone(facets), func(c int32) bool { return partOf[c] != 0 })
	if len(rest) > 0 {
		markers = append(markers, marker{names.Fit("unnamed"), rest})
		w.Addf("the %d facets that are in no group are the marker %q", len(rest), markers[len(markers)-1].name)
	}
	if markers == nil {
		w.Addf("the mesh has no facets, so there is no marker on which SU2 could set a boundary condition")
	}
	return markers
}

// place gives a zone those parts of the markers that lie on it, and records their facets as placed.
func (w *writer) place(z *zone, markers []marker, facets []int32, placed []bool) {
	on := make([]bool, w.m.NumCells())
	for i, side := range adjacency.New(w.m, w.dimension, z.elements).FacetsUnder(facets) {
		if side.Cell >= 0 {
			on[facets[i]], placed[facets[i]] = true, true
		}
	}
	for _, k := range markers {
		k.cells = slices.DeleteFunc(slices.Clone(k.cells), func(c int32) bool { return !on[c] })
		if len(k.cells) > 0 {
			z.markers = append(z.markers, k)
		}
	}
}
