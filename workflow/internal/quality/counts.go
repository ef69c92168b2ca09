package quality

import (
	"context"
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/codec/weld"
	"github.com/dvb/dvb/internal/linalg/forest"
)

// These are the places of the counts in [Tally.Counts].
const (
	Invalid = iota
	DuplicateCells
	CoincidentPoints
	UnusedPoints
	Seams
	Pieces
	numCounts
)

var countNames = [numCounts]string{
	"invalid", "duplicate_cells", "coincident_points", "unused_points", "seams", "pieces",
}

// isGhost returns the test of whether another part counts a cell or a point, given the fields on those.
func isGhost(fields []mesh.Field) func(i int) bool {
	at := slices.IndexFunc(fields, func(f mesh.Field) bool { return f.Name == adjacency.GhostField && f.Ints != nil })
	return func(i int) bool { return at >= 0 && fields[at].Ints[i]&1 == 1 }
}

// count finds what concerns the mesh as a whole.
func (g *grades) count(ctx context.Context, t *Tally) error {
	m := g.region.Mesh
	place, err := weld.Equal(ctx, m.Points)
	if err != nil {
		return err
	}
	// uses counts the points at each place.
	uses, isGhostPoint := make([]int32, len(place)), isGhost(m.PointFields)
	isUsed := make([]bool, len(place))
	for _, p := range m.Nodes {
		isUsed[p] = true
	}
	for p, at := range place {
		if uses[at]++; uses[at] > 1 && !isGhostPoint(p) {
			t.Counts[CoincidentPoints]++
		}
		if !isUsed[p] && !isGhostPoint(p) {
			t.Counts[UnusedPoints]++
		}
	}
	t.Counts[DuplicateCells] = g.countDuplicates(place, uses)

	skin := g.neighbors.Skin()
	t.Counts[Seams] = len(skin.Seams.Owned().Cells)
	t.Notes = slices.Concat(skin.Notes, unjudged(m))
	t.Counts[Pieces], t.Joints = findPieces(m)
	return nil
}

// countDuplicates counts the cells whose nodes are at the places of an earlier one's.
func (g *grades) countDuplicates(place, uses []int32) (count int) {
	r, seen := g.region, map[string]bool{}
	hasTwins := slices.ContainsFunc(uses, func(n int32) bool { return n > 1 })
	hasTwin := func(p int32) bool { return uses[place[p]] > 1 }
	var places []int32
	var key []byte
	for _, i := range g.owned {
		nodes := r.Mesh.Cell(int(r.Cells[i]))
		isSuspect := g.neighbors.IsStacked(int(i)) || hasTwins && slices.ContainsFunc(nodes, hasTwin)
		if !isSuspect {
			continue
		}
		places, key = places[:0], key[:0]
		for _, p := range nodes {
			places = append(places, place[p])
		}
		slices.Sort(places)
		for _, p := range slices.Compact(places) {
			key = binary.LittleEndian.AppendUint32(key, uint32(p))
		}
		if seen[string(key)] {
			count++
		}
		seen[string(key)] = true
	}
	return count
}

// A Joint is a cell at a cut between parts, with its piece. The parts on both sides know it by its centre,
// in single precision, since they may differ in the last digits.
type Joint struct {
	Centre [3]float32
	Piece  int
}

// findPieces counts the sets of cells that are joined through shared points. Vertex cells make none.
func findPieces(m *mesh.Mesh) (count int, joints []Joint) {
	parent := make([]int32, m.NumPoints())
	for p := range parent {
		parent[p] = int32(p)
	}
	for c := range m.Types {
		nodes := m.Cell(c)
		root := forest.Root(parent, nodes[0])
		for _, p := range nodes[1:] {
			if parent[p] != root {
				other := forest.Root(parent, p)
				parent[max(root, other)], root = min(root, other), min(root, other)
			}
		}
	}
	isGhostCell, atCut := isGhost(m.CellFields), make([]bool, len(parent))
	hasCuts := false
	for c := range m.Types {
		for i := 0; isGhostCell(c) && i < len(m.Cell(c)); i++ {
			atCut[m.Cell(c)[i]], hasCuts = true, true
		}
	}
	// number counts the piece of each root from 1.
	number := make([]int32, len(parent))
	for c, t := range m.Types {
		if t == mesh.Vertex {
			continue
		}
		root := forest.Root(parent, m.Cell(c)[0])
		if number[root] == 0 {
			count++
			number[root] = int32(count)
		}
		if hasCuts && slices.ContainsFunc(m.Cell(c), func(p int32) bool { return atCut[p] }) {
			_, x := element.Identify(m, c)
			centre := [3]float32{float32(x[0]), float32(x[1]), float32(x[2])}
			joints = append(joints, Joint{centre, int(number[root]) - 1})
		}
	}
	return count, joints
}

// joinPieces counts the pieces of a mesh from those of its parts.
func joinPieces(tallies []*Tally) (count int) {
	var parent []int
	first := map[[3]float32]int{}
	for _, t := range tallies {
		offset := len(parent)
		for piece := range t.Counts[Pieces] {
			parent, count = append(parent, offset+piece), count+1
		}
		for _, j := range t.Joints {
			other, ok := first[j.Centre]
			if !ok {
				first[j.Centre] = offset + j.Piece
			} else if a, b := forest.Root(parent, other), forest.Root(parent, offset+j.Piece); a != b {
				parent[a], count = b, count-1
			}
		}
	}
	return count
}

// unjudged returns a note if the mesh has cells of a lower dimension that lie on no other, as shells and beams do.
func unjudged(m *mesh.Mesh) (notes []string) {
	for dim := m.Dimension() - 1; dim > 0; dim-- {
		cells := adjacency.OfDimension(m, nil, dim)
		if len(cells) == 0 {
			continue
		}
		r := adjacency.New(m, dim, cells).Owned()
		for i := range r.Cells {
			if len(r.Hosts(i)) == 0 {
				notes = append(notes, fmt.Sprintf("cells of dimension %d that lie on no other are not judged; "+
					"choose them with Options.Groups", dim))
				break
			}
		}
	}
	return notes
}
