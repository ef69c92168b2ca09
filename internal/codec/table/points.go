package table

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/par"
)

// Points reads a table with a point on each line. Commas, semicolons, tabs or blanks part its columns. A header
// names the columns x, y and z, among any others; with none there are at most those three. A missing y or z is 0.
// Empty rows, and those that start with #, are skipped.
func Points(ctx context.Context, data []byte) ([][3]float64, error) {
	data, err := text.Decode(data)
	if err != nil {
		return nil, err
	}
	l, start, err := readLayout(data)
	if err != nil {
		return nil, err
	}
	// Each task has whole lines.
	const size = 1 << 18
	ends := []int{start}
	for end := start; end < len(data); ends = append(ends, end) {
		end = min(end+size, len(data))
		end += len(lineAt(data, end))
	}
	found := make([][][3]float64, len(ends)-1)
	err = par.For(ctx, len(found), 1, func(task, _ int) error {
		var words [][]byte
		found[task] = make([][3]float64, 0, bytes.Count(data[ends[task]:ends[task+1]], []byte{'\n'})+1)
		for at := ends[task]; at < ends[task+1]; {
			line := lineAt(data, at)
			if words = l.split(words[:0], line); len(words) > 0 {
				x, err := l.point(words)
				if err != nil {
					return fmt.Errorf("line %d: %w", text.LineAt(data, at), err)
				}
				found[task] = append(found[task], x)
			}
			at += len(line)
		}
		return nil
	})
	points := slices.Concat(found...)
	if err == nil && len(points) == 0 {
		err = errors.New("it lists no point")
	}
	return points, err
}

// lineAt returns the rest of a line, with its end.
func lineAt(data []byte, at int) []byte {
	if n := bytes.IndexByte(data[at:], '\n'); n >= 0 {
		return data[at : at+n+1]
	}
	return data[at:]
}

// A layout is how the lines of a table hold their points.
type layout struct {
	// separator is 0 for blanks.
	separator byte
	width     int
	// columns has that of each axis, or −1.
	columns [3]int
}

// readLayout reads the first line that is not skipped, and returns where the points start.
func readLayout(data []byte) (l layout, start int, err error) {
	var words [][]byte
	var line []byte
	for ; start < len(data) && len(words) == 0; start += len(line) {
		line, l.separator = lineAt(data, start), 0
		for _, separator := range []byte(",\t;") {
			if bytes.IndexByte(bytes.TrimSpace(line), separator) >= 0 {
				l.separator = separator
			}
		}
		if l.separator == '\t' && bytes.Contains(line, []byte(",\t")) {
			l.separator = ','
		}
		words = l.split(nil, line)
	}
	l.width, l.columns = len(words), [3]int{-1, -1, -1}
	for d := range l.columns {
		// ParaView names the columns of its points Points:0 to Points:2.
		names := []string{"xyz"[d : d+1], fmt.Sprint("points:", d), fmt.Sprint("points_", d)}
		l.columns[d] = slices.IndexFunc(words, func(word []byte) bool {
			return slices.Contains(names, strings.ToLower(string(word)))
		})
	}
	if l.columns[0] >= 0 {
		return l, start, nil
	}
	if l.width > 3 || l.width > 0 && !isNumber(words[0]) {
		return l, 0, fmt.Errorf("line %d: expected up to three coordinates, or a header with the columns x, y and z",
			text.LineAt(data, start-len(line)))
	}
	for d := range l.width {
		l.columns[d] = d
	}
	return l, start - len(line), nil
}

func isNumber(word []byte) bool {
	_, ok := text.ParseFloat(word)
	return ok
}

// spreadsheetError matches what a spreadsheet puts in place of a number, which is no comment.
var spreadsheetError = regexp.MustCompile(`^#(N/A|[A-Z/0]+[!?]|##+[,;\t])`)

// split appends the words of a line, without their quotes.
func (l *layout) split(words [][]byte, line []byte) [][]byte {
	line = bytes.TrimSpace(line)
	if len(bytes.TrimLeft(line, ",; \t")) == 0 || line[0] == '#' && !spreadsheetError.Match(line) {
		return words
	}
	if l.separator == 0 {
		return append(words, bytes.Fields(line)...)
	}
	for from := 0; ; {
		n := bytes.IndexByte(line[from:], l.separator)
		if n < 0 {
			return append(words, unquoted(line))
		}
		from += n + 1
		// A separator within quotes is text.
		if word := bytes.TrimSpace(line[:from-1]); len(word) == 0 || word[0] != '"' || word[len(word)-1] == '"' {
			words, line, from = append(words, unquoted(word)), line[from:], 0
		}
	}
}

func unquoted(word []byte) []byte {
	word = bytes.TrimSpace(word)
	if n := len(word); n > 1 && word[0] == '"' && word[n-1] == '"' {
		return word[1 : n-1]
	}
	return word
}

func (l *layout) point(words [][]byte) (x [3]float64, err error) {
	if len(words) != l.width {
		return x, fmt.Errorf("it has %d columns, and the first line has %d", len(words), l.width)
	}
	for d, column := range l.columns {
		if column < 0 {
			continue
		}
		var ok bool
		if x[d], ok = text.ParseFloat(words[column]); !ok || !(math.Abs(x[d]) <= math.MaxFloat64) {
			return x, fmt.Errorf("%s is not a coordinate", text.Quote(words[column]))
		}
	}
	return x, nil
}
