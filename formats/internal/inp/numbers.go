package inp

import (
	"bytes"
	"math"
	"slices"

	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/par"
)

// pieceSize is the number of bytes in one piece of parallel work.
const pieceSize = 256 << 10

// inPieces cuts the data lines of a card into pieces, and returns in order what parse makes of each.
func inPieces[T any](r *reader, c *card, parse func(span) (T, error)) ([]T, error) {
	var pieces []span
	for _, s := range c.body {
		for from := s.from; from < s.to; {
			to := s.to
			if to-from > pieceSize {
				to = s.lineEnd(from + pieceSize)
			}
			pieces, from = append(pieces, span{s.document, from, to}), to
		}
	}
	results := make([]T, len(pieces))
	return results, source.Workers(r.ctx, len(pieces), 1, func() func(lo, hi int) error {
		return func(lo, _ int) (err error) {
			results[lo], err = parse(pieces[lo])
			return err
		}
	})
}

// A label is the number of a node or an element, below 2³¹. A list of them may mark some with startsLine.
type label uint32

const startsLine label = 1 << 31

// plainLabels returns the labels on the data lines of a card, if there is nothing else on them. It is the quick way
// to read the usual card, and leaves all others to be read a field at a time.
func (r *reader) plainLabels(c *card) (labels []label, plain bool, err error) {
	pieces, err := inPieces(r, c, func(s span) ([]label, error) { return scanLabels(s.bytes()), nil })
	if err != nil || slices.ContainsFunc(pieces, func(p []label) bool { return p == nil }) {
		return nil, false, err
	}
	starts := make([]int, len(pieces)+1)
	for i, p := range pieces {
		starts[i+1] = starts[i] + len(p)
	}
	labels = huge.Make[label](starts[len(pieces)])
	par.Each(len(pieces), 1, func(i, _ int) { copy(labels[starts[i]:], pieces[i]) })
	return labels, true, nil
}

// scanLabels returns nil unless the lines hold only positive numbers with a comma between them.
func scanLabels(data []byte) []label {
	labels := make([]label, 0, bytes.Count(data, []byte{','})+bytes.Count(data, []byte{'\n'})+1)
	mark, wanted := startsLine, true
	for i := 0; i < len(data); {
		c := data[i]
		i++
		switch {
		case c-'1' < 9 && wanted:
			value := uint64(c - '0')
			for ; i < len(data) && data[i]-'0' <= 9 && value <= math.MaxInt32; i++ {
				value = 10*value + uint64(data[i]-'0')
			}
			if value > math.MaxInt32 {
				return nil
			}
			labels, mark, wanted = append(labels, label(value)|mark), 0, false
		case c == ',' && !wanted:
			wanted = true
		case c == '\n':
			mark, wanted = startsLine, true
		case c != ' ' && c != '\r' && c != '\t':
			return nil
		}
	}
	return labels
}

func (l label) id() int64 { return int64(l &^ startsLine) }

// parseLabel reads a field as a label. Some programs write 0, and others a point after the digits.
func parseLabel(field []byte) (id int64, ok bool) {
	id, ok = text.ParseInt(bytes.TrimSuffix(field, []byte{'.'}))
	return id, ok && 0 <= id && id <= math.MaxInt32
}

// unexpected returns the error for a field that is not what its line needs.
func unexpected(line span, what string, field []byte) error {
	if bytes.HasPrefix(field, []byte{'<'}) {
		return line.errorf("%w", source.Unsupportedf("%s comes from *PARAMETER, which is not read; "+
			"convert the .pes file that Abaqus makes of this one", text.Quote(field)))
	}
	return line.errorf("expected %s, found %s", what, text.Quote(field))
}

// parseReals fills values from the leading fields of a line. A field that is empty or absent is 0.
func parseReals(line span, fields [][]byte, values []float64) error {
	clear(values)
	for i, field := range fields[:min(len(fields), len(values))] {
		x, ok := text.ParseFloat(field)
		if sign := bytes.LastIndexAny(field, "+-"); !ok && sign > 0 {
			x, ok = text.ParseFloat(slices.Concat(field[:sign], []byte{'e'}, field[sign:])) // Fortran's 1.5-3.
		}
		if len(field) > 0 && !(ok && math.Abs(x) <= math.MaxFloat64) {
			return unexpected(line, "a finite number", field)
		}
		values[i] = x
	}
	return nil
}
