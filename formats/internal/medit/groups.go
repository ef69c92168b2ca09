package medit

import (
	"bytes"
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strconv"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/gmf"
	"github.com/dvb/dvb/internal/codec/msh"
	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/limits"
)

// maxReferences is the number of references past which they are a field, since they can be no groups.
const maxReferences = 1 << 12

// A key is a reference on the cells of one dimension, or for dimension 0, on points.
type key struct{ dimension, ref int }

// A groupName puts a reference into a group.
type groupName struct {
	key
	tag  int
	name string
}

var groupComment = regexp.MustCompile(`(?m)^\s*` + gmf.GroupComment + ` ([0-3]) (-?\d+) (-?\d+) "(.*)"`)

// readNames reads rows of a section's code, a reference and a name.
func (r *reader) readNames() {
	const width = 256
	for range r.count("names", 0, 2) {
		var row [2]int64
		r.ints(r.Scanner, row[:])
		n := groupName{key: key{ref: int(row[1])}, tag: int(row[1])}
		if r.Binary {
			name, _, _ := bytes.Cut(r.Take(width), []byte{0})
			n.name = text.String(bytes.TrimSpace(name))
		} else {
			n.name = string(bytes.Trim(r.Line(), `"`))
		}
		if i := slices.IndexFunc(gmf.Sections, func(s gmf.Section) bool { return s.Code == int(row[0]) }); i >= 0 {
			n.dimension = gmf.Sections[i].Type.Dimension()
		}
		r.names = append(r.names, n)
	}
}

func (r *reader) readList(list gmf.List) {
	members := make([]int64, r.count(list.Name, 0, 1))
	r.ints(r.Scanner, members)
	r.lists[list.Name] = append(r.lists[list.Name], members...)
}

// makeGroups makes a group of each reference but the points' 0, and of each list.
func (r *reader) makeGroups() error {
	cells, points := map[key][]int32{}, map[key][]int32{}
	for _, b := range r.blocks {
		gather(cells, r.Types[b.lo].Dimension(), r.cellRefs[:b.hi], b.lo)
	}
	gather(points, 0, r.pointRefs, 0)
	delete(points, key{})
	if len(cells) > maxReferences {
		r.CellFields, cells = r.asField("cells", r.cellRefs), nil
	}
	if len(points) > maxReferences {
		r.PointFields, points = r.asField("points", r.pointRefs), map[key][]int32{}
	}
	maps.Copy(points, cells)
	if err := r.nameGroups(points); err != nil {
		return err
	}
	for _, list := range gmf.Lists {
		r.groupList(list)
	}
	return nil
}

// gather adds the items from first on to the members of their references, a run at a time.
func gather(members map[key][]int32, dimension int, refs []int32, first int) {
	for lo, hi := first, first; lo < len(refs); lo = hi {
		for hi < len(refs) && refs[hi] == refs[lo] {
			hi++
		}
		k := key{dimension, int(refs[lo])}
		list := slices.Grow(members[k], hi-lo)
		for i := lo; i < hi; i++ {
			list = append(list, int32(i))
		}
		members[k] = list
	}
}

func (r *reader) asField(what string, refs []int32) []mesh.Field {
	f := mesh.Field{Name: "reference", Components: 1, Ints: make([]int64, len(refs))}
	for i, ref := range refs {
		f.Ints[i] = int64(ref)
	}
	assemble.Notef(&r.Mesh, "the %s have over %d references, so these are the field %q", what, maxReferences, f.Name)
	return []mesh.Field{f}
}

// nameGroups puts each reference into the groups that the file names for it, or else into one like "surface_3".
func (r *reader) nameGroups(members map[key][]int32) error {
	for _, match := range groupComment.FindAllSubmatch(r.tail, -1) {
		number := func(i int) int {
			n, _ := strconv.Atoi(string(match[i]))
			return n
		}
		r.names = append(r.names, groupName{key{number(1), number(2)}, number(3), string(match[4])})
	}
	named := map[key]bool{}
	for _, n := range r.names {
		named[n.key] = true
	}
	byKey := func(a, b key) int { return cmp.Or(cmp.Compare(a.dimension, b.dimension), cmp.Compare(a.ref, b.ref)) }
	for _, k := range slices.SortedFunc(maps.Keys(members), byKey) {
		if !named[k] {
			r.names = append(r.names, groupName{k, k.ref, msh.DefaultName(k.dimension, k.ref)})
		}
	}
	positions, total := map[groupName]int{}, 0
	for _, n := range r.names {
		more := members[n.key]
		total += len(more)
		if err := limits.AtMost("members of groups", total, limits.FileExpanded(len(r.Data))/4); err != nil {
			return err
		}
		n.ref = 0
		if i, known := positions[n]; known {
			r.Groups[i].Cells = append(r.Groups[i].Cells, more...)
		} else if more != nil {
			positions[n] = len(r.Groups)
			g := mesh.Group{Name: n.name, Dimension: n.dimension, Tag: n.tag, Cells: slices.Clone(more)}
			r.Groups = append(r.Groups, g)
		}
	}
	for i := range r.Groups {
		g := &r.Groups[i]
		g.Cells = assemble.Set(g.Cells)
		if g.Dimension == 0 {
			g.Points, g.Cells = g.Cells, nil
		}
	}
	return nil
}

func (r *reader) groupList(list gmf.List) {
	if len(r.lists[list.Name]) == 0 {
		return
	}
	among := r.ofShape(list.Of)
	if list.Of == mesh.Vertex {
		among = assemble.Range(0, r.NumPoints())
	}
	var members []int32
	for _, i := range r.lists[list.Name] {
		if i < 1 || i > int64(len(among)) {
			assemble.Notef(&r.Mesh, "%s is left out: it names the %v %d of %d", list.Name, list.Of, i, len(among))
			return
		}
		members = append(members, among[i-1])
	}
	if list.Of == mesh.Vertex {
		r.Groups = append(r.Groups, mesh.Group{Name: list.Name, Points: assemble.Set(members)})
	} else {
		assemble.AddGroup(&r.Mesh, list.Name, 0, members)
	}
}
