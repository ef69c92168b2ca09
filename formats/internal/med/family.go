package med

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/hdf5"
	"github.com/dvb/dvb/internal/limits"
)

// groupNameWidth is the room for the name of a group.
const groupNameWidth = 80

// readGroups makes a group the union of the families that name it. A cell's family, less its sign, is its entity.
//
// By convention the families of cells are negative and those of nodes positive, and libmed files
// a family by its sign alone. So a number is sought among the other kind too.
func (r *reader) readGroups() error {
	families := r.root.Child("FAS").Child(r.entry.link)
	if !families.Exists() {
		families = r.root.Child("ENS_MAA").Child(r.entry.link).Child("FAS")
	}
	ofCells, cellErr := readFamilies(families.Child("ELEME"))
	ofPoints, pointErr := readFamilies(families.Child("NOEUD"))
	if err := cmp.Or(cellErr, pointErr); err != nil {
		return err
	}
	cells, cellErr := members(r.cellFamilies, ofCells, ofPoints)
	points, pointErr := members(r.pointFamilies, ofPoints, ofCells)
	for _, name := range slices.Sorted(maps.Keys(cells)) {
		assemble.AddGroup(r.Mesh, name, 0, cells[name])
	}
	for _, name := range slices.Sorted(maps.Keys(points)) {
		r.Groups = append(r.Groups, mesh.Group{Name: name, Points: assemble.Set(points[name])})
	}
	if slices.ContainsFunc(r.cellFamilies, func(family int32) bool { return family != 0 }) {
		r.Entities = r.cellFamilies
	}
	if r.Entities != nil && slices.Min(r.Entities) < 0 {
		for c, family := range r.Entities {
			r.Entities[c] = -family
		}
	}
	return cmp.Or(cellErr, pointErr)
}

// readFamilies returns the names of the groups of each family, by its number.
func readFamilies(group hdf5.Node) (map[int][]string, error) {
	groups := map[int][]string{}
	return groups, each(group, func(family hdf5.Node) error {
		number, numberErr := family.Int("NUM")
		names, nameErr := groupNames(family.Child("GRO/NOM"))
		groups[number] = append(groups[number], names...)
		return cmp.Or(numberErr, nameErr)
	})
}

// members returns the items in each group that has any, given each item's
// family, the families of that kind of item, and those of the other kind.
func members(familyOf []int32, own, others map[int][]string) (map[string][]int32, error) {
	items := map[int][]int32{}
	for i, family := range familyOf {
		items[int(family)] = append(items[int(family)], int32(i))
	}
	groups, total := map[string][]int32{}, 0
	for number, list := range items {
		names, known := own[number]
		if !known && number != 0 {
			names = others[number]
		}
		total += len(names) * len(list)
		if err := limits.AtMost("members of groups", total, limits.Expanded(int64(len(familyOf)))); err != nil {
			return nil, err
		}
		for _, name := range names {
			if name != "" {
				groups[name] = append(groups[name], list...)
			}
		}
	}
	return groups, nil
}

// groupNames reads names that are stored as rows of bytes, as single characters or as strings.
func groupNames(n hdf5.Node) ([]string, error) {
	if !n.Exists() {
		return nil, nil
	}
	a, err := n.Dataset()
	if err != nil {
		return nil, err
	}
	var all strings.Builder
	if a.Class == hdf5.Text {
		var pieces []string
		pieces, err = a.Strings()
		isLong := func(s string) bool { return len(s) > 1 }
		single := len(pieces) >= groupNameWidth && !slices.ContainsFunc(pieces, isLong)
		for _, s := range pieces {
			all.WriteString(cmp.Or(s, "\x00"))
			if !single {
				all.WriteString(strings.Repeat(" ", (groupNameWidth-all.Len()%groupNameWidth)%groupNameWidth))
			}
		}
	} else {
		var codes []int32
		codes, err = hdf5.Read[int32](a)
		for _, code := range codes {
			all.WriteByte(byte(code))
		}
	}
	return cut(all.String(), groupNameWidth, all.Len()/groupNameWidth), err
}
