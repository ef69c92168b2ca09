// Package bulk holds what the reader and the writer of Nastran bulk data must agree on.
package bulk

import (
	"strconv"
	"strings"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/deck"
)

// A Layout is a cell type with the order of its grids on a card: cell[To[k]] is grid k.
type Layout struct {
	Type mesh.CellType
	To   []int
}

func layout(shape mesh.CellType, between string) Layout {
	t, to := deck.Order(shape, between)
	return Layout{t, to}
}

// An Element describes a card that joins grids.
type Element struct {
	// Layouts has the linear layout, and then any with more grids.
	Layouts []Layout
	// Plain tells that the card needs nothing but its id, a property and its grids, in this order.
	Plain bool
	// Open tells that nothing follows the grids.
	Open bool
}

// Elements gives the cards by name. Springs, masses and rigid elements are not among them.
var Elements = listElements()

func listElements() map[string]Element {
	line := []Layout{layout(mesh.Line, ""), layout(mesh.Line, "01")}
	triangle := []Layout{layout(mesh.Triangle, ""), layout(mesh.Triangle, "01 12 20")}
	quad := []Layout{layout(mesh.Quad, ""), layout(mesh.Quad, "01 12 23 30"), layout(mesh.Quad, "01 12 23 30 0123")}
	// Nastran has no solids with nodes on their faces, but Gmsh writes them, in its own order.
	solid := func(shape mesh.CellType, edges string, complete int) Element {
		layouts := []Layout{layout(shape, ""), layout(shape, edges)}
		if t, ok := mesh.TypeOf(shape, 2, complete); ok {
			own := Layout{Type: t}
			for k := range complete {
				own.To = append(own.To, k)
			}
			layouts = append(layouts, own)
		}
		return Element{Layouts: layouts, Plain: true, Open: true}
	}
	elements := map[string]Element{}
	for names, e := range map[string]Element{
		"CROD CTUBE":              {Layouts: line[:1], Plain: true},
		"CBAR CBEAM CBEND CONROD": {Layouts: line[:1]},
		"CBEAM3":                  {Layouts: line},

		"CTRIA3 CTRIAR CTRAX3 CPLSTN3 CPLSTS3": {Layouts: triangle[:1], Plain: true},
		"CTRIA1 CTRIA2 CTRMEM CTRIA3K":         {Layouts: triangle[:1]},
		"CTRIA6 CTRAX6 CTRIAX CPLSTN6 CPLSTS6": {Layouts: triangle, Plain: true},
		"CTRIAX6":                              {Layouts: triangle},

		"CQUAD4 CQUADR CSHEAR CQUADX4 CPLSTN4 CPLSTS4": {Layouts: quad[:1], Plain: true},
		"CQUAD1 CQUAD2 CQDMEM CQUAD4K":                 {Layouts: quad[:1]},
		"CQUAD8 CQUADX8 CPLSTN8 CPLSTS8":               {Layouts: quad[:2], Plain: true},
		"CQUAD CQUADX CQUAD9":                          {Layouts: quad, Plain: true},

		"CTETRA":       solid(mesh.Tetra, "01 12 20 03 13 23", 0),
		"CPYRAM CPYRA": solid(mesh.Pyramid, "01 12 23 30 04 14 24 34", 14),
		"CPENTA":       solid(mesh.Wedge, "01 12 20 03 14 25 34 45 53", 18),
		"CHEXA":        solid(mesh.Hexahedron, "01 12 23 30 04 15 26 37 45 56 67 74", 27),
	} {
		for name := range strings.FieldsSeq(names) {
			elements[name] = e
		}
	}
	return elements
}

// PropertyName names the group of a property that the deck gives no name.
func PropertyName(id int) string { return "property_" + strconv.Itoa(id) }

// SetName is [PropertyName] for a set.
func SetName(id int) string { return "set_" + strconv.Itoa(id) }

// Bulk data has no names. These comments, which are HyperMesh's, give one to a property and to a set.
const (
	PropertyComment = "$HMNAME PROP"
	SetComment      = "$HMSET "
)
