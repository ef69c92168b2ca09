package abaqus_test

import (
	"strings"
	"testing"

	"github.com/dvb/dvb/internal/codec/abaqus"
)

func TestFamiliesAreToldByShape(t *testing.T) {
	for want, names := range map[string]string{
		"vertex":       "MASS SPRING1 DCOUP3D PC3D",
		"line":         "T2D2 T3D2H B21 B31OS B33H PIPE31 SAX1 RAX2 SPRINGA SPRING2 GAPUNI CONN3D2 DC1D2 R2D2",
		"line3":        "T3D3 B22 B32R SAX2 D DC1D3",
		"triangle":     "CPS3 CAX3H S3R STRI3 M3D3 R3D3 DS3 DC2D3 US3 F3D3",
		"triangle6":    "CPE6MH S6 STRI65 DCAX6",
		"quad":         "CPE4RT CPEG4 CGAX4 S4R5 SFM3D4R COH2D4 CAX4P US45",
		"quad8":        "CPS8R S8R5 M3D8",
		"quad9":        "S9R5 M3D9",
		"tetra":        "C3D4 DC3D4 AC3D4",
		"tetra10":      "C3D10 C3D10MH C3D10HS C3D10T",
		"pyramid":      "C3D5",
		"wedge":        "C3D6 SC6R COH3D6",
		"wedge15":      "C3D15 C3D15V",
		"hexahedron":   "C3D8R C3D8I SC8R CSS8 COH3D8 EC3D8R F3D8 DCC3D8D",
		"hexahedron20": "C3D20RH DC3D20",
		"hexahedron27": "C3D27R",
		"":             "U1 C3D7 CAXA41 GK3D4L CIN3D12R S C3D",
	} {
		for name := range strings.FieldsSeq(names) {
			e, ok := abaqus.Find(name)
			if ok != (want != "") || ok && e.Cell.String() != want {
				t.Errorf("%s gives %v, %v; want %q", name, e.Cell, ok, want)
			}
		}
	}
}
