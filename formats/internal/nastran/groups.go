package nastran

import (
	"bytes"
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strconv"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/bulk"
)

// Bulk data has no names, but each preprocessor leaves them in comments.
var (
	// propertyComments are those of HyperMesh, Femap and ANSA. Each gives a number and a name.
	propertyComments = []*regexp.Regexp{
		regexp.MustCompile(`^\$HMNAME PROP\w*\s+(\d+)\s*"([^"]+)"`),
		regexp.MustCompile(`^\$ Femap (?:with .* )?Property (\d+) : (.+)`),
		regexp.MustCompile(`^\$ANSA_NAME_COMMENT;(\d+);P[A-Z_]+;([^;]+);`),
	}
	setComment = regexp.MustCompile(`^\$HMSET\s+(\d+)\s+\d+\s*"([^"]+)"`)
	// heading is the comment of Patran or Simcenter above a property's card.
	heading = regexp.MustCompile(
		`^\$(?: Elements and Element Properties for region :|\*\s+Property:)\s*(.+?)(?:::.*)?$`)
)

// names holds the name that waits for the next property.
type names struct{ waiting string }

func (n *names) readComment(comment []byte, p *part) {
	if !bytes.Contains(comment, []byte("Property")) && !bytes.Contains(comment, []byte("Properties")) &&
		!bytes.HasPrefix(comment, []byte("$HM")) && !bytes.HasPrefix(comment, []byte("$ANSA")) {
		return
	}
	record := func(pattern *regexp.Regexp, names map[int64]string) {
		if match := pattern.FindSubmatch(comment); match != nil {
			id, _ := strconv.ParseInt(string(match[1]), 10, 64)
			names[id] = string(match[2])
		}
	}
	for _, pattern := range propertyComments {
		record(pattern, p.propertyNames)
	}
	record(setComment, p.setNames)
	if match := heading.FindSubmatch(comment); match != nil {
		n.waiting = string(match[1])
	}
}

func (n *names) give(p *part, property int64) {
	if n.waiting != "" {
		p.propertyNames[property], n.waiting = n.waiting, ""
	}
}

// property returns the property of cell c, or 0. A blank stands for the element's own id, if that is a property's.
func (r *reader) property(p *part, c int) int32 {
	of := r.kinds.list[p.Entities[c]-1]
	switch {
	case of.property != blank:
		return of.property
	case p.usualProperty[of.name] != 0:
		return p.usualProperty[of.name]
	case p.defined[p.CellIDs[c]]:
		return int32(p.CellIDs[c])
	}
	return 0
}

func (r *reader) groupProperties(p *part) {
	members := map[int32][]int32{}
	for lo, hi := 0, 0; lo < p.NumCells(); lo = hi {
		property := r.property(p, lo)
		given := r.kinds.list[p.Entities[lo]-1].property != blank
		for hi < p.NumCells() && (given && p.Entities[hi] == p.Entities[lo] || r.property(p, hi) == property) {
			hi++
		}
		if property != 0 {
			members[property] = append(members[property], assemble.Range(lo, hi-lo)...)
		}
	}
	for _, id := range slices.Sorted(maps.Keys(members)) {
		name := cmp.Or(p.propertyNames[int64(id)], bulk.PropertyName(int(id)))
		assemble.AddGroup(&p.Mesh, name, int(id), members[id])
	}
}

// A set lists grids, elements or properties, as of says, by ranges of their ids.
type set struct {
	id     int32
	of     string
	ranges [][2]int32
}

// readSet reads MSC's SET3, which is SID, its kind and ids, or OptiStruct's SET, whose ids begin on the next line.
func (r *reader) readSet(c *card) {
	s, first := set{id: c.optional(0, 0), of: c.word(1)}, 2
	listed := true
	if c.name == "SET" {
		first, listed = perLine, c.word(2) == "LIST" || c.word(2) == ""
		if s.of == "ELEM" && c.word(2) == "PROP" {
			s.of, listed = "PROP", true
		}
	}
	s.of = s.of[:min(len(s.of), 4)]
	through := false
	for i := first; i < len(c.fields); i++ {
		switch {
		case len(c.fields[i]) == 0:
		case c.word(i) == "THRU" && len(s.ranges) > 0:
			through = true
		case through:
			s.ranges[len(s.ranges)-1][1], through = c.id(i), false
		default:
			s.ranges = append(s.ranges, [2]int32{c.id(i), c.id(i)})
		}
	}
	// Sets have many more forms, such as boxes and Boolean sums, and the mesh is whole without them.
	if c.err != nil || !listed || s.of != "GRID" && s.of != "ELEM" && s.of != "PROP" {
		r.skip(c.name + " " + c.word(0))
		c.err = nil
		return
	}
	r.part.sets = append(r.part.sets, s)
}

func (r *reader) groupSets(p *part) error {
	indexes := map[string]idIndex{}
	for _, s := range p.sets {
		if indexes[s.of] == nil {
			indexes[s.of] = r.indexOf(p, s.of)
		}
		var members []int32
		for _, ids := range s.ranges {
			found := indexes[s.of].between(ids[0], ids[1])
			if err := r.spend(4 * len(found)); err != nil {
				return err
			}
			for _, e := range found {
				members = append(members, e.position)
			}
		}
		name := cmp.Or(p.setNames[int64(s.id)], bulk.SetName(int(s.id)))
		switch {
		case members == nil:
			r.notef("the set %q is left out, since none of its members is read", name)
		case s.of == "GRID":
			p.Groups = append(p.Groups, mesh.Group{Name: name, Tag: int(s.id), Points: assemble.Set(members)})
		default:
			assemble.AddGroup(&p.Mesh, name, int(s.id), members)
		}
	}
	return nil
}

// An idIndex lists points or cells in the order of some id of theirs.
type idIndex []entry

type entry struct{ id, position int32 }

func (r *reader) indexOf(p *part, of string) idIndex {
	ids := p.CellIDs
	if of == "GRID" {
		ids = p.PointIDs
	}
	list := make(idIndex, len(ids))
	for i, id := range ids {
		list[i] = entry{int32(id), int32(i)}
		if of == "PROP" {
			list[i].id = r.property(p, i)
		}
	}
	slices.SortFunc(list, func(a, b entry) int { return cmp.Compare(a.id, b.id) })
	return list
}

func (list idIndex) between(low, high int32) idIndex {
	from := func(id int64) int {
		i, _ := slices.BinarySearchFunc(list, id, func(e entry, id int64) int { return cmp.Compare(int64(e.id), id) })
		return i
	}
	return list[from(int64(min(low, high))):from(int64(max(low, high))+1)]
}
