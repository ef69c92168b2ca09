package exodus

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dvb/dvb/exporters/internal/model"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/exo"
	"github.com/dvb/dvb/internal/codec/netcdf"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/par"
)

// A block is some elements of one type. Every element is in exactly one.
type block struct {
	model.Set
	// owner is the position of the element set that the block is made from, plus one, or 0.
	owner   int
	element string
	// first is the place in the file of its leading element, from 1, and rows the dimension that counts them.
	first int32
	rows  netcdf.Dimension
}

// stems gives the names of the elements of each shape, without their number of nodes. The leading one is the usual one.
var stems = map[mesh.CellType][]string{
	mesh.Vertex: {"SPHERE", "CIRCLE"}, mesh.Line: {"BAR", "BEAM", "TRUSS", "EDGE"},
	mesh.Triangle: {"TRI", "TRISHELL"}, mesh.Quad: {"QUAD", "SHELL"},
	mesh.Tetra: {"TETRA"}, mesh.Hexahedron: {"HEX"}, mesh.Wedge: {"WEDGE"}, mesh.Pyramid: {"PYRAMID"},
}

// elementType returns the type that cell c had in an Exodus file, or else the usual one. A surface in space is a shell,
// which a triangle is under its usual name.
func (w *writer) elementType(c int) string {
	t := w.Types[c]
	known, stem := stems[t.Linear()], strings.TrimRight(w.Listed(c), "0123456789")
	if !slices.Contains(known, stem) {
		stem = known[0]
		if t.Linear() == mesh.Quad && !w.Plane {
			stem = known[1]
		}
	}
	// A SHELL6 is a triangle.
	if t.Linear() == mesh.Quad && t.NumNodes() == 6 {
		stem = known[0]
	}
	// meshio knows these only without their number.
	if t == mesh.Vertex || t == mesh.Tetra || t == mesh.Wedge || t == mesh.Pyramid {
		return stem
	}
	return stem + strconv.Itoa(t.NumNodes())
}

// claim gives each element the set that its block is made from, as its position plus one. Sets may overlap and blocks
// may not, so each set in turn takes its elements if none is taken. Those with tags, which were blocks or physical
// groups, have the earliest turn, and a set of everything the last.
func (w *writer) claim() (owner []int32) {
	turns := make([]int, len(w.ElementSets))
	for i := range turns {
		turns[i] = i
	}
	rank := func(s model.Set) int {
		switch {
		case s.Tag != 0:
			return 0
		case len(s.Members) < len(w.Elements):
			return 1
		}
		return 2
	}
	slices.SortStableFunc(turns, func(a, b int) int { return rank(w.ElementSets[a]) - rank(w.ElementSets[b]) })
	owner = huge.Make[int32](w.NumCells())
	for _, i := range turns {
		members := w.ElementSets[i].Members
		if slices.ContainsFunc(members, func(c int32) bool { return owner[c] != 0 }) {
			continue
		}
		for _, c := range members {
			owner[c] = int32(i + 1)
		}
	}
	return owner
}

// findBlocks divides the elements by owner and type. The blocks are in the order of their leading elements.
func (w *writer) findBlocks() {
	type kind struct {
		owner   int32
		element string
	}
	owner, position := w.claim(), map[kind]int{}
	alike := func(a, b int32) bool {
		return owner[a] == owner[b] && w.Types[a] == w.Types[b] &&
			(w.ElementTypes == nil || w.Entities == nil || w.Entities[a] == w.Entities[b])
	}
	for cells := w.Elements; len(cells) > 0; {
		n := 1
		for n < len(cells) && alike(cells[0], cells[n]) {
			n++
		}
		k := kind{owner[cells[0]], w.elementType(int(cells[0]))}
		if i, ok := position[k]; ok {
			w.blocks[i].Members = append(w.blocks[i].Members, cells[:n]...)
		} else {
			position[k] = len(w.blocks)
			b := block{Set: model.Set{Members: cells[:n:n]}, owner: int(k.owner), element: k.element}
			w.blocks = append(w.blocks, b)
		}
		cells = cells[n:]
	}
}

// addBlocks adds the elements, and returns the sets that are not exactly one block.
// Those of shells become side sets instead, which is where solvers apply a pressure.
func (w *writer) addBlocks() (others []model.Set) {
	w.findBlocks()
	isBlock, divided := make([]bool, len(w.ElementSets)), make([]bool, len(w.ElementSets))
	labels := make([]model.Set, len(w.blocks))
	for i, b := range w.blocks {
		labels[i] = b.Set
		if b.owner == 0 {
			continue
		}
		s := w.ElementSets[b.owner-1]
		isBlock[b.owner-1] = len(s.Members) == len(b.Members)
		labels[i].Name = s.Name
		if !divided[b.owner-1] {
			labels[i].Tag = s.Tag
		}
		if !isBlock[b.owner-1] {
			divided[b.owner-1] = true
			labels[i].Name += "_" + strings.ToLower(b.element)
			w.notes.Addf("a block has one element type, so the group %q is several blocks and an element set", s.Name)
		}
	}
	w.allBlocks = w.addLabels("eb", "num_el_blk", labels)
	w.number = huge.Make[int32](w.NumCells())
	next := int32(1)
	for i := range w.blocks {
		w.blocks[i].first = next
		for _, c := range w.blocks[i].Members {
			w.number[c], next = next, next+1
		}
		w.addConnectivity(i)
	}
	w.addElementIDs()
	for i, s := range w.ElementSets {
		switch {
		case isBlock[i]:
		case !divided[i] && len(s.Members) > 0 && !slices.ContainsFunc(s.Members, w.isNoShell):
			w.addFronts(s)
		default:
			others = append(others, s)
		}
	}
	return others
}

func (w *writer) addConnectivity(i int) {
	b := &w.blocks[i]
	order := exo.Order(w.Types[b.Members[0]])
	nodes := huge.Make[int32](len(b.Members) * len(order))
	par.Each(len(b.Members), 1<<16, func(lo, hi int) {
		for row := lo; row < hi; row++ {
			cell := w.Cell(int(b.Members[row]))
			for k, place := range order {
				nodes[row*len(order)+k] = cell[place] + 1
			}
		}
	})
	b.rows = w.plan.Dimension(numbered("num_el_in_blk", i), len(b.Members))
	columns := w.plan.Dimension(numbered("num_nod_per_el", i), len(order))
	w.plan.Variable(numbered("connect", i), nodes, []netcdf.Dimension{b.rows, columns},
		netcdf.Attribute{Name: "elem_type", Values: b.element})
}

// addElementIDs adds the map of ids. Where there are none and the blocks change the order, it tells the old one.
func (w *writer) addElementIDs() {
	if len(w.Elements) == 0 {
		return
	}
	all := w.plan.Dimension("num_elem", len(w.Elements))
	inOrder := slices.IsSortedFunc(w.Elements, func(a, b int32) int { return cmp.Compare(w.number[a], w.number[b]) })
	if w.CellIDs == nil && inOrder {
		return
	}
	ids := w.ElementIDs(&w.notes, math.MaxInt64)
	if !inOrder {
		old := ids
		ids = make([]int64, len(old))
		for i, c := range w.Elements {
			ids[w.number[c]-1] = old[i]
		}
	}
	w.addMap("elem_num_map", ids, all)
}

// isNoShell reports whether the sides of the element c do not start with its front and its back.
func (w *writer) isNoShell(c int32) bool {
	i, found := slices.BinarySearchFunc(w.blocks, w.number[c], func(b block, n int32) int { return int(b.first - n) })
	if !found {
		i--
	}
	return !strings.Contains(w.blocks[i].element, "SHELL") && (w.Types[c].Linear() != mesh.Triangle || w.axes < 3)
}
