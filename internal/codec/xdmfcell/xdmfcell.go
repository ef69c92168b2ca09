// Package xdmfcell lists XDMF's types of cell. Their nodes are in VTK's order.
package xdmfcell

import (
	"slices"
	"strings"

	"github.com/dvb/dvb/internal/codec/vtkcell"
)

// A Type is a value of TopologyType.
type Type struct {
	Name string
	// Code stands for the type in a Mixed topology. It is 0 for the types that only DOLFINx knows.
	Code int32
	// Nodes is 0 where each cell states its own number.
	Nodes int
	// VTK is the number of the type that it is read as.
	VTK uint8
}

var types = []Type{
	{"Polyvertex", 1, 0, vtkcell.PolyVertex}, {"Polyline", 2, 0, vtkcell.PolyLine}, {"Polygon", 3, 0, vtkcell.Polygon},
	{"Triangle", 4, 3, vtkcell.Triangle}, {"Quadrilateral", 5, 4, vtkcell.Quad},
	{"Tetrahedron", 6, 4, 10}, {"Pyramid", 7, 5, 14}, {"Wedge", 8, 6, 13}, {"Hexahedron", 9, 8, 12},
	{"Polyhedron", 16, 0, vtkcell.Polyhedron},
	{"Edge_3", 34, 3, 21}, {"Quadrilateral_9", 35, 9, 28}, {"Triangle_6", 36, 6, 22}, {"Quadrilateral_8", 37, 8, 23},
	{"Tetrahedron_10", 38, 10, 24}, {"Pyramid_13", 39, 13, 27}, {"Wedge_15", 40, 15, 26}, {"Wedge_18", 41, 18, 32},
	{"Hexahedron_20", 48, 20, 25}, {"Hexahedron_24", 49, 24, 33}, {"Hexahedron_27", 50, 27, 29},
	{"Triangle_10", 0, 10, 69}, {"Quadrilateral_16", 0, 16, 70}, {"Tetrahedron_20", 0, 20, 71},
}

var shortNames = strings.NewReplacer(
	"tri_", "triangle_", "quad_", "quadrilateral_", "tet_", "tetrahedron_", "hex_", "hexahedron_")

// Named returns the type with a name in any case, in full or in XDMF 2's short form.
func Named(name string) (Type, bool) {
	name = shortNames.Replace(strings.ToLower(name))
	return find(func(t Type) bool { return strings.EqualFold(t.Name, name) })
}

// Coded returns the type that a number in a Mixed topology stands for.
func Coded(code int32) (Type, bool) {
	return find(func(t Type) bool { return t.Code == code && code != 0 })
}

// FromVTK returns the type that every XDMF reader takes for VTK's.
func FromVTK(number uint8) (Type, bool) {
	if number == vtkcell.Vertex || number == vtkcell.Line {
		number++ // XDMF has only sets of vertices and chains of lines.
	}
	return find(func(t Type) bool { return t.VTK == number && t.Code != 0 })
}

func find(match func(Type) bool) (Type, bool) {
	if i := slices.IndexFunc(types, match); i >= 0 {
		return types[i], true
	}
	return Type{}, false
}
