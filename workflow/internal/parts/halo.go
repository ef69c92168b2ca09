package parts

import (
	"fmt"
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/edit"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/codec/vtkcell"
)

// Seen alone, a part ends at its cuts, and a facet on a cut has one cell beside it where the whole mesh has two.
// So a part gets a halo: the cells of other parts that touch it, flagged as ghosts. Whatever is then found about
// its own cells holds in the whole mesh. The halo is taken from the rims of the others, which are small.

// A rim is the cells of a part that touch its skin, where alone it can meet another.
type rim struct {
	Mesh *mesh.Mesh
	// Skin lists the points of Mesh that lie on the skin, and IDs gives their global numbers, if there are any.
	Skin []int32
	IDs  []int64
}

// A rimHead tells whether a rim is worth reading.
type rimHead struct {
	// Box bounds the skin, and Longest the diameter of a cell.
	Box     box
	Longest float64
	// Groups names all those of the part.
	Groups []string
}

// A box bounds some points.
type box element.Bounds

// skinOf lists the points where m may meet another part. Curves and surfaces in space may be joined anywhere.
func skinOf(m *mesh.Mesh) []int32 {
	onSkin := make([]bool, m.NumPoints())
	nodes := m.Nodes
	if m.Dimension() == 3 || m.Dimension() == 2 && !slices.ContainsFunc(m.Nodes, isOffPlane(m)) {
		nodes = nil
		for _, f := range adjacency.Top(m).FreeFacets() {
			_, onFacet := f.AsCell(m)
			nodes = append(nodes, onFacet...)
		}
	}
	for _, p := range nodes {
		onSkin[p] = true
	}
	var skin []int32
	for p, is := range onSkin {
		if is {
			skin = append(skin, int32(p))
		}
	}
	return skin
}

func isOffPlane(m *mesh.Mesh) func(int32) bool {
	return func(p int32) bool { return m.Points[3*int(p)+2] != 0 }
}

// touching lists the cells of m that have one of some points.
func touching(m *mesh.Mesh, points []int32) (cells []int32) {
	marked := make([]bool, m.NumPoints())
	for _, p := range points {
		marked[p] = true
	}
	for c := range m.Types {
		if slices.ContainsFunc(m.Cell(c), func(p int32) bool { return marked[p] }) {
			cells = append(cells, int32(c))
		}
	}
	return cells
}

// rimOf returns the cells of m within some layers of its skin.
func rimOf(m *mesh.Mesh, layers int) (rimHead, rim) {
	skin := skinOf(m)
	layer, points := edit.Subset(m, touching(m, skin))
	for range layers - 1 {
		layer, points = edit.Subset(m, touching(m, points))
	}
	head := rimHead{Box: boxOf(m, skin), Longest: longestCell(layer)}
	for _, g := range m.Groups {
		head.Groups = append(head.Groups, g.Name)
	}
	layer.GlobalFields, layer.Periodic, layer.Sources = nil, nil, nil
	return head, rim{layer, submesh.Positions(points, skin), submesh.Rows(vtkcell.GlobalIDs(m), 1, skin)}
}

func boxOf(m *mesh.Mesh, points []int32) box {
	b := element.NoBounds()
	b.AddRows(m.Points, points...)
	return box(b)
}

// reach returns the distance within which points of two boxes are equal.
// DOLFINx computes a point from a cell around it, so two processes differ in its last digits.
func reach(a, b box) float64 {
	return 1e-13 * max(element.Bounds(a).Reach(), element.Bounds(b).Reach())
}

func (b box) meets(other box) bool {
	if b.Low[0] > b.High[0] || other.Low[0] > other.High[0] {
		return false
	}
	slack := reach(b, other)
	for d := range 3 {
		if b.Low[d] > other.High[d]+slack || other.Low[d] > b.High[d]+slack {
			return false
		}
	}
	return true
}

// A halo is a part that is being surrounded.
type halo struct {
	mesh.Mesh
	box box
	// byID and byPlace find the points of the part's skin. byID is empty if it has no global numbers.
	byID    map[int64]int32
	byPlace map[[3]float64]int32
	// lower finds the part's own cells of lower dimension by their points.
	lower map[string]int32
	// ghostCells and ghostPoints hold 1 for what another part counts.
	ghostCells, ghostPoints []int64
	// byPlaceAlone tells that some points were joined with no ids to go by.
	byPlaceAlone bool
}

func newHalo(m *mesh.Mesh) *halo {
	skin, ids := skinOf(m), vtkcell.GlobalIDs(m)
	h := &halo{
		Mesh: *m, box: boxOf(m, skin), byID: map[int64]int32{},
		byPlace: map[[3]float64]int32{}, lower: map[string]int32{},
		ghostCells: make([]int64, m.NumCells()), ghostPoints: make([]int64, m.NumPoints()),
	}
	for _, p := range skin {
		h.byPlace[[3]float64(m.Points[3*int(p):])] = p
		if ids != nil {
			h.byID[ids[p]] = p
		}
	}
	top := m.Dimension()
	for c, t := range m.Types {
		if t.Dimension() < top {
			h.lower[cellKey(m, c, m.Cell(c))] = int32(c)
		}
	}
	return h
}

// cellKey is the same for the copies of cell c that several parts list, given its points in one numbering.
func cellKey(m *mesh.Mesh, c int, points []int32) string {
	key := fmt.Sprint(slices.Sorted(slices.Values(points)))
	if m.CellIDs != nil {
		key += fmt.Sprint(m.CellIDs[c])
	}
	return key
}

// match gives each point of a rim the part's point that it is, or −1. Points are one if their ids
// and places are equal. Without ids, or if one id is found in two places, their places alone decide.
func (h *halo) match(b box, r rim, ignoreIDs bool) []int32 {
	same := slices.Repeat([]int32{-1}, r.Mesh.NumPoints())
	useIDs, slack := !ignoreIDs && len(h.byID) > 0 && r.IDs != nil, reach(h.box, b)
	isNear := func(x, y float64) bool { return math.Abs(x-y) <= slack }
	for i, q := range r.Skin {
		place := r.Mesh.Points[3*int(q):][:3]
		p, found := h.byPlace[[3]float64(place)]
		if useIDs {
			p, found = h.byID[r.IDs[i]]
		}
		if !found {
			continue
		}
		if !slices.EqualFunc(place, h.Points[3*int(p):][:3], isNear) {
			return h.match(b, r, true)
		}
		same[q], h.byPlaceAlone = p, h.byPlaceAlone || !useIDs
	}
	return same
}

// add takes the cells that touch the part from the rim of another. What both have, the earlier part counts.
func (h *halo) add(b box, r rim, isEarlier, ignoreIDs bool) {
	same := h.match(b, r, ignoreIDs)
	var shared []int32
	for q, p := range same {
		if p >= 0 {
			shared = append(shared, int32(q))
		}
		if p >= 0 && isEarlier {
			h.ghostPoints[p] = 1
		}
	}
	isCopy := func(c int32) bool {
		own, found := h.lower[cellKey(r.Mesh, int(c), submesh.Rows(same, 1, r.Mesh.Cell(int(c))))]
		if found && isEarlier {
			h.ghostCells[own] = 1
		}
		return found
	}
	cells := slices.DeleteFunc(touching(r.Mesh, shared), isCopy)
	if len(cells) > 0 {
		near, points := edit.Subset(r.Mesh, cells)
		attach(&h.Mesh, near, submesh.Rows(same, 1, points))
	}
	for len(h.ghostCells) < h.NumCells() {
		h.ghostCells = append(h.ghostCells, 1)
	}
	for len(h.ghostPoints) < h.NumPoints() {
		h.ghostPoints = append(h.ghostPoints, 1)
	}
}

// finish returns the part with its halo.
func (h *halo) finish() *mesh.Mesh {
	flags := func(values []int64) mesh.Field {
		return mesh.Field{Name: adjacency.GhostField, Components: 1, Ints: values}
	}
	h.CellFields = append(slices.Clip(h.CellFields), flags(h.ghostCells))
	h.PointFields = append(slices.Clip(h.PointFields), flags(h.ghostPoints))
	return &h.Mesh
}
