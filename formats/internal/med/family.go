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

// readGroups makes a group the union of the families that name it. A cell's family, negated, is its entity.
func (r *reader) readGroups() error {
	families := r.root.Child("FAS").Child(r.entry.link)
	if !families.Exists() {
		families = r.root.Child("ENS_MAA").Child(r.entry.link).Child("FAS")
	}
	cells, cellErr := members(families.Child("ELEME"), r.cellFamilies)
	points, pointErr := members(families.Child("NOEUD"), r.pointFamilies)
	for _, name := range slices.Sorted(maps.Keys(cells)) {
		assemble.AddGroup(r.Mesh, name, 0, cells[name])
	}
	for _, name := range slices.Sorted(maps.Keys(points)) {
		r.Groups = append(r.Groups, mesh.Group{Name: name, Points: assemble.Set(points[name])})
	}
	if slices.ContainsFunc(r.cellFamilies, func(family int32) bool { return family != 0 }) {
		r.Entities = r.cellFamilies
		for c, family := range r.Entities {
			r.Entities[c] = -family
		}
	}
	return cmp.Or(cellErr, pointErr)
}

// members returns the items in each group that has any, given each item's family.
func members(families hdf5.Node, familyOf []int32) (map[string][]int32, error) {
	items := map[int][]int32{}
	for i, family := range familyOf {
		items[int(family)] = append(items[int(family)], int32(i))
	}
	list, err := families.Members()
	groups, total := map[string][]int32{}, 0
	for _, family := range list {
		number, numberErr := family.Int("NUM")
		names, nameErr := groupNames(family.Child("GRO/NOM"))
		total += len(names) * len(items[number])
		if err := cmp.Or(numberErr, nameErr, limits.AtMost("members of groups", total, limits.Expanded(int64(len(familyOf))))); err != nil {
			return nil, err
		}
		for _, name := range names {
			if name != "" && items[number] != nil {
				groups[name] = append(groups[name], items[number]...)
			}
		}
	}
	return groups, err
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
		single := len(pieces) >= groupNameWidth && !slices.ContainsFunc(pieces, func(s string) bool { return len(s) > 1 })
		for _, s := range pieces {
			if all.WriteString(cmp.Or(s, "\x00")); !single {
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
