package gmsh

import (
	"bytes"
	"cmp"
	"maps"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/msh"
	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/limits"
)

// anyDimension keys the names of version 2.0, which have no dimension.
const anyDimension = -1

// A run is the cells [lo, hi), which have one dimension, one partition and the same groups.
type run struct {
	lo, hi, dimension int
	groups            []int32
	partition         int32
}

// addToRun records the group and the partition that an element of version 1 or 2 gives cell c.
func (r *reader) addToRun(c int, e element) {
	// The repeats of an element follow it, so each of their groups has a run among the latest.
	const reach = 16
	dim := e.cellType.Dimension()
	for i := len(r.runs) - 1; i >= max(len(r.runs)-reach, 0); i-- {
		u := &r.runs[i]
		if u.hi == c && u.dimension == dim && u.partition == e.partition && u.groups[0] == e.group {
			u.hi++
			return
		}
	}
	r.runs = append(r.runs, run{c, c + 1, dim, []int32{e.group}, e.partition})
}

// readNames reads $PhysicalNames, which is text in a binary file too.
func (r *reader) readNames() {
	defer func(binary bool) { r.Binary = binary }(r.Binary)
	r.Binary = false
	for n := r.Count("physical names", 4); n > 0 && r.Err() == nil; n-- {
		r.More()
		start := r.Pos
		line := r.Line()
		// The name may follow its number with no space, as Elmer writes it.
		numbers, _, _ := bytes.Cut(line, []byte(`"`))
		s := r.on(&text.Scanner{Data: r.Data[:start+len(numbers)], Pos: start})
		group := key{dimension: anyDimension}
		if hasDimension(numbers) {
			group.dimension = s.dimension()
		}
		group.tag = unsigned(s.tag())
		if s.Err() != nil {
			r.Pos = start
			r.Expected("a dimension, a tag and a name", line)
			return
		}
		r.names[group] = unquote(bytes.TrimSpace(line[s.Pos-start:]))
	}
}

// hasDimension reports whether the opening of a physical name's line has two numbers, where version 2.0 has one.
func hasDimension(opening []byte) bool {
	s := text.NewScanner(opening)
	s.Int()
	s.Int()
	return s.Err() == nil
}

func unquote(line []byte) string {
	if rest, ok := bytes.CutPrefix(line, []byte(`"`)); ok {
		line = rest
		if bytes.Contains(rest, []byte(`"`)) {
			line = rest[:bytes.LastIndexByte(rest, '"')]
		}
	}
	return text.String(line)
}

// makeGroups lists the physical groups by dimension and tag. Those without cells
// are kept, so that the files of one partitioned mesh have the same groups.
func (r *reader) makeGroups() error {
	sizes, err := r.groupSizes()
	if err != nil {
		return err
	}
	cells := make(map[key][]int32, len(sizes))
	for group, n := range sizes {
		if n > 0 {
			cells[group] = make([]int32, 0, n)
		}
	}
	for _, u := range r.runs {
		for _, tag := range u.groups {
			group := key{u.dimension, unsigned(tag)}
			if list, ok := cells[group]; ok {
				for c := u.lo; c < u.hi; c++ {
					list = append(list, int32(c))
				}
				cells[group] = list
			}
		}
	}
	for _, group := range slices.SortedFunc(maps.Keys(sizes), compareKeys) {
		dim, tag := group.dimension, int(group.tag)
		name := cmp.Or(r.names[group], r.names[key{anyDimension, group.tag}], msh.DefaultName(dim, tag))
		if !slices.IsSorted(cells[group]) {
			slices.Sort(cells[group])
		}
		members := slices.Compact(cells[group])
		r.m.Groups = append(r.m.Groups, mesh.Group{Name: name, Dimension: dim, Tag: tag, Cells: members})
	}
	return nil
}

func compareKeys(a, b key) int {
	return cmp.Or(cmp.Compare(a.dimension, b.dimension), cmp.Compare(a.tag, b.tag))
}

// groupSizes counts the cells of every group that the file mentions.
func (r *reader) groupSizes() (map[key]int, error) {
	sizes := map[key]int{}
	for group := range r.names {
		if group.dimension != anyDimension {
			sizes[group] = 0
		}
	}
	for owner, e := range r.entities {
		for _, tag := range e.groups {
			sizes[key{owner.dimension, unsigned(tag)}] = 0
		}
	}
	total := 0
	for _, u := range r.runs {
		total += max(u.hi-u.lo, 1) * len(u.groups)
		if err := limits.AtMost("group memberships", total, limits.FileExpanded(len(r.Data))/4); err != nil {
			return nil, err
		}
		for _, tag := range u.groups {
			sizes[key{u.dimension, unsigned(tag)}] += u.hi - u.lo
		}
	}
	// The tag 0 stands for no group, unless it has been given a name.
	maps.DeleteFunc(sizes, func(group key, _ int) bool { return group.tag == 0 && r.names[group] == "" })
	return sizes, nil
}

// makePartitionField gives the cells of a partitioned mesh the number of their partition.
func (r *reader) makePartitionField() {
	if !slices.ContainsFunc(r.runs, func(u run) bool { return u.partition != 0 }) {
		return
	}
	partitions := make([]int64, r.m.NumCells())
	for _, u := range r.runs {
		for c := u.lo; c < u.hi; c++ {
			partitions[c] = int64(u.partition)
		}
	}
	r.m.CellFields = append(r.m.CellFields, mesh.Field{Name: msh.PartitionField, Components: 1, Ints: partitions})
}
