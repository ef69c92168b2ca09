package openfoam

import (
	"cmp"
	"fmt"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/par"
)

// A polyMesh is the cells of one processor, or of an undivided case. Each face points out of its
// owner. The inner faces come first, and have a neighbor; the patches divide the rest.
type polyMesh struct {
	faces           assemble.Table
	owner, neighbor []int32
	points, cells   int
	patches         []*patch
	// zones has those of cells, of faces and of points.
	zones [3][]zone
	// cellNumbers and pointNumbers are those in the undivided mesh, if the decomposition left them.
	cellNumbers, pointNumbers []int32
}

// A patch is the faces from start to start+size.
type patch struct {
	name, kind  string
	groups      []string
	start, size int
	entries     *dictionary
}

// isCut reports whether the patch is only there because the mesh is divided.
func (p *patch) isCut() bool { return p.kind == "processor" }

// group returns the name that the patch has in the undivided mesh.
func (p *patch) group() string { return cmp.Or(p.entries.word("referPatch"), p.name) }

// A zone is a named set. A face of one is flipped if it points against the zone.
type zone struct {
	name             string
	members, flipped []int32
}

// The kinds of zone.
const (
	cellZones = iota
	faceZones
	pointZones
)

var zoneNames = [3]string{"cell", "face", "point"}

// readPolyMesh reads all of a mesh that has so many points, but those.
func (r *reader) readPolyMesh(rank, points int) (*polyMesh, error) {
	m := &polyMesh{points: points}
	steps := []struct {
		file  string
		parse func(*parser)
	}{
		{"faces", m.parseFaces}, {"owner", m.parseOwners},
		{"neighbour", m.parseNeighbors}, //nolint:misspell // It is OpenFOAM's name.
		{"boundary", m.parseBoundary},
		{"cellZones", func(p *parser) { m.parseZones(p, cellZones, m.cells) }},
		{"faceZones", func(p *parser) { m.parseZones(p, faceZones, m.faces.Len()) }},
		{"pointZones", func(p *parser) { m.parseZones(p, pointZones, points) }},
		{"cellProcAddressing", func(p *parser) { m.cellNumbers = p.labelList(1) }},
		{"pointProcAddressing", func(p *parser) { m.pointNumbers = p.labelList(1) }},
	}
	const required = 4
	for i, step := range steps {
		name, isCurrent := r.meshFile(step.file)
		if i >= required && !isCurrent {
			continue
		}
		if err := r.parse(rank, name, step.parse); err != nil && (i < required || !isAbsent(err)) {
			return nil, err
		}
	}
	return m, nil
}

func (m *polyMesh) parseFaces(p *parser) {
	m.faces = p.faceList()
	if p.Err() != nil {
		return
	}
	p.refusal = par.For(p.ctx, m.faces.Len(), 1<<16, func(lo, hi int) error {
		for f := lo; f < hi; f++ {
			face := m.faces.Row(f)
			if k := assemble.Outside(face, m.points); k >= 0 {
				return fmt.Errorf("face %d has the point %d, but there are %d", f, face[k], m.points)
			} else if len(face) < 3 {
				return fmt.Errorf("face %d has %d points", f, len(face))
			}
		}
		return nil
	})
}

// cellList reads the cell on one side of each face.
func (m *polyMesh) cellList(p *parser) []int32 {
	cells := p.labelList(m.faces.Len())
	for len(cells) > 0 && cells[len(cells)-1] == -1 { // Old versions give boundary faces this neighbor.
		cells = cells[:len(cells)-1]
	}
	if f := assemble.Outside(cells, m.faces.Len()); f >= 0 {
		p.refuse("face %d has the cell %d, which %d faces cannot make", f, cells[f], m.faces.Len())
	}
	highest := int32(-1)
	for _, c := range cells {
		highest = max(highest, c)
	}
	m.cells = max(m.cells, int(highest)+1)
	return cells
}

func (m *polyMesh) parseOwners(p *parser) {
	if m.owner = m.cellList(p); len(m.owner) != m.faces.Len() {
		p.refuse("there are %d owners for %d faces", len(m.owner), m.faces.Len())
	}
}

func (m *polyMesh) parseNeighbors(p *parser) {
	if m.neighbor = m.cellList(p); len(m.neighbor) > m.faces.Len() {
		p.refuse("there are %d neighbors for %d faces", len(m.neighbor), m.faces.Len())
	}
}

// namedDictionaries reads a list of dictionaries that each follow their name.
func (p *parser) namedDictionaries(visit func(name string, d *dictionary)) {
	if c := p.peek(); c != '(' && (c < '0' || c > '9') { // Since OpenFOAM 13, zones may be plain entries.
		all := new(dictionary)
		p.entries(all, 0)
		for _, e := range all.entries {
			visit(e.key, all.last(e.key).dict)
		}
		return
	}
	if p.peek() != '(' && p.count(1) == 0 && p.peek() == 0 {
		return
	}
	name := ""
	for _, list := range p.value(nil, new(dictionary)) {
		for _, v := range list.list {
			if v.dict != nil && p.Err() == nil {
				visit(name, v.dict)
			}
			name = v.word
		}
	}
}

func (m *polyMesh) parseBoundary(p *parser) {
	next := len(m.neighbor)
	p.namedDictionaries(func(name string, d *dictionary) {
		own := &patch{name: name, kind: d.word("type"), entries: d}
		own.start, own.size = d.integer("startFace"), d.integer("nFaces")
		for _, group := range d.last("inGroups").list {
			own.groups = append(own.groups, group.word)
		}
		if own.kind == "wall" || constraints[own.kind] {
			own.groups = append(own.groups, own.kind)
		}
		if own.start != next || own.size < 0 {
			p.refuse("patch %q has startFace %q and nFaces %q, but the next face is %d",
				name, d.word("startFace"), d.word("nFaces"), next)
		}
		m.patches, next = append(m.patches, own), next+own.size
	})
	if next != m.faces.Len() {
		p.refuse("the patches end at face %d, but there are %d faces", next, m.faces.Len())
	}
}

// parseZones reads the zones of a kind, which has n items.
func (m *polyMesh) parseZones(p *parser, kind, n int) {
	p.namedDictionaries(func(name string, d *dictionary) {
		z := zone{name, p.labelsOf(d, zoneNames[kind]+"Labels", n), p.labelsOf(d, "flipMap", n)}
		if i := assemble.Outside(z.members, n); i >= 0 {
			p.refuse("zone %q has the %s %d, but there are %d", name, zoneNames[kind], z.members[i], n)
		} else if kind == faceZones && len(z.flipped) != len(z.members) {
			p.refuse("zone %q has %d faces, but a flipMap of %d", name, len(z.members), len(z.flipped))
		}
		m.zones[kind] = append(m.zones[kind], z)
	})
}

// labelsOf returns an entry that lists labels or switches, with or without its type. most is as for [spelled].
func (p *parser) labelsOf(d *dictionary, key string, most int) (labels []int32) {
	v := d.last(key)
	if v.array != nil {
		return spelled(p, v.array.labels, v.array.n, 1, most)
	}
	for _, item := range v.list {
		label, ok := text.ParseInt([]byte(item.word))
		if !ok {
			p.refuse("%s holds %q, which is not a label", key, item.word)
		}
		labels = append(labels, source.Index(label))
	}
	return labels
}
