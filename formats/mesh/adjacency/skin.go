package adjacency

import (
	"slices"
	"sync/atomic"

	"github.com/dvb/dvb/formats/mesh"
)

// The names of the groups that every mesh implies. A group of the file's with such a name comes first.
const (
	BoundaryGroup = "boundary"
	SeamsGroup    = "seams"
)

const (
	seamsNote = "some cells touch without sharing their points or whole faces, as at hanging nodes, a crack or a " +
		`contact; the facets between them are the group "seams", and no part of the boundary`
	overlapNote = "some cells overlap, so the space that they share counts more than once"
)

// A Skin is the free facets of a region, told apart by geometry. Both regions have one mesh, as for [Region.Boundary].
type Skin struct {
	// Outer has the facets with nothing beyond them. Cells that lie in one place each have theirs.
	Outer *Region
	// Behind has each member of Outer as a facet of the cell behind it.
	Behind []Facet
	// Seams has the facets that lie against others, which face them: a facet that others cover, and those others.
	Seams *Region
	// Notes tells of seams, and of cells that were seen to overlap. It says nothing of ghosts.
	Notes []string
}

// Skin returns the boundary and the seams of the region, with no signs.
func (r *Region) Skin() Skin { return r.skin(isFree).unsigned() }

// OrientedSkin is [Region.Skin] for the facets and signs of [Region.Chain].
func (r *Region) OrientedSkin() Skin { return r.skin(r.isEnd, r.Signs) }

func (r *Region) skin(choose func([]side) (side, bool), orientations ...[]int8) Skin {
	var handedness []int8
	if r.Dim == r.Space {
		handedness = r.handedness()
	}
	orientations = append(orientations, handedness)
	var overlap atomic.Bool
	free := newUnevenMatcher(r, orientations...).collect(func(sides []side) (side, bool) {
		if handedness != nil && areOnOneSide(sides, handedness) {
			overlap.Store(true)
		}
		return choose(sides)
	})
	return r.skinOf(free, overlap.Load())
}

// Skin is [Region.Skin] with no second search. It leaves folds and cells that are listed twice out of its notes.
func (n *Neighbors) Skin() Skin {
	var free []side
	for i := range n.region.Cells {
		for k, j := range n.Of(i) {
			if j == Open {
				loop := AppendFacet(make([]int32, 0, 4), n.region.Mesh, n.region.Cells[i], k)
				key, _ := keyOf(n.region.Dim-1, loop)
				free = append(free, side{key: key, slot: slot{int32(i), int32(k)}})
			}
		}
	}
	return n.region.skinOf(free, false).unsigned()
}

func (s Skin) unsigned() Skin {
	s.Outer.Signs, s.Seams.Signs = nil, nil
	return s
}

func (r *Region) skinOf(free []side, overlap bool) Skin {
	all := r.regionOf(free)
	behind := make([]Facet, len(free))
	for i, s := range free {
		behind[i] = Facet{r.Cells[s.member], s.index}
	}
	contacts := findContacts(all, behind)
	skin := Skin{
		Outer: all.only(func(i int) bool { return contacts[i]&facing == 0 }),
		Seams: all.only(func(i int) bool { return contacts[i]&facing != 0 }),
	}
	// Ghosts from two other parts need not share their points, so they show nothing about the mesh.
	var seen contact
	ghosts := ghostFlags(r.Mesh.CellFields)
	for i, f := range behind {
		if contacts[i]&facing == 0 {
			skin.Behind = append(skin.Behind, f)
		}
		if ghosts == nil || ghosts[f.Cell]&1 == 0 {
			seen |= contacts[i]
		}
	}
	if seen&facing != 0 {
		skin.Notes = append(skin.Notes, seamsNote)
	}
	if seen&alongside != 0 || overlap {
		skin.Notes = append(skin.Notes, overlapNote)
	}
	return skin
}

// areOnOneSide reports whether two of the cells at a facet lie on the same side of it.
func areOnOneSide(sides []side, handedness []int8) bool {
	if len(sides) != 2 {
		return len(sides) > 2
	}
	a, b := &sides[0], &sides[1]
	return a.sign*handedness[a.member]*b.sign*handedness[b.member] > 0
}

// Implies reports whether one of the names is [BoundaryGroup] or [SeamsGroup], and m has no group of that name.
func Implies(m *mesh.Mesh, names ...string) bool {
	return slices.ContainsFunc(names, func(name string) bool {
		isNamed := func(g mesh.Group) bool { return g.Name == name }
		return (name == BoundaryGroup || name == SeamsGroup) && !slices.ContainsFunc(m.Groups, isNamed)
	})
}

// WithGroups returns a copy of m with those of the named groups that it [Implies], and the notes of its [Skin].
// They come after the other groups, the boundary last, and may be empty. Facets that the mesh lacks are added as
// cells after the rest, with the fields of the cells behind them.
// It returns m itself if there is no group to add, or if m is nil or has only vertices.
func WithGroups(m *mesh.Mesh, names ...string) (with *mesh.Mesh, notes []string) {
	if m == nil || !Implies(m, names...) || m.Dimension() < 1 {
		return m, nil
	}
	skin := Top(m).Skin()
	with = skin.Outer.Mesh
	add := func(name string, r *Region) {
		if slices.Contains(names, name) && Implies(m, name) {
			slices.Sort(r.Cells)
			with.Groups = append(slices.Clip(with.Groups), mesh.Group{Name: name, Dimension: r.Dim, Cells: r.Cells})
		}
	}
	add(SeamsGroup, skin.Seams)
	add(BoundaryGroup, skin.Outer)
	return with, skin.Notes
}
