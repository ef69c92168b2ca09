package unv

import (
	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/internal/codec/text"
)

// Nodes are in the part's own units and coordinate system, and are read as they stand.
// Some programs convert them, so a file in which that would matter gets a note.

// noteUnits reads the line that names the units, and how many units of length make a metre.
func (r *reader) noteUnits(s *text.Scanner) {
	s.Line()
	perMetre := readReal(s)
	if s.Err() == nil && perMetre != 1 {
		assemble.Notef(&r.Mesh, "lengths stay in the file's unit, of which %v make a metre", perMetre)
	}
}

// noteSystems reads the part's number and name, and for each system a label, a form, a colour, a name and a matrix.
func (r *reader) noteSystems(s *text.Scanner) {
	s.Line()
	s.Line()
	for s.More() {
		var head [3]int64
		s.Ints(head[:])
		s.Line()
		s.Line()
		var matrix [12]float64
		for i := range matrix {
			matrix[i] = readReal(s)
		}
		if s.Err() == nil && (head[1] != 0 || matrix != [12]float64{0: 1, 4: 1, 8: 1}) {
			assemble.Notef(&r.Mesh, "the local coordinate systems are not read; nodes are taken to be in the part's")
			return
		}
	}
}
