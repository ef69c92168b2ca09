package inp

import (
	"cmp"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/mesh"
)

// A setKind is one of the kinds of set, each of which has names of its own.
type setKind int

const (
	nodeSet setKind = iota
	elementSet
	nodeSurface
	faceSurface
)

func (k setKind) ofPoints() bool { return k == nodeSet || k == nodeSurface }

type setKey struct {
	kind setKind
	name string
}

// A set is some points or cells of the mesh. Its leading members are in order and distinct.
type set struct {
	setKey
	title   string
	members []int32
	sorted  int
	// backs tells that a surface names the back of a shell.
	backs bool
}

// open returns the set of a name, which is new or was defined before and is now added to.
func (b *body) open(kind setKind, name string) *set {
	k := setKey{kind, key(name)}
	if b.named == nil {
		b.named = map[setKey]*set{}
	}
	if b.named[k] == nil {
		b.named[k] = &set{setKey: k, title: bare(name)}
		b.defined = append(b.defined, b.named[k])
	}
	return b.named[k]
}

func (b *body) numbering(kind setKind) *numbering {
	if kind.ofPoints() {
		return &b.points
	}
	return &b.cells
}

func (s *set) distinct() []int32 {
	if s.sorted < len(s.members) {
		s.members = assemble.Set(s.members)
		s.sorted = len(s.members)
	}
	return s.members
}

// readSets makes the groups. Like CalculiX, it takes each keyword in turn, so a set may name elements that follow it.
func (a *assembler) readSets() error {
	surfaces := newSurfaces(a)
	for _, b := range a.bodies {
		a.addListed(b)
		for _, keyword := range []string{"ELSET", "NSET", "SURFACE"} {
			for _, c := range b.sets {
				var err error
				switch {
				case !strings.HasPrefix(c.keyword, keyword):
				case keyword == "SURFACE":
					err = surfaces.read(b, c)
				default:
					err = a.readSet(b, c)
				}
				if err != nil {
					return err
				}
			}
		}
	}
	assemble.NumberFacets(a.m)
	a.addGroups()
	return nil
}

// addListed fills the sets that *NODE and *ELEMENT name.
func (a *assembler) addListed(b *body) {
	first := int(b.cells.first)
	for _, block := range b.blocks {
		if name := block.parameters["ELSET"]; name != "" {
			s := b.open(elementSet, name)
			s.members = append(s.members, assemble.Range(first, block.count())...)
		}
		first += block.count()
	}
	for _, list := range b.nodes {
		if list.set == "" {
			continue
		}
		s := b.open(nodeSet, list.set)
		for _, id := range list.ids {
			s.members = append(s.members, b.points.find(id))
		}
	}
}

// readSet reads *NSET or *ELSET.
func (a *assembler) readSet(b *body, c *card) error {
	name, kind := c.parameters[c.keyword], nodeSet
	if c.keyword == "ELSET" {
		kind = elementSet
	}
	if name == "" {
		return c.errorf("%s needs %s=NAME", c.title, c.keyword)
	}
	s, within := b.open(kind, name), a.within(b, kind)
	if owner := c.parameters["INSTANCE"]; owner != "" && b == a.bodies[len(a.bodies)-1] {
		switch named := a.byName[key(owner)]; {
		case named != nil:
			within = named
		case !slices.ContainsFunc(a.instances, func(in *instance) bool { return in.card != nil }):
			// A deck that was flattened for CalculiX has lost its *INSTANCE, but its sets still name it.
			a.unread.add("the file has no instances, so its own numbers are taken for those of", bare(owner))
		default:
			return c.errorf("there is no instance named %q", bare(owner))
		}
	}
	switch {
	case kind == nodeSet && c.parameters["ELSET"] != "":
		return a.addNodesOf(s, a.lookUp(s, elementSet, c.parameters["ELSET"], within, b))
	case c.generates():
		return a.generate(s, within.numbering(kind), c)
	}
	labels, plain, err := a.plainLabels(c)
	s.members = slices.Grow(s.members, len(labels))
	for _, l := range labels {
		s.members = a.appendLabel(s.members, s, within.numbering(kind), l.id())
	}
	if plain || err != nil {
		return err
	}
	for _, fields := range c.lines() {
		for _, field := range fields {
			members := a.lookUp(s, kind, string(field), within, b)
			if err := a.spend(len(members)); err != nil {
				return c.errorf("%w", err)
			}
			s.members = append(s.members, members...)
		}
	}
	return nil
}

// generates looks for the parameter GENERATE, which Abaqus lets one shorten.
func (c *card) generates() bool {
	for n := len("GEN"); n <= len("GENERATE"); n++ {
		if c.has("GENERATE"[:n]) {
			return true
		}
	}
	return false
}

// within returns the body whose labels a set of b means. A top level that has none borrows those of the only instance.
func (a *assembler) within(b *body, kind setKind) *body {
	if len(a.instances) == 1 && len(b.numbering(kind).ids) == 0 {
		return a.bodies[0]
	}
	return b
}

const undefinedMembers = "these sets name nodes, elements or sets that are not in the mesh, and are read without them"

func (a *assembler) appendLabel(members []int32, s *set, n *numbering, id int64) []int32 {
	member := n.find(id)
	if member >= 0 {
		return append(members, member)
	}
	if id != 0 { // Some writers fill a line with zeros.
		a.unread.add(undefinedMembers, s.title)
	}
	return members
}

// lookUp returns what a field of the set s stands for: a label or a set of the body within, a set of the body
// around, or either of them after the name of an instance and a dot.
func (a *assembler) lookUp(s *set, kind setKind, field string, within, around *body) []int32 {
	name := key(field)
	if name == "" {
		return nil
	}
	members, ok := a.lookIn(s, within, kind, name)
	if other := around.named[setKey{kind, name}]; !ok && other != nil {
		return other.distinct()
	}
	name = strings.TrimPrefix(name, key(a.top.name)+".")
	for dot := 0; dot < min(len(name), maxName) && !ok; dot++ {
		if name[dot] == '.' && a.byName[name[:dot]] != nil {
			members, ok = a.lookIn(s, a.byName[name[:dot]], kind, name[dot+1:])
		}
	}
	if !ok {
		a.unread.add(undefinedMembers, s.title)
	}
	return members
}

// maxName is more than the length of any name of an instance.
const maxName = 256

func (a *assembler) lookIn(s *set, b *body, kind setKind, name string) (members []int32, ok bool) {
	if id, ok := parseLabel([]byte(name)); ok && kind <= elementSet {
		return a.appendLabel(nil, s, b.numbering(kind), id), true
	}
	if other := b.named[setKey{kind, name}]; other != nil {
		return other.distinct(), true
	}
	return nil, false
}

// generate adds the ranges of a card with GENERATE. They may pass over labels that are not in use.
func (a *assembler) generate(s *set, n *numbering, c *card) error {
	for line, fields := range c.lines() {
		var values [3]int64
		for i, field := range fields[:min(len(fields), len(values))] {
			var ok bool
			if values[i], ok = parseLabel(field); !ok && len(field) > 0 {
				return unexpected(line, "the start, end or step of a range", field)
			}
		}
		first, last, step := values[0], cmp.Or(values[1], values[0]), max(values[2], 1)
		if last < first || len(fields) > len(values) {
			return line.errorf("a range is a start, an end that is not lower, and perhaps a step")
		}
		count := int((last-first)/step) + 1
		if err := a.spend(min(count, len(n.ids))); err != nil {
			return line.errorf("%w", err)
		}
		s.members = slices.Grow(s.members, min(count, len(n.ids)))
		for id := first; id <= last && count <= len(n.ids); id += step {
			if member := n.find(id); member >= 0 {
				s.members = append(s.members, member)
			}
		}
		for i := 0; i < len(n.ids) && count > len(n.ids); i++ {
			if id := n.ids[i]; first <= id && id <= last && (id-first)%step == 0 {
				s.members = append(s.members, n.first+int32(i))
			}
		}
	}
	return nil
}

func (a *assembler) addNodesOf(s *set, cells []int32) error {
	before := len(s.members)
	for _, c := range cells {
		s.members = append(s.members, a.m.Cell(int(c))...)
	}
	return a.spend(len(s.members) - before)
}

// addGroups gives the sets of an instance its name and a dot before their own, as Abaqus does. Those of the only
// instance keep their names, unless the top level has the same.
func (a *assembler) addGroups() {
	m, top, dimension := a.m, a.bodies[len(a.bodies)-1], max(a.m.Dimension(), 0)
	for _, b := range a.bodies {
		if b != top && len(a.instances) > 1 {
			assemble.AddSorted(m, bare(b.name), 0, assemble.Range(int(b.cells.first), len(b.cells.ids)))
		}
		for _, s := range b.defined {
			name, members := s.title, s.distinct()
			if b != top && (len(a.instances) > 1 || top.hasAny(s.name)) {
				name = bare(b.name) + "." + name
			}
			if s.backs {
				assemble.NoteBacks(m, "surface", name)
			}
			switch {
			case s.kind == nodeSurface && b.hasSame(nodeSet, s):
			case s.kind.ofPoints():
				m.Groups = append(m.Groups, mesh.Group{Name: name, Points: members})
			case s.kind == faceSurface && b.hasSame(elementSet, s):
			case len(members) == 0 && s.kind == faceSurface:
				m.Groups = append(m.Groups, mesh.Group{Name: name, Dimension: max(dimension-1, 0)})
			case len(members) == 0:
				m.Groups = append(m.Groups, mesh.Group{Name: name, Dimension: dimension})
			case s.kind == faceSurface:
				assemble.AddSides(m, "surface", name, 0, members)
			default:
				assemble.AddSorted(m, name, 0, members)
			}
		}
	}
}

func (b *body) hasAny(name string) bool {
	return slices.ContainsFunc([]setKind{nodeSet, elementSet, nodeSurface, faceSurface}, func(kind setKind) bool {
		return b.named[setKey{kind, name}] != nil
	})
}

// hasSame reports whether a set of another kind has the name and the members of s.
func (b *body) hasSame(kind setKind, s *set) bool {
	other := b.named[setKey{kind, s.name}]
	return other != nil && slices.Equal(other.distinct(), s.distinct())
}
