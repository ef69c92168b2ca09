package vtkcell

import (
	"bufio"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/dvb/dvb/formats/mesh"
)

// WriteText writes the values as lines of numbers that read back exactly. It stops once w fails.
func (a Array) WriteText(w *bufio.Writer) {
	f, perLine := a.Field(), a.Components
	if perLine == 1 {
		perLine = 8
	}
	for i := range a.Len {
		text := w.AvailableBuffer()
		switch {
		case f.Ints == nil:
			text = appendReal(text, f.Values[i])
		case a.Type == UInt64:
			text = strconv.AppendUint(text, uint64(f.Ints[i]), 10)
		default:
			text = strconv.AppendInt(text, f.Ints[i], 10)
		}
		separator := byte(' ')
		if (i+1)%perLine == 0 || i+1 == a.Len {
			separator = '\n'
		}
		if _, err := w.Write(append(text, separator)); err != nil {
			return
		}
	}
}

func appendReal(text []byte, x float64) []byte {
	switch {
	case math.IsNaN(x):
		return append(text, "nan"...)
	case math.IsInf(x, 1):
		return append(text, "inf"...)
	case math.IsInf(x, -1):
		return append(text, "-inf"...)
	}
	return strconv.AppendFloat(text, x, 'g', -1, 64)
}

// ASCIINotes names the fields of m that ParaView misreads as text.
func ASCIINotes(m *mesh.Mesh) []string {
	var notes []string
	for _, f := range slices.Concat(m.PointFields, m.CellFields, m.CornerFields, m.GlobalFields) {
		if slices.ContainsFunc(f.Values, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }) {
			notes = append(notes, fmt.Sprintf(
				"field %q has values that are not finite, which ParaView reads reliably only from binary files",
				f.Name))
		}
	}
	return notes
}
