package gmsh

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/msh"
	"github.com/dvb/dvb/internal/codec/vtkcell"
)

// maxName is the most bytes of a name that Gmsh reads back from every version.
const maxName = 120

// A group is a physical group: the cells of one dimension in a group of the mesh.
type group struct {
	dimension int
	tag       int64
	name      string
}

// An entity is the cells of one dimension that share their source entity and their groups.
// In msh it is entities that belong to groups, so those of the source may have to be divided.
type entity struct {
	dimension int
	tag       int64
	// groups holds positions in the writer's groups.
	groups []int
	cells  int
}

// findEntities starts from the source's entities, and lets each group divide them.
func (w *writer) findEntities() {
	m := w.m
	w.owner = make([]int32, m.NumCells())
	position, previous := map[[3]int32]int32{}, [3]int32{-1}
	// Gmsh's API shows one type of each shape in an entity, so further types are kept apart.
	var variant, variants [256]int32
	for c, t := range m.Types {
		if variant[t] == 0 {
			variants[t.Linear()]++
			variant[t] = variants[t.Linear()]
		}
		source := [3]int32{int32(t.Dimension()), 0, variant[t]}
		if c < len(m.Entities) {
			source[1] = m.Entities[c]
		}
		if source == previous {
			w.owner[c] = w.owner[c-1]
		} else if e, ok := position[source]; ok {
			w.owner[c] = e
		} else {
			w.owner[c], position[source] = int32(len(w.entities)), int32(len(w.entities))
			w.entities = append(w.entities, entity{dimension: t.Dimension(), tag: int64(source[1])})
		}
		w.entities[w.owner[c]].cells++
		previous = source
	}
	for _, g := range m.Groups {
		w.divide(g)
	}
	w.number()
}

// divide moves the cells of g to entities of their own.
func (w *writer) divide(g mesh.Group) {
	physical := [4]int{-1, -1, -1, -1}
	declare := func(dim int) int {
		if physical[dim] < 0 {
			physical[dim] = len(w.groups)
			w.groups = append(w.groups, group{dim, int64(g.Tag), g.Name})
		}
		return physical[dim]
	}
	if len(g.Cells) == 0 {
		declare(min(max(g.Dimension, 0), 3))
	}
	moved := map[int32]int32{}
	for _, c := range g.Cells {
		from := w.owner[c]
		to, ok := moved[from]
		if !ok {
			e := w.entities[from]
			to, moved[from] = int32(len(w.entities)), int32(len(w.entities))
			w.entities = append(w.entities,
				entity{e.dimension, e.tag, append(slices.Clip(e.groups), declare(e.dimension)), 0})
		}
		w.owner[c] = to
		w.entities[from].cells--
		w.entities[to].cells++
	}
}

// number gives the groups, and the entities that have cells, distinct tags.
func (w *writer) number() {
	for dim := range 4 {
		var groups, entities []*int64
		for i, g := range w.groups {
			if g.dimension == dim {
				groups = append(groups, &w.groups[i].tag)
			}
		}
		for i, e := range w.entities {
			if e.dimension == dim && e.cells > 0 {
				entities = append(entities, &w.entities[i].tag)
			}
		}
		if n := makeDistinct(groups); n > 0 {
			w.note("%d groups of dimension %d get new tags, as msh needs distinct positive ones", n, dim)
		}
		if n := makeDistinct(entities); n > 0 {
			w.note("%d entities of dimension %d get new tags, as each needs a positive one of its own, "+
				"and cells of one order in the same groups", n, dim)
		}
	}
}

// makeDistinct replaces each tag that is taken or not positive by the lowest free one,
// and returns how many of those were not 0.
func makeDistinct(tags []*int64) (changed int) {
	taken := map[int64]bool{}
	var unfit []*int64
	for _, tag := range tags {
		if *tag < 1 || *tag > math.MaxInt32 || taken[*tag] {
			unfit = append(unfit, tag)
		}
		taken[*tag] = true
	}
	free := int64(1)
	for _, tag := range unfit {
		for taken[free] {
			free++
		}
		if *tag != 0 {
			changed++
		}
		*tag, taken[free] = free, true
	}
	return changed
}

// namedGroups returns the groups that need a name in the file, with the name they get.
func (w *writer) namedGroups() (named []group) {
	used := make([]bool, len(w.groups))
	for _, e := range w.entities {
		for _, g := range e.groups {
			used[g] = true
		}
	}
	taken := [4]vtkcell.Names{{}, {}, {}, {}}
	for i, g := range w.groups {
		if unnamed := msh.DefaultName(g.dimension, int(g.tag)); !used[i] || g.name != unnamed {
			g.name = w.name("group", cmp.Or(g.name, unnamed), taken[g.dimension])
			named = append(named, g)
		}
	}
	return named
}

// name returns a name that Gmsh reads back whole and that is not taken.
func (w *writer) name(kind, name string, taken vtkcell.Names) string {
	fit := vtkcell.Clean(strings.ReplaceAll(name, `"`, "'"), "")
	fit = taken.Unique(strings.ToValidUTF8(fit[:min(len(fit), maxName)], ""))
	if fit != name {
		w.note("the %s %q is written as %q", kind, name, fit)
	}
	return fit
}
