package xdmfcell_test

import (
	"testing"

	"github.com/dvb/dvb/internal/codec/xdmfcell"
)

// TestCodesAreThoseOfXDMF pins the table that the reader and the writer share, where a round trip sees no fault.
// The codes are in hexadecimal, as XDMF's source has them.
func TestCodesAreThoseOfXDMF(t *testing.T) {
	for _, want := range []xdmfcell.Type{
		{Name: "Polyvertex", Code: 0x1, VTK: 2},
		{Name: "Polyline", Code: 0x2, VTK: 4},
		{Name: "Polygon", Code: 0x3, VTK: 7},
		{Name: "Triangle", Code: 0x4, Nodes: 3, VTK: 5},
		{Name: "Quadrilateral", Code: 0x5, Nodes: 4, VTK: 9},
		{Name: "Tetrahedron", Code: 0x6, Nodes: 4, VTK: 10},
		{Name: "Pyramid", Code: 0x7, Nodes: 5, VTK: 14},
		{Name: "Wedge", Code: 0x8, Nodes: 6, VTK: 13},
		{Name: "Hexahedron", Code: 0x9, Nodes: 8, VTK: 12},
		{Name: "Polyhedron", Code: 0x10, VTK: 42},
		{Name: "Edge_3", Code: 0x22, Nodes: 3, VTK: 21},
		{Name: "Quadrilateral_9", Code: 0x23, Nodes: 9, VTK: 28},
		{Name: "Triangle_6", Code: 0x24, Nodes: 6, VTK: 22},
		{Name: "Quadrilateral_8", Code: 0x25, Nodes: 8, VTK: 23},
		{Name: "Tetrahedron_10", Code: 0x26, Nodes: 10, VTK: 24},
		{Name: "Pyramid_13", Code: 0x27, Nodes: 13, VTK: 27},
		{Name: "Wedge_15", Code: 0x28, Nodes: 15, VTK: 26},
		{Name: "Wedge_18", Code: 0x29, Nodes: 18, VTK: 32},
		{Name: "Hexahedron_20", Code: 0x30, Nodes: 20, VTK: 25},
		{Name: "Hexahedron_24", Code: 0x31, Nodes: 24, VTK: 33},
		{Name: "Hexahedron_27", Code: 0x32, Nodes: 27, VTK: 29},
		{Name: "Triangle_10", Nodes: 10, VTK: 69},
		{Name: "Quadrilateral_16", Nodes: 16, VTK: 70},
		{Name: "Tetrahedron_20", Nodes: 20, VTK: 71},
	} {
		named, _ := xdmfcell.Named(want.Name)
		coded, _ := xdmfcell.Coded(want.Code)
		written, _ := xdmfcell.FromVTK(want.VTK)
		if named != want || want.Code != 0 && (coded != want || written != want) {
			t.Errorf("by name %v, by code %v and from VTK %v; want %v", named, coded, written, want)
		}
	}
}
