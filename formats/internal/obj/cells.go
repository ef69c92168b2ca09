package obj

import (
	"bytes"
	"fmt"

	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/limits"
)

// The lists that a corner v/vt/vn indexes.
const (
	vertices = iota
	textures
	normals
)

var listNames = [...]string{"vertex", "texture coordinate", "normal"}

// A list is the v, vt or vn statements so far.
type list struct {
	count int
	// values has three numbers for each entry, of which the file gives at most width.
	values []float64
	width  int
	// used gives the entry, or -1, at each node of the mesh up to the last that has one.
	used []int32
	// highest is the highest index, from 1, and highestAt its offset in the file. It may come before its entry.
	highest, highestAt int
}

func (l *list) read(line *text.Scanner, least int) {
	var v [3]float64
	l.width = max(l.width, len(numbers(line, v[:], least)))
	l.values = append(l.values, v[:]...)
	l.count++
}

// index turns an index from 1, or from the end if it is negative, into one from 0.
func (l *list) index(line *text.Scanner, word []byte, name string) int32 {
	i, ok := text.ParseInt(word)
	if !ok {
		line.Check(fmt.Errorf("expected an index, found %s", text.Quote(word)))
	} else if i == 0 || i < -int64(l.count) || i > limits.MaxCount {
		line.Check(fmt.Errorf("there is no %s %d; there are %d so far, counted from 1", name, i, l.count))
	}
	if i < 0 {
		i += int64(l.count) + 1
	}
	if int(i) > l.highest {
		l.highest, l.highestAt = int(i), line.Pos
	}
	return int32(i - 1)
}

// use records the entries, or -1, at the nodes from first on.
func (l *list) use(first int, entries []int32) {
	for i, entry := range entries {
		if entry >= 0 {
			for len(l.used) < first+i {
				l.used = append(l.used, -1)
			}
			l.used = append(l.used, entry)
		}
	}
}

func (l *list) field(name string) mesh.Field {
	f := mesh.Field{Name: name, Components: l.width}
	for node, entry := range l.used {
		if entry >= 0 && l.count > 0 {
			source.SetTuple(&f, node, l.values[3*int(entry):][:l.width])
		}
	}
	return f
}

// readCells reads a face, a chain of lines, or a list of points.
func (r *reader) readCells(line *text.Scanner, kind byte) {
	r.readCorners(line)
	n, size, least := len(r.corners[vertices]), 1, 1
	switch kind {
	case 'f':
		size, least = n, 3
	case 'l':
		size, least = 2, 2
	}
	if n < least {
		line.Check(fmt.Errorf("%c needs at least %d vertices, and has %d", kind, least, n))
	}
	for i := 0; i+size <= n && line.Err() == nil; i++ {
		t := source.FaceType(size)
		line.Check(r.groups.add(r.m.NumCells(), t.Dimension()))
		r.lists[textures].use(len(r.m.Nodes), r.corners[textures][i:i+size])
		r.lists[normals].use(len(r.m.Nodes), r.corners[normals][i:i+size])
		r.m.AddCell(t, r.corners[vertices][i:i+size]...)
	}
}

func (r *reader) readCorners(line *text.Scanner) {
	for k := range r.corners {
		r.corners[k] = r.corners[k][:0]
	}
	for more(line) {
		rest := line.Word()
		for k := range r.corners {
			part, entry := rest, int32(-1)
			if k < normals && len(rest) > 0 {
				part, rest, _ = bytes.Cut(rest, []byte{'/'})
			}
			if len(part) > 0 || k == vertices {
				entry = r.lists[k].index(line, part, listNames[k])
			}
			r.corners[k] = append(r.corners[k], entry)
		}
	}
}
