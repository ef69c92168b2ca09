package msh

import (
	"fmt"
	"strings"
	"testing"
)

// manual has the element types of Gmsh's reference manual and of GmshDefines.h, as NUMBER:TYPE.
// The reader and the writer share one table, so no round trip would notice a slip in it.
const manual = `1:line 2:triangle 3:quad 4:tetra 5:hexahedron 6:wedge 7:pyramid 8:line3 9:triangle6 10:quad9
11:tetra10 12:hexahedron27 13:wedge18 14:pyramid14 15:vertex 16:quad8 17:hexahedron20 18:wedge15 19:pyramid13
20:triangle9 21:triangle10 22:triangle12 23:triangle15/4 24:triangle15/5 25:triangle21/5 26:line4 27:line5 28:line6
29:tetra20 30:tetra35 31:tetra56 32:tetra22 33:tetra28 36:quad16/3 37:quad25 38:quad36/5 39:quad12 40:quad16/4
41:quad20 42:triangle28 43:triangle36 44:triangle45 45:triangle55 46:triangle66 47:quad49 48:quad64 49:quad81
50:quad100 51:quad121 52:triangle18 53:triangle21/7 54:triangle24 55:triangle27 56:triangle30 57:quad24 58:quad28
59:quad32 60:quad36/9 61:quad40 62:line7 63:line8 64:line9 65:line10 66:line11 71:tetra84 72:tetra120 73:tetra165
74:tetra220 75:tetra286 79:tetra34 80:tetra40 81:tetra46 82:tetra52 83:tetra58 90:wedge40 91:wedge75
92:hexahedron64 93:hexahedron125 94:hexahedron216 95:hexahedron343 96:hexahedron512 97:hexahedron729
98:hexahedron1000 99:hexahedron32 100:hexahedron44 101:hexahedron56 102:hexahedron68 103:hexahedron80
104:hexahedron92 105:hexahedron104 106:wedge126 107:wedge196 108:wedge288 109:wedge405 110:wedge550 111:wedge24
112:wedge33 113:wedge42 114:wedge51 115:wedge60 116:wedge69 117:wedge78 118:pyramid30 119:pyramid55 120:pyramid91
121:pyramid140 122:pyramid204 123:pyramid285 124:pyramid385 125:pyramid21 126:pyramid29 127:pyramid37
128:pyramid45 129:pyramid53 130:pyramid61 131:pyramid69 137:tetra16`

func TestNumbersAreGmshs(t *testing.T) {
	want := map[string]string{}
	for entry := range strings.FieldsSeq(manual) {
		number, name, _ := strings.Cut(entry, ":")
		want[number] = name
	}
	for number := range int64(len(types)) {
		got := ""
		cell, known := Type(number)
		if known {
			got = cell.String()
		}
		// Where two types have as many nodes, the order follows a slash.
		name := want[fmt.Sprint(number)]
		if strings.Contains(name, "/") {
			got += fmt.Sprint("/", cell.Order())
		}
		if got != name || known && Number(cell) != int(number) {
			t.Errorf("type %d is %q, and is written as %d; want %q", number, got, Number(cell), name)
		}
	}
}
