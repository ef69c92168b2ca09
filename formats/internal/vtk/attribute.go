package vtk

import (
	"bytes"
	"encoding/binary"
	"net/url"
	"strings"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/limits"
)

// fixedComponents holds the attributes that are written as KEYWORD name type.
var fixedComponents = map[string]int{
	"VECTORS": 3, "NORMALS": 3, "TENSORS": 9, "TENSORS6": 6, "GLOBAL_IDS": 1, "PEDIGREE_IDS": 1, "EDGE_FLAGS": 1,
}

// attribute reads a section of a legacy file that holds data, and reports whether keyword starts one.
func (l *legacy) attribute(keyword string) bool {
	switch keyword {
	case "POINT_DATA":
		l.fields, l.tuples = &l.m.PointFields, l.count("points")
	case "CELL_DATA":
		l.fields, l.tuples = &l.m.CellFields, l.count("cells")
	case "FIELD":
		l.fieldData()
	case "SCALARS":
		name, typeName, components := l.name(), string(l.Word()), 1
		if l.MoreOnLine() {
			components = l.count("components")
		}
		if l.nextIs("LOOKUP_TABLE") {
			l.Word()
			l.Word()
		}
		l.add(name, typeName, l.tuples, components)
	case "TEXTURE_COORDINATES":
		name, components := l.name(), l.count("components")
		l.add(name, string(l.Word()), l.tuples, components)
	case "COLOR_SCALARS":
		name, components := l.name(), l.count("components")
		f := l.colours(l.tuples, components)
		f.Name = name
		*l.fields = append(*l.fields, f)
	case "LOOKUP_TABLE":
		l.m.Notes = append(l.m.Notes, "the colour table "+text.Quote([]byte(l.name()))+" is left out")
		l.colours(l.count("colours"), 4)
	default:
		components, ok := fixedComponents[keyword]
		if !ok {
			return false
		}
		l.add(l.name(), string(l.Word()), l.tuples, components)
	}
	return true
}

// name reads a word in which bytes may be written as %XX.
func (l *legacy) name() string { return unescape(l.Word()) }

func unescape(word []byte) string {
	if name, err := url.PathUnescape(string(word)); err == nil {
		word = []byte(name)
	}
	return text.String(word)
}

func (l *legacy) fieldData() {
	l.Word()
	for range l.Count("arrays", 1) {
		if name := l.name(); l.Err() != nil {
			return
		} else if name != "NULL_ARRAY" {
			components, tuples := l.count("components"), l.count("tuples")
			l.add(name, string(l.Word()), tuples, components)
		}
	}
}

func (l *legacy) add(name, typeName string, tuples, components int) {
	if strings.HasSuffix(strings.ToLower(typeName), "string") {
		l.m.Notes = append(l.m.Notes, textNote(name))
		l.passStrings(l.size(tuples, components))
		l.metadata(components)
		return
	}
	f := l.array(typeName, tuples, components)
	f.Name = name
	*l.fields = append(*l.fields, f)
}

// size returns the number of values in an array, or 0 after an error.
func (l *legacy) size(tuples, components int) int {
	if tuples == anyCount {
		_ = l.Failf("an attribute comes before POINT_DATA and CELL_DATA")
	}
	n, err := limits.Product("values", tuples, components)
	if !l.Check(limits.AtMost("components", components, limits.MaxComponents)) || !l.Check(err) {
		return 0
	}
	return n
}

// array reads values, and the metadata after them. Binary values are big-endian, and start on the next line.
func (l *legacy) array(typeName string, tuples, components int) mesh.Field {
	n := l.size(tuples, components)
	t, err := scalarNamed(typeName)
	if !l.Check(err) {
		return mesh.Field{}
	}
	var f mesh.Field
	if l.Binary {
		l.Line()
		if raw := l.Take(t.bytes(n)); l.Err() == nil {
			f = t.decode(raw, n, binary.BigEndian)
		}
	} else if l.Check(limits.Fits("values", n, 2, l.Remaining())) {
		f = t.scan(l.Scanner, n)
	}
	f.Components, f.Labels = components, l.metadata(components)
	return f
}

// colours reads values from 0 to 1, which binary files hold as bytes.
func (l *legacy) colours(tuples, components int) mesh.Field {
	if !l.Binary {
		return l.array("float", tuples, components)
	}
	f := l.array("unsigned_char", tuples, components)
	f.Values, f.Ints = assemble.Reals(f), nil
	for i := range f.Values {
		f.Values[i] /= 255
	}
	return f
}

// passStrings passes over n strings. As text each has a line. In binary each has
// its length before it, in 8, 4, 2 or 1 bytes as the two highest bits tell.
func (l *legacy) passStrings(n int) {
	l.Line()
	for ; n > 0 && l.Check(limits.Fits("strings", n, 1, l.Remaining())); n-- {
		if !l.Binary {
			l.Line()
			continue
		}
		lead := l.Take(1)[0]
		length := int(lead & 0x3F)
		for _, b := range l.Take(8>>(lead>>6) - 1) {
			length = length<<8 | int(b)
		}
		l.Take(length)
	}
}

// metadata reads the block that may follow an array, up to a blank line, and returns the names of the components.
func (l *legacy) metadata(components int) (labels []string) {
	if !l.nextIs("METADATA") {
		return nil
	}
	l.Word()
	l.Line()
	for line := l.Line(); len(line) > 0; line = l.Line() {
		if bytes.EqualFold(line, []byte("COMPONENT_NAMES")) && l.Check(limits.Fits("component names", components, 1, l.Remaining())) {
			labels = make([]string, components)
			for i := range labels {
				labels[i] = unescape(l.Line())
			}
		}
	}
	return labels
}
