package source

import (
	"bytes"
	"fmt"
	"math"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/text"
)

// FaceType returns the type of a face with n ≥ 1 corners.
func FaceType(n int) mesh.CellType {
	return [...]mesh.CellType{mesh.Vertex, mesh.Line, mesh.Triangle, mesh.Quad, mesh.Polygon}[min(n, 5)-1]
}

// Finite returns the coordinate x that s has just read, and makes s fail if it is not finite.
func Finite(s *text.Scanner, x float64) float64 {
	if !(math.Abs(x) <= math.MaxFloat64) {
		notFinite(s, x)
	}
	return x
}

func notFinite(s *text.Scanner, x float64) { s.Check(fmt.Errorf("the coordinate %v is not finite", x)) }

// Statement moves s past blank lines and comments, and returns a scanner of the next
// line, up to any #. Errors go to that scanner, which is empty at the end of the data.
func Statement(s *text.Scanner) text.Scanner {
	for s.More() && s.Data[s.Pos] == '#' {
		s.Line()
	}
	start := s.Pos
	line, _, _ := bytes.Cut(s.Line(), []byte{'#'})
	return text.Scanner{Data: s.Data[:start+len(line)], Pos: start}
}

// SetTuple sets tuple i of a field that the file need not give everywhere. Those passed over are NaN.
func SetTuple(f *mesh.Field, i int, tuple []float64) {
	pad(f, i+1)
	copy(f.Values[i*f.Components:], tuple)
}

// pad fills a field up to n tuples with NaN.
func pad(f *mesh.Field, n int) {
	for len(f.Values) < n*f.Components {
		f.Values = append(f.Values, math.NaN())
	}
}

// Given returns those of the fields that have any value, padded to n tuples.
func Given(n int, fields ...mesh.Field) []mesh.Field {
	var given []mesh.Field
	for _, f := range fields {
		if f.Values != nil {
			pad(&f, n)
			given = append(given, f)
		}
	}
	return given
}
