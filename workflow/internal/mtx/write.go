package mtx

import (
	"bufio"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/dvb/dvb/internal/codec/stage"
)

// Files returns the three files that [Matrix.Write] makes: the matrix at path, and the
// numbering of its rows and of its columns.
func Files(path string) [3]string {
	stem := strings.TrimSuffix(path, filepath.Ext(path))
	return [3]string{path, stem + ".rows.csv", stem + ".columns.csv"}
}

// Write adds the [Files] of path to set.
func (m *Matrix) Write(set *stage.Set, path string) error {
	files := Files(path)
	if err := set.Write(files[1], m.numbering(m.rowDegree)); err != nil {
		return err
	}
	if err := set.Write(files[2], m.numbering(m.columnDegree)); err != nil {
		return err
	}
	return set.Write(files[0], m.market)
}

// market writes the coordinate format, with every number in the fewest digits that read back exactly.
func (m *Matrix) market(w *bufio.Writer) (err error) {
	field := "real"
	if m.Complex {
		field = "complex"
	}
	fmt.Fprintf(w, "%%%%MatrixMarket matrix coordinate %s general\n", field)
	fmt.Fprintf(w, "%% %s at rank %d: rows are on %d-simplices, columns on %d-simplices\n",
		m.name, m.rank, m.rowDegree, m.columnDegree)
	fmt.Fprintln(w, m.Rows, m.Columns, m.Entries)
	var line []byte
	m.entries(func(row, column int, value complex128) {
		if err != nil {
			return
		}
		line = append(strconv.AppendInt(line[:0], int64(row)+1, 10), ' ')
		line = append(strconv.AppendInt(line, int64(column)+1, 10), ' ')
		line = strconv.AppendFloat(line, real(value), 'g', -1, 64)
		if m.Complex {
			line = strconv.AppendFloat(append(line, ' '), imag(value), 'g', -1, 64)
		}
		line = append(line, '\n')
		_, err = w.Write(line)
	})
	return err
}

// numbering writes a line for each component on each k-simplex.
func (m *Matrix) numbering(k int) func(*bufio.Writer) error {
	return func(w *bufio.Writer) error {
		w.WriteString("simplex,component")
		for _, name := range []string{"vertex", "id"} {
			for j := range k + 1 {
				fmt.Fprintf(w, ",%s%d", name, j)
			}
		}
		w.WriteByte('\n')
		var line []byte
		field := func(n int64) { line = strconv.AppendInt(append(line, ','), n, 10) }
		for row := range m.base.Complex.Len(k) * m.rank {
			vertices := m.base.Complex.Simplex(k, row/m.rank)
			line = strconv.AppendInt(line[:0], int64(row/m.rank), 10)
			field(int64(row % m.rank))
			for _, v := range vertices {
				field(int64(v))
			}
			for _, v := range vertices {
				field(m.base.SourceID(v))
			}
			line = append(line, '\n')
			if _, err := w.Write(line); err != nil {
				return err
			}
		}
		return nil
	}
}
