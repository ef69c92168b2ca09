package gmsh

import (
	"bytes"

	"github.com/dvb/dvb/internal/codec/text"
)

// skipSurplus passes over records that follow the declared ones, as Gmsh does. Each must be a line of so many
// numbers, as must the last declared one; if words is 0, of as many as that has. Anything else is left to be
// refused, because it suggests that the records so far were taken apart in the wrong places.
func (r *reader) skipSurplus(what string, words int) {
	if r.Binary || r.Err() != nil || r.MoreOnLine() || bytes.HasPrefix(r.Peek(), []byte("$")) {
		return
	}
	declared := bytes.TrimRight(r.Data[:r.Pos], " \t\r\n")
	last := countNumbers(declared[bytes.LastIndexByte(declared, '\n')+1:])
	if words != 0 && last != words {
		return
	}
	ahead := *r.Scanner
	ahead.More()
	start, lines := ahead.Pos, 0
	for ; ahead.More() && ahead.Data[ahead.Pos] != '$'; lines++ {
		if countNumbers(ahead.Line()) != last {
			return
		}
	}
	r.Pos = ahead.Pos
	if len(r.m.Notes) < maxNotes {
		r.note("more %s are listed than declared; as in Gmsh, the last %d, from line %d, are not read",
			what, lines, text.LineAt(r.Data, start))
	}
}

// countNumbers returns the number of words in a line, or -1 if one is not a number.
func countNumbers(line []byte) int {
	n := 0
	for word := range bytes.FieldsSeq(line) {
		if _, ok := text.ParseFloat(word); !ok {
			return -1
		}
		n++
	}
	return n
}
