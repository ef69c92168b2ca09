package ply

import (
	"encoding/binary"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/deck"
)

// The types of property that are written.
const (
	uchar   = "uchar"
	integer = "int"
	double  = "double"
)

// A property is one component of a field, times a scale.
type property struct {
	name, kind string
	field      *mesh.Field
	component  int
	scale      float64
}

// withoutKeyword serves the readers that take the header to end wherever its last word appears.
var withoutKeyword = strings.NewReplacer("end_header", "end-header")

// usualNames gives the properties by which viewers know a field.
var usualNames = map[string][]string{
	"color": {"red", "green", "blue", "alpha"}, "normal": {"nx", "ny", "nz"}, "texture": {"u", "v"},
}

// properties makes one of each component of the fields. It keeps clear of the names that the element itself needs.
func (w *writer) properties(fields []mesh.Field, reserved ...string) (list []property) {
	names := deck.Names{Longest: 200, Legal: func(r rune) bool { return ' ' < r && r <= '~' }}
	for _, name := range reserved {
		names.Fit(name)
	}
	for i := range fields {
		f := &fields[i]
		kind, scale := kindOf(f)
		var written []string
		for j := range f.Components {
			written = append(written, names.Fit(withoutKeyword.Replace(componentName(f, j))))
			list = append(list, property{written[j], kind, f, j, scale})
		}
		if f.Components == 1 {
			w.Renamed("field", f.Name, written[0])
		} else {
			w.Addf("a PLY property has one component, so the field %q is written as %q", f.Name, written)
		}
		if scale != 1 {
			w.Addf("the colours are rounded to whole numbers from 0 to 255")
		}
	}
	return list
}

func componentName(f *mesh.Field, j int) string {
	usual := usualNames[f.Name]
	switch {
	case f.Components == 1:
		return f.Name
	case f.Components <= len(usual) && f.Components >= min(len(usual), 3):
		return usual[j]
	case f.Labels != nil:
		return f.Name + "_" + f.Labels[j]
	}
	return f.Name + "_" + strconv.Itoa(j)
}

// kindOf chooses bytes for colours, since viewers know no others, and else the type that loses nothing.
func kindOf(f *mesh.Field) (kind string, scale float64) {
	within := func(low, high float64) bool {
		for i := range f.Len() * f.Components {
			x := f.At(i/f.Components, i%f.Components)
			if !(low <= x && x <= high) {
				return false
			}
		}
		return true
	}
	isColor := slices.Contains(usualNames["color"], componentName(f, 0))
	switch {
	case isColor && f.Ints != nil && within(0, math.MaxUint8):
		return uchar, 1
	case isColor && f.Components > 1 && within(0, 1):
		return uchar, math.MaxUint8
	case f.Ints != nil && within(math.MinInt32, math.MaxInt32):
		return integer, 1
	}
	return double, 1
}

// appendValue appends a number of a kind, in text with a blank after it.
func (w *writer) appendValue(b []byte, kind string, x float64) []byte {
	switch {
	case w.ascii && kind == double:
		return append(strconv.AppendFloat(b, x, 'g', -1, 64), ' ')
	case w.ascii:
		return append(deck.AppendInt(b, int64(math.Round(x))), ' ')
	case kind == uchar:
		return append(b, byte(math.Round(x)))
	case kind == integer:
		return binary.LittleEndian.AppendUint32(b, uint32(int32(x)))
	}
	return binary.LittleEndian.AppendUint64(b, math.Float64bits(x))
}
