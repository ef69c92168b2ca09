package abaqus

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/dvb/dvb/formats/mesh"
)

// varied lists the families that have linear and quadratic elements of several shapes.
var varied = strings.Fields("C3D DC3D AC3D CPS CPE CPEG CAX CGAX DC2D DCAX AC2D ACAX S DS M3D SFM3D T2D T3D DC1D AC1D")

var (
	// byOrder matches the lines whose names end in their order, and not in their number of nodes.
	byOrder   = regexp.MustCompile(`^((?:B|PIPE|ELBOW)[23]|(?:D?S|MG?|SFMG?)AX)[123](\D*)$`)
	connector = regexp.MustCompile(`^(SPRING|DASHPOT|D?GAP|CONN|JOINT|ITS|FRAME|GK|RB[23]D|D$)`)
)

// IsConnector reports whether a line element only ties two nodes, as a spring does, and is no piece of a curve.
func IsConnector(name string) bool { return connector.MatchString(name) }

// Counterpart returns the element type of the same family and physics for another cell type, or else the name itself.
func Counterpart(name string, t mesh.CellType) (_ string, found bool) {
	var other string
	parts := regular.FindStringSubmatch(name)
	switch line := byOrder.FindStringSubmatch(name); {
	case line != nil:
		other = line[1] + strconv.Itoa(t.Order()) + variant(line[2], "HOS")
	case parts == nil:
	case parts[1] == "STRI":
		other = "S" + strconv.Itoa(t.NumNodes())
	case parts[1] == "R3D" && t.Order() == 1, slices.Contains(varied, parts[1]):
		// Hybrid pressure, temperature, pore pressure and charge go with any shape, and reduced integration with these.
		letters := "HTPE"
		if t.Linear() == mesh.Quad || t.Linear() == mesh.Hexahedron {
			letters += "R"
		}
		other = parts[1] + strconv.Itoa(t.NumNodes()) + variant(name[len(parts[1])+len(parts[2]):], letters)
	}
	if other == "S8" { // Abaqus has only this one.
		other = "S8R"
	}
	if e, ok := Find(other); !ok || e.Cell != t {
		return name, false
	}
	return other, true
}

// variant returns those letters of a suffix that are among some.
func variant(suffix, letters string) string {
	return string(slices.DeleteFunc([]rune(suffix), func(r rune) bool { return !strings.ContainsRune(letters, r) }))
}
