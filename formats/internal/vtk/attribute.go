package vtk

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"net/url"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/codec/vtkcell"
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
		l.scalars()
	case "TEXTURE_COORDINATES":
		name, components := l.name(), l.count("components")
		l.add(keyword, name, string(l.Word()), l.tuples, components)
	case "COLOR_SCALARS":
		name, components := l.name(), l.count("components")
		f := l.colours(l.tuples, components)
		f.Name, f.Roles = name, []string{vtkcell.ScalarRole}
		*l.fields = append(*l.fields, f)
	case "LOOKUP_TABLE":
		l.m.Notes = append(l.m.Notes, "the colour table "+text.Quote([]byte(l.name()))+" is left out")
		l.colours(l.count("colours"), 4)
	default:
		components, ok := fixedComponents[keyword]
		if !ok {
			return false
		}
		l.add(keyword, l.name(), string(l.Word()), l.tuples, components)
	}
	return true
}

// scalars reads SCALARS name type [components], and the name of a lookup table if there is one.
func (l *legacy) scalars() {
	name, typeName, components := l.name(), string(l.Word()), 1
	if l.MoreOnLine() && !l.nextIs("LOOKUP_TABLE") {
		components = l.count("components")
	} else if bare, n, ok := splitTypeWord(typeName); ok {
		l.m.Notes = append(l.m.Notes,
			fmt.Sprintf("the type %q of array %q is read as \"%s %d\"", typeName, name, bare, n))
		typeName, components = bare, n
	}
	if l.nextIs("LOOKUP_TABLE") {
		l.Word()
		l.Word()
	}
	l.add("SCALARS", name, typeName, l.tuples, components)
}

// splitTypeWord splits a word such as "int1", where the space before the number of components is missing.
func splitTypeWord(word string) (typeName string, components int, ok bool) {
	if _, err := scalarNamed(word); err == nil || word == "" {
		return "", 0, false
	}
	typeName, components = word[:len(word)-1], int(word[len(word)-1])-'0'
	_, err := scalarNamed(typeName)
	return typeName, components, err == nil && 1 <= components && components <= 4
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
		name := l.name()
		if l.Err() != nil {
			return
		}
		if name != "NULL_ARRAY" {
			components, tuples := l.count("components"), l.count("tuples")
			l.add("FIELD", name, string(l.Word()), tuples, components)
		}
	}
}

// add reads an array of the section that keyword starts.
func (l *legacy) add(keyword, name, typeName string, tuples, components int) {
	if strings.HasSuffix(strings.ToLower(typeName), "string") {
		l.m.Notes = append(l.m.Notes, textNote(name))
		l.passStrings(l.size(tuples, components))
		l.metadata(components)
		return
	}
	f := l.array(typeName, tuples, components)
	f.Name = name
	for _, role := range vtkcell.Roles {
		if role.Keyword == strings.TrimSuffix(keyword, "6") {
			f.Roles = []string{role.Name}
		}
	}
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
		raw := l.Take(t.bytes(n))
		if l.Err() == nil {
			f = t.newField(n)
			t.decode(f, 0, n, raw, binary.BigEndian)
		}
	} else if l.Check(limits.Fits("values", n, 2, l.Remaining())) {
		f = t.scan(l.Scanner, n)
	}
	f.Components, f.Labels = components, l.metadata(components)
	return f
}

// colours reads bytes, which text gives as fractions of 255. VTK writes any active bytes so, colours or not.
func (l *legacy) colours(tuples, components int) mesh.Field {
	if l.Binary {
		return l.array("unsigned_char", tuples, components)
	}
	f := l.array("double", tuples, components)
	if slices.ContainsFunc(f.Values, func(x float64) bool { return !(0 <= x && x <= 1) }) {
		l.m.Notes = append(l.m.Notes, "COLOR_SCALARS that do not lie between 0 and 1 are read as they stand")
		return f
	}
	f.Ints, f.Type = make([]int64, len(f.Values)), uint8Type.name()
	for i, x := range f.Values {
		f.Ints[i] = int64(math.Round(255 * x))
	}
	f.Values = nil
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
		isNames := bytes.EqualFold(line, []byte("COMPONENT_NAMES"))
		if isNames && l.Check(limits.Fits("component names", components, 1, l.Remaining())) {
			labels = make([]string, components)
			for i := range labels {
				labels[i] = unescape(l.Line())
			}
		}
	}
	return labels
}
