// Package abaqus holds what the reader and the writer of .inp files share: the element types of Abaqus and CalculiX,
// and the order of their nodes and faces.
package abaqus

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/deck"
	"github.com/dvb/dvb/internal/codec/facet"
)

// A Kind is a class of elements that name their sides alike.
type Kind int

// The sides of a Solid are its faces S1, S2, …, and those of a Plane element its edges S1, S2, ….
// A Shell has the sides SPOS and SNEG, and the edges E1, E2, …. A Beam, or any other line, has END1 and END2.
const (
	Solid Kind = iota
	Plane
	Shell
	Beam
	Point
)

// An Element is an element type.
type Element struct {
	Cell mesh.CellType
	Kind Kind
}

// families gives the kind of element whose name is a prefix, then the number of nodes, then letters for its variant.
var families = map[Kind]string{
	Solid: "C3D DC3D DCC3D AC3D EMC3D EC3D FC3D F3D Q3D QEC3D COH3D GK3D CIN3D SC CSS",
	Plane: "CPS CPE CPEG CAX CGAX DC2D DCAX DCC2D DCCAX AC2D ACAX EMC2D COH2D COHAX GKPS GKPE GKAX WARP2D " +
		"CINPS CINPE CINAX",
	Shell: "S DS US STRI M3D SFM3D R3D ASI3D ACIN3D",
	Beam: "T2D T3D R2D RAX RB2D RB3D DC1D DCC1D AC1D ASI2D ASIAX ACIN2D ACINAX F2D FAX CONN2D CONN3D " +
		"FP2D FP3D FPC2D FPC3D GK2D SPRING DASHPOT",
}

// irregular lists the types whose names do not tell their nodes in that way. Some are Gmsh's and not a solver's.
var irregular = []struct {
	name  *regexp.Regexp
	kind  Kind
	nodes int
}{
	{regexp.MustCompile(`^(B|PIPE|ELBOW)[23][13]\D*$`), Beam, 2},
	{regexp.MustCompile(`^(B|PIPE|ELBOW)[23]2\D*$`), Beam, 3},
	{regexp.MustCompile(`^(D?S|MG?|SFMG?)AX1\D*$`), Beam, 2},
	{regexp.MustCompile(`^((D?S|MG?|SFMG?)AX2\D*|D)$`), Beam, 3},
	{regexp.MustCompile(`^(SPRINGA|DASHPOTA|D?GAP[A-Z]*|JOINT(C|2D|3D)|FRAME[23]D|ITS[A-Z]+|GK3D2N?)$`), Beam, 2},
	{regexp.MustCompile(`^(MASS|ROTARYI|HEATCAP|DCOUP[23]D|SPRING1|DASHPOT1|ASI1|P[CD]3D)$`), Point, 1},
	{regexp.MustCompile(`^STRI65$`), Shell, 6},
	{regexp.MustCompile(`^US45$`), Shell, 4},
	{regexp.MustCompile(`^F3D3$`), Shell, 3},
}

// regular splits a name. unshaped matches those that look regular, but whose nodes make no cell.
var (
	regular  = regexp.MustCompile(`^([A-Z]+(?:[123]D)?)(\d{1,2})(?:[A-Z][A-Z0-9]*)?$`)
	unshaped = regexp.MustCompile(`^(GK3D[46]L|GK(PS|PE|AX)6)`)
)

// Find returns the element type of a name in capitals, if its nodes make a cell.
func Find(name string) (Element, bool) {
	for _, row := range irregular {
		if row.name.MatchString(name) {
			return element(row.kind, row.nodes)
		}
	}
	parts := regular.FindStringSubmatch(name)
	if parts == nil || unshaped.MatchString(name) {
		return Element{}, false
	}
	nodes, _ := strconv.Atoi(parts[2])
	for kind, prefixes := range families {
		if strings.Contains(" "+prefixes+" ", " "+parts[1]+" ") {
			return element(kind, nodes)
		}
	}
	return Element{}, false
}

func element(kind Kind, nodes int) (Element, bool) {
	dimension := [...]int{Solid: 3, Plane: 2, Shell: 2, Beam: 1, Point: 0}[kind]
	for t := range orders {
		if t.Dimension() == dimension && t.NumNodes() == nodes {
			return Element{t, kind}, true
		}
	}
	return Element{}, false
}

const (
	quadEdges  = "01 12 23 30 "
	brickEdges = quadEdges + "45 56 67 74 04 15 26 37 "
)

var between = map[mesh.CellType][]string{
	mesh.Vertex:     {""},
	mesh.Line:       {""},
	mesh.Triangle:   {"", "01 12 20"},
	mesh.Quad:       {"", quadEdges, quadEdges + "0123"},
	mesh.Tetra:      {"", "01 12 20 03 13 23"},
	mesh.Pyramid:    {"", quadEdges + "04 14 24 34"},
	mesh.Wedge:      {"", "01 12 20 34 45 53 03 14 25"},
	mesh.Hexahedron: {"", brickEdges, brickEdges + "01234567 0123 4567 0145 1256 2367 0347"},
}

var orders = func() map[mesh.CellType][]int {
	// A quadratic line alone has a node before its last corner.
	line3, _ := mesh.TypeOf(mesh.Line, 2, 3)
	all := map[mesh.CellType][]int{line3: {0, 2, 1}}
	for shape, variants := range between {
		for _, nodes := range variants {
			t, to := deck.Order(shape, nodes)
			all[t] = to
		}
	}
	return all
}()

// Order returns the place in a cell of each node of an element, or nil if no element has the type.
func Order(t mesh.CellType) []int { return orders[t] }

var sides = facet.Numbering(map[mesh.CellType][][]int32{
	mesh.Line:       {{0}, {1}},
	mesh.Triangle:   {{0, 1}, {1, 2}, {2, 0}},
	mesh.Quad:       {{0, 1}, {1, 2}, {2, 3}, {3, 0}},
	mesh.Tetra:      {{0, 1, 2}, {0, 3, 1}, {1, 3, 2}, {2, 3, 0}},
	mesh.Pyramid:    {{0, 1, 2, 3}, {0, 4, 1}, {1, 4, 2}, {2, 4, 3}, {3, 4, 0}},
	mesh.Wedge:      {{0, 1, 2}, {3, 5, 4}, {0, 3, 4, 1}, {1, 4, 5, 2}, {2, 5, 3, 0}},
	mesh.Hexahedron: {{0, 1, 2, 3}, {4, 7, 6, 5}, {0, 4, 5, 1}, {1, 5, 6, 2}, {2, 6, 7, 3}, {3, 7, 4, 0}},
})

// Sides returns the index among the facets of face, edge or end 1, 2, … of an element.
func Sides(t mesh.CellType) []int32 { return sides[t.Linear()] }
