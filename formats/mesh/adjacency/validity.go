package adjacency

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/par"
)

// A Flaw is a way in which a cell is invalid.
type Flaw uint8

const (
	// Sound cells have no flaw, however they are wound.
	Sound Flaw = iota
	// Degenerate cells fail [element.Inspector.Check].
	Degenerate
	// Folded cells pass it, but lie inside out over their neighbours.
	Folded
)

// String says what is wrong with a cell, as a clause.
func (f Flaw) String() string {
	return [...]string{"it is sound", "its Jacobian changes sign or vanishes inside", "it folds over a neighbour"}[f]
}

// A Validity is the verdict on each member of a region.
type Validity struct {
	Flaws []Flaw
	// Signs has −1 for each member that must be wound the other way for its piece to be wound alike
	// and have a positive size, and +1 for the others. It is nil unless the cells fill their space.
	Signs []int8
	// Notes tells how many members are invalid, ghosts aside, and places the first.
	Notes []string
}

// Validity judges the members. Folds occur only among cells that fill their space. If all are valid by themselves and
// have one sign, their neighbours are not sought. That misses only folded cells that were mirrored to hide them,
// which [Neighbors.Validity] finds too.
func (r *Region) Validity() Validity { return r.validity(nil) }

// Validity judges the members of the region.
func (n *Neighbors) Validity() Validity { return n.region.validity(n) }

func (r *Region) validity(n *Neighbors) Validity {
	v, signs := Validity{Flaws: make([]Flaw, len(r.Cells))}, make([]int8, len(r.Cells))
	inspector := element.NewInspector(r.Mesh)
	par.Each(len(r.Cells), chunk/8, func(lo, hi int) {
		inspector := inspector.Clone()
		for i := lo; i < hi; i++ {
			if (i-lo)%64 == 0 {
				inspector.Fetch(r.Cells[i:min(i+64, hi)])
			}
			var valid bool
			if signs[i], valid = inspector.Check(int(r.Cells[i])); !valid {
				v.Flaws[i] = Degenerate
			}
		}
	})
	if r.Dim == r.Space && len(signs) > 0 {
		v.Signs = signs
		isMixed := slices.Min(signs) != slices.Max(signs)
		if n == nil && (slices.Contains(v.Flaws, Degenerate) || isMixed && r.overlaps(signs)) {
			n = r.Neighbors()
		}
		if n != nil {
			v.Signs = n.windAlike(signs)
		}
		for i, sign := range v.Signs {
			if sign != signs[i] && v.Flaws[i] == Sound {
				v.Flaws[i] = Folded
			}
		}
	}
	ghosts, count, first := ghostFlags(r.Mesh.CellFields), 0, 0
	for i, flaw := range slices.Backward(v.Flaws) {
		if flaw != Sound && (ghosts == nil || ghosts[r.Cells[i]]&1 == 0) {
			count, first = count+1, i
		}
	}
	if count > 0 {
		lead := "a cell is invalid,"
		if count > 1 {
			lead = fmt.Sprintf("%d cells are invalid, such as", count)
		}
		cell := element.Describe(r.Mesh, int(r.Cells[first]))
		v.Notes = []string{fmt.Sprintf("%s %s: %v", lead, cell, v.Flaws[first])}
	}
	return v
}

// overlaps reports whether two members lie on one side of a facet. That is far quicker than finding all neighbours.
func (r *Region) overlaps(handedness []int8) bool {
	isOverlap := func(sides []side) (side, bool) { return sides[0], areOnOneSide(sides, handedness) }
	return len(newUnevenMatcher(r, handedness).collect(isOverlap)) > 0
}

// windAlike returns the signs that wind each piece alike, and give it a positive size. The sizes of folded
// cells then cancel those that they lie on, so the sum is what the boundary encloses, however many they are.
func (n *Neighbors) windAlike(handedness []int8) []int8 {
	if handedness[0] != 0 && slices.Min(handedness) == slices.Max(handedness) && !slices.Contains(n.turns, -1) {
		return handedness
	}
	r, signs := n.region, make([]int8, len(handedness))
	var piece []int32
	for seed := range signs {
		if signs[seed] != 0 {
			continue
		}
		signs[seed], piece = cmp.Or(handedness[seed], 1), append(piece[:0], int32(seed))
		isFolded := false
		for next := 0; next < len(piece); next++ {
			i := int(piece[next])
			isFolded = isFolded || signs[i] != handedness[i]
			for k, j := range n.Of(i) {
				if turn := n.turns[n.firsts[i]+k]; j >= 0 && signs[j] == 0 && !n.IsStacked(i) {
					signs[j], piece = turn*signs[i], append(piece, j)
				}
			}
		}
		size := 0.0
		for i := 0; isFolded && i < len(piece); i++ {
			member := piece[i]
			size += float64(signs[member]*handedness[member]) * vec.Norm(element.Size(r.Mesh, int(r.Cells[member])))
		}
		for i := 0; size < 0 && i < len(piece); i++ {
			signs[piece[i]] *= -1
		}
	}
	return signs
}

// Doubts returns what to tell with a total over the region: the notes on the [Region.Validity] of
// the cells of the mesh's dimension that hold its members or, if none do, of the members.
func (r *Region) Doubts() (notes []string) {
	judged, top := r, r.Mesh.Dimension()
	if hosts := OfDimension(r.Mesh, append([]int32{}, slices.Concat(r.hosts...)...), top); len(hosts) > 0 {
		slices.Sort(hosts)
		judged = &Region{Mesh: r.Mesh, Dim: top, Space: r.Space, Cells: slices.Compact(hosts)}
	}
	for _, note := range judged.Validity().Notes {
		notes = append(notes, note+"; a total that meets such a cell is not to be trusted")
	}
	return notes
}
