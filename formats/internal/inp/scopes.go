package inp

import (
	"cmp"
	"slices"

	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/internal/linalg/affine"
)

// A scope is what a part, an instance or the top level defines. Its labels and names are its own.
type scope struct {
	name   string
	nodes  []nodeList
	blocks []block
	// sets has the cards *NSET, *ELSET and *SURFACE, which are read once the scope has its place in the mesh.
	sets []*card
}

// An instance is a part in its place, with what it adds to the part.
type instance struct {
	scope
	card      *card
	part      *scope
	placement affine.Map
}

// makeOrMove lists the keywords that make or move nodes and elements. Without them the mesh would be wrong.
var makeOrMove = []string{"NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "IMPORT", "SYMMETRICMODELGENERATION"}

// A scopeStack hands each card to the scope in which it stands.
type scopeStack struct {
	*reader
	current *scope
	// open is the card that began the current part or instance, and assembly the one that began the assembly.
	open, assembly *card
	// system is the frame of the nodes that follow.
	system affine.Map
}

func (r *reader) sort(cards []*card) error {
	s := scopeStack{reader: r, current: r.top, system: affine.Identity}
	for _, c := range cards {
		if err := s.take(c); err != nil {
			return err
		}
	}
	s.endPart()
	if c := cmp.Or(s.open, s.assembly); c != nil {
		return c.errorf("%s has no *END %s; the file may be cut short", c.title, c.keyword)
	}
	return nil
}

// endPart closes a part that has no *END PART. CalculiX passes over both keywords, so its decks may lack one.
func (s *scopeStack) endPart() {
	if s.open != nil && s.open.keyword == "PART" {
		s.unread.add("the file may be cut short, since there is no *END PART for", bare(s.current.name))
		s.current, s.open, s.system = s.top, nil, affine.Identity
	}
}

func (s *scopeStack) take(c *card) (err error) {
	switch c.keyword {
	case "HEADING", "PREPRINT":
	case "PART":
		s.endPart()
		part := &scope{name: c.parameters["NAME"]}
		s.parts = append(s.parts, part)
		return s.enter(c, part)
	case "INSTANCE":
		return s.beginInstance(c)
	case "ENDPART", "ENDINSTANCE":
		s.current, s.open, s.system = s.top, nil, affine.Identity
	case "ASSEMBLY":
		s.endPart()
		s.assembly, s.top.name = c, c.parameters["NAME"]
	case "ENDASSEMBLY":
		s.assembly = nil
	case "SYSTEM":
		s.system, err = readSystem(c)
	case "NODE":
		return s.readNodes(c, s.current, s.system)
	case "ELEMENT":
		return s.readElements(c, s.current)
	case "NSET", "ELSET", "SURFACE", "SURFACEDEFINITION":
		s.current.sets = append(s.current.sets, c)
	default:
		if slices.Contains(makeOrMove, c.keyword) {
			return c.errorf("%w", source.Unsupportedf("%s is not read, and the mesh would be wrong without it; "+
				"import the model into Abaqus/CAE and write its input file, which lists every node", c.title))
		}
		s.unread.add("only the mesh is read, without", c.title)
	}
	return err
}

func (s *scopeStack) enter(c *card, inner *scope) error {
	if s.open != nil {
		return c.errorf("%s comes before the *END %s of %s", c.title, s.open.keyword, bare(s.current.name))
	}
	s.current, s.open, s.system = inner, c, affine.Identity
	return nil
}

func (s *scopeStack) beginInstance(c *card) (err error) {
	if c.has("LIBRARY") || c.has("INSTANCE") {
		return c.errorf("%w", source.Unsupportedf("the instance comes from an earlier analysis, not from this file"))
	}
	in := &instance{scope: scope{name: cmp.Or(c.parameters["NAME"], c.parameters["PART"])}, card: c}
	s.instances = append(s.instances, in)
	in.placement, err = readPlacement(c)
	return cmp.Or(err, s.enter(c, &in.scope))
}

// findParts gives each instance its part. If there is no instance, each part stands where it was defined.
func (r *reader) findParts() error {
	byName, used := map[string]*scope{}, map[*scope]bool{}
	for _, part := range r.parts {
		byName[key(part.name)] = part
	}
	for _, in := range r.instances {
		in.part = byName[key(in.card.parameters["PART"])]
		if in.part == nil {
			return in.card.errorf("there is no part named %q", bare(in.card.parameters["PART"]))
		}
		used[in.part] = true
	}
	for _, part := range r.parts {
		if len(used) == 0 {
			in := &instance{scope: scope{name: part.name}, part: part, placement: affine.Identity}
			r.instances = append(r.instances, in)
		} else if !used[part] {
			r.unread.add("parts without an instance are left out", bare(part.name))
		}
	}
	return nil
}
