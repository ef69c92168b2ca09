package med

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/dvb/dvb/exporters/internal/fit"
	"github.com/dvb/dvb/internal/codec/deck"
)

// groups is the groups of points, or those of cells.
type groups struct {
	names   []string
	tags    []int
	members [][]int32
}

// writeFamilies returns the family of each point and cell. A family is the items that are in the same groups.
// Those of points have positive numbers, those of cells negative ones, and 0 is for no group.
func (w *writer) writeFamilies() (ofPoints, ofCells []int32) {
	var points, cells groups
	var empty []string
	// A name may serve once for points, and once for the cells of each dimension.
	var taken [5]deck.Names
	add := func(to *groups, among int, name string, tag int, members []int32) {
		taken[among].Longest, taken[among].Legal = groupWidth, unicode.IsGraphic
		to.names = append(to.names, w.Renamed("group", name, taken[among].Fit(strings.TrimRight(name, " "))))
		to.tags, to.members = append(to.tags, tag), append(to.members, members)
	}
	for _, g := range w.m.Groups {
		if len(g.Points) > 0 {
			add(&points, 4, g.Name, g.Tag, g.Points)
		}
		if len(g.Cells) > 0 {
			add(&cells, w.m.Types[g.Cells[0]].Dimension(), g.Name, g.Tag, g.Cells)
		}
		if len(g.Points)+len(g.Cells) == 0 {
			empty = append(empty, g.Name)
		}
	}
	w.LeaveOut("empty groups", empty)
	root := "/FAS/" + meshName
	w.group(root+"/FAMILLE_ZERO", "NUM", 0)
	ofPoints = w.divide(root+"/NOEUD", +1, points, make([]int32, w.m.NumPoints()))
	entities := w.m.Entities
	if entities == nil {
		entities = make([]int32, w.m.NumCells())
	}
	ofCells = w.divide(root+"/ELEME", -1, cells, entities)
	if w.m.Entities != nil && !slices.EqualFunc(ofCells, entities, func(family, e int32) bool { return family == -e }) {
		w.Addf("MED has no entities; they are left out")
	}
	return ofPoints, ofCells
}

// divide writes the families of some items, and returns each item's. A family has the tag of its only
// group if it can, or else the entity of its earliest item, as the reader takes a family for an entity.
func (w *writer) divide(root string, sign int, g groups, entities []int32) []int32 {
	families, parts := fit.Partition(len(entities), g.members)
	wishes := make([]int, len(parts))
	for item, part := range slices.Backward(families) {
		wishes[part] = int(entities[item])
	}
	for part, among := range parts {
		if len(among) == 1 {
			wishes[part] = cmp.Or(g.tags[among[0]], wishes[part])
		}
	}
	numbers := append([]int{0}, fit.Tags(wishes[1:], math.MaxInt32)...)
	for part := 1; part < len(parts); part++ {
		at := fmt.Sprintf("%s/FAM_%d", root, sign*numbers[part])
		w.group(at, "NUM", sign*numbers[part])
		names := make([][groupWidth]int8, len(parts[part]))
		for i, group := range parts[part] {
			for k, c := range []byte(g.names[group]) {
				names[i][k] = int8(c)
			}
		}
		w.group(at+"/GRO", "NBR", len(names))
		w.Dataset(at+"/GRO/NOM", names)
	}
	for item, part := range families {
		families[item] = int32(sign * numbers[part])
	}
	return families
}
