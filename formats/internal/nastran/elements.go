package nastran

import (
	"slices"

	"github.com/dvb/dvb/internal/codec/bulk"
)

// blank stands for a field that is left to its default.
const blank = -1

// A kind is a card name with a property. The elements of one kind make an entity.
type kind struct {
	name     string
	property int32
}

// kinds numbers the kinds from 1, as they appear.
type kinds struct {
	list   []kind
	number map[kind]int32
	latest int32
}

func (k *kinds) entity(of kind) int32 {
	if k.latest > 0 && k.list[k.latest-1] == of {
		return k.latest
	}
	if k.number == nil {
		k.number = map[kind]int32{}
	}
	if k.number[of] == 0 {
		k.list = append(k.list, of)
		k.number[of] = int32(len(k.list))
	}
	k.latest = k.number[of]
	return k.latest
}

func (k *kinds) cardNames() map[int32]string {
	names := make(map[int32]string, len(k.list))
	for i, of := range k.list {
		names[int32(i+1)] = of.name
	}
	return names
}

// readElement reads EID, PID and the grids, and the few cards that differ from that.
func (r *reader) readElement(c *card, e bulk.Element) {
	if len(c.fields) > perLine { // OptiStruct may add a line for the axes of a solid's material.
		if i := slices.IndexFunc(c.fields, func(f []byte) bool { return string(f) == "CORDM" }); i >= 0 {
			c.fields = c.fields[:i]
		}
	}
	switch c.name {
	case "CONROD":
		r.addElement(c, e, c.id(0), 0, 1)
	case "CTRIAX6": // It has a material for a property, and its grids go round the triangle.
		inTurn := *c
		inTurn.fields = [][]byte{nil, nil, c.field(2), c.field(4), c.field(6), c.field(3), c.field(5), c.field(7)}
		r.addElement(&inTurn, e, c.id(0), 0, 2)
		if inTurn.err != nil {
			c.failf("expected the ids of its grids in fields 4 to 9")
		}
	case "CBAR": // Gmsh puts the mid node where Nastran has a grid that only orients the bar.
		if r.byGmsh && !slices.Contains(c.field(4), '.') {
			e = bulk.Elements["CBEAM3"]
		}
		r.addElement(c, e, c.id(0), c.optional(1, blank), 2)
	case "CROD", "CTUBE": // An old deck may have two on a line.
		r.addElement(c, e, c.id(0), c.optional(1, blank), 2)
		if len(c.field(7)) > 0 {
			r.addElement(c, e, c.id(4), c.optional(5, blank), 6)
		}
	default:
		r.addElement(c, e, c.id(0), c.optional(1, blank), 2)
	}
}

// addElement adds the cell whose grids begin at field first. Until the part is finished, its nodes are their ids.
func (r *reader) addElement(c *card, e bulk.Element, id, property int32, first int) {
	var storage [27]int32
	most := len(e.Layouts[len(e.Layouts)-1].To)
	grids := storage[:len(e.Layouts[0].To)]
	for k := range grids {
		grids[k] = c.id(first + k)
	}
	// A mid-side grid may be left out. given counts the grids up to the earliest gap.
	given, gapped := len(grids), false
	for k := len(grids); k < most && first+k < len(c.fields); k++ {
		storage[k] = c.optional(first+k, 0)
		if storage[k] != 0 && given == k {
			given++
		} else if storage[k] != 0 {
			gapped = true
		}
	}
	if e.Open && len(c.field(first+most)) > 0 {
		c.failf("it has more than %d grids", most)
	}
	layout := e.Layouts[0]
	for _, l := range e.Layouts[1:] {
		if len(l.To) <= given {
			layout = l
		}
	}
	p := r.part
	if gapped || len(layout.To) < given {
		p.incomplete++
	}
	start := len(p.Nodes)
	p.AddCell(layout.Type, storage[:len(layout.To)]...)
	for k := len(grids); k < len(layout.To); k++ {
		p.Nodes[start+layout.To[k]] = storage[k]
	}
	p.CellIDs = append(p.CellIDs, int64(id))
	p.Entities = append(p.Entities, r.kinds.entity(kind{c.name, property}))
}
