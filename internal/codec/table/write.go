// Package table reads and writes tables of numbers as CSV.
package table

import (
	"context"
	"encoding/csv"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/dvb/dvb/internal/par"
)

// Text returns a user's text for a table. A spreadsheet would run one that starts like a formula.
func Text(text string) string {
	if strings.IndexAny(strings.TrimLeft(text, " \t\r\n"), "=+-@") == 0 {
		return "'" + text
	}
	return text
}

// WriteHeader writes a line of names.
func WriteHeader(w io.Writer, names []string) error {
	line := make([]string, len(names))
	for i, name := range names {
		line[i] = Text(name)
	}
	return csv.NewWriter(w).WriteAll([][]string{line})
}

// AppendNumbers appends numbers with all their digits, and a comma after each. NaN leaves its column empty.
func AppendNumbers(line []byte, numbers ...float64) []byte {
	for _, x := range numbers {
		if !math.IsNaN(x) {
			line = strconv.AppendFloat(line, x+0, 'g', -1, 64)
		}
		line = append(line, ',')
	}
	return line
}

// AppendInt is [AppendNumbers] for a whole number.
func AppendInt(line []byte, n int64) []byte { return append(strconv.AppendInt(line, n, 10), ',') }

// WriteLines writes n lines, which are made on all cores. appendLine appends line i, with a comma after each column.
func WriteLines(ctx context.Context, w io.Writer, n int, appendLine func(text []byte, i int) []byte) error {
	const chunk, chunks = 1 << 11, 32
	texts := make([][]byte, chunks)
	for start := 0; start < n; start += chunk * chunks {
		count := min(n-start, chunk*chunks)
		err := par.For(ctx, count, chunk, func(lo, hi int) error {
			text := texts[lo/chunk][:0]
			for i := lo; i < hi; i++ {
				text = appendLine(text, start+i)
				text[len(text)-1] = '\n'
			}
			texts[lo/chunk] = text
			return nil
		})
		for i := 0; i < par.Chunks(count, chunk) && err == nil; i++ {
			_, err = w.Write(texts[i])
		}
		if err != nil {
			return err
		}
	}
	return nil
}
