package inp

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/dvb/dvb/exporters/internal/fit"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/abaqus"
	"github.com/dvb/dvb/internal/codec/deck"
)

// usual gives the element type of each cell type, and shells that of a surface cell that is not in the plane z = 0.
// They are the types that both Abaqus and CalculiX have, as far as there are any.
var (
	usual = map[string]string{
		"vertex": "MASS", "line": "T3D2", "line3": "T3D3",
		"triangle": "CPS3", "triangle6": "CPS6", "quad": "CPS4", "quad8": "CPS8",
		"tetra": "C3D4", "tetra10": "C3D10", "pyramid": "C3D5", "wedge": "C3D6", "wedge15": "C3D15",
		"hexahedron": "C3D8", "hexahedron20": "C3D20",
	}
	shells = map[string]string{"triangle": "S3", "triangle6": "S6", "quad": "S4", "quad8": "S8R"}
)

// A choice is the user's element type for the cells that it fits, in one group or in all the mesh.
type choice struct {
	text, group, element string
	cell                 mesh.CellType
	// anyCell tells that the type is a user's own element, which fits any cell of its group.
	anyCell, used bool
}

var userElement = regexp.MustCompile(`^V?U\d+$`)

// parseChoices reads entries such as "C3D10H" and "skin=S6".
func parseChoices(m *mesh.Mesh, entries []string) (choices []choice, err error) {
	for _, entry := range entries {
		cut := strings.LastIndexByte(entry, '=')
		c := choice{text: entry, group: entry[:max(cut, 0)], element: strings.ToUpper(strings.TrimSpace(entry[cut+1:]))}
		e, known := abaqus.Find(c.element)
		c.cell, c.anyCell = e.Cell, userElement.MatchString(c.element)
		switch {
		case !known && !c.anyCell || strings.ContainsFunc(c.element, func(r rune) bool { return !deck.Word(r) }):
			return nil, fmt.Errorf("Options.ElementType: %q is no element type of Abaqus or CalculiX, "+
				"such as C3D10, C3D8R, CPE4 or S4R", c.element)
		case cut >= 0 && !slices.ContainsFunc(m.Groups, c.names):
			return nil, fmt.Errorf("Options.ElementType: the mesh has no group of cells named %q", c.group)
		}
		choices = append(choices, c)
	}
	return choices, nil
}

func (c *choice) names(g mesh.Group) bool { return g.Name == c.group && len(g.Cells) > 0 }

func (c *choice) fits(t mesh.CellType) bool { return c.anyCell || c.cell == t }

// holds tells which cell types are written. Those without a usual element type need to be asked for.
func holds(m *mesh.Mesh, choices []choice) func(mesh.CellType) bool {
	var asked [256]bool
	for _, c := range choices {
		asked[c.cell] = true
	}
	for _, name := range m.ElementTypes {
		e, _ := abaqus.Find(name)
		asked[e.Cell] = true
	}
	return func(t mesh.CellType) bool { return usual[t.String()] != "" || asked[t] }
}

// chooseByGroup gives the cells of groups their choices. The latest one for a cell holds.
func (w *writer) chooseByGroup(m *mesh.Mesh) (cells []int32) {
	for i := range w.choices {
		c := &w.choices[i]
		for _, g := range m.Groups {
			if c.group == "" || !c.names(g) {
				continue
			}
			if w.chosen == nil {
				w.chosen = make([]*choice, m.NumCells())
			}
			for _, cell := range g.Cells {
				if c.fits(m.Types[cell]) {
					w.chosen[cell], c.used, cells = c, true, append(cells, cell)
				}
			}
		}
	}
	return cells
}

// A run is the elements [lo, hi) of the model, which have one type.
type run struct {
	element string
	shell   bool
	lo, hi  int
}

func (w *writer) findRuns() error {
	// An origin is all that the type of an element depends on.
	type origin struct {
		cell   mesh.CellType
		entity int32
		chosen *choice
	}
	known := map[origin]run{}
	var previous origin
	for i, c := range w.Elements {
		now := origin{cell: w.Types[c]}
		if w.ElementTypes != nil && w.Entities != nil {
			now.entity = w.Entities[c]
		}
		if w.chosen != nil {
			now.chosen = w.chosen[c]
		}
		if i == 0 || now != previous {
			if _, ok := known[now]; !ok {
				name := w.elementType(int(c), now.chosen)
				e, _ := abaqus.Find(name)
				known[now] = run{element: name, shell: e.Kind == abaqus.Shell}
			}
			if i == 0 || known[now] != known[previous] || now.cell != previous.cell {
				w.runs = append(w.runs, known[now])
				w.runs[len(w.runs)-1].lo = i
			}
		}
		w.runs[len(w.runs)-1].hi, previous = i+1, now
	}
	for _, c := range w.choices {
		if !c.used {
			return fmt.Errorf("Options.ElementType: %s fits no element there; it is for %v cells, and the mesh has %v",
				c.text, c.cell, fit.Types(w.Mesh))
		}
	}
	return nil
}

// elementType returns the type of cell c: the one chosen for its group or for all, its own, or the usual one.
func (w *writer) elementType(c int, chosen *choice) string {
	t := w.Types[c]
	if chosen != nil {
		return chosen.element
	}
	for i, general := range slices.Backward(w.choices) {
		if general.group == "" && general.fits(t) {
			w.choices[i].used = true
			return general.element
		}
	}
	if e, ok := abaqus.Find(w.Listed(c)); ok && e.Cell == t && (w.Listed(c) != "S6" || !w.forAbaqus) {
		return w.Listed(c)
	}
	name := usual[t.String()]
	if t.Dimension() == 2 && !w.Plane {
		name = shells[t.String()]
	}
	switch {
	case name == "":
		return fullType(t)
	case name == "S6" && w.forAbaqus:
		return "STRI65"
	case name == "C3D5" && !w.forAbaqus:
		w.notes.Addf("pyramids are written as C3D5, which Abaqus has and CalculiX lacks")
	}
	return name
}

// fullType names a type with nodes inside its faces, which is held because other cells of it have asked for it.
func fullType(t mesh.CellType) string {
	if t.Dimension() == 2 {
		return "M3D9"
	}
	return fmt.Sprintf("C3D%d", t.NumNodes())
}
