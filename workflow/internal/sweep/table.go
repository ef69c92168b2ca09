package sweep

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dvb/dvb/workflow/internal/chart"
)

// A Column is a number that is measured at each step.
type Column struct {
	Name string
	// Panel names the axis of a plot on which the column is drawn. With none it is not drawn.
	Panel string
	// Jumps tells that the number is whole, so that no line joins its values.
	Jumps bool
	// Circle, if not empty, names the angles in (−π, π] among which this is one. They come in increasing order.
	Circle string
}

// A Measure is the value of a column at one step.
type Measure struct {
	Column
	Value float64
}

// A Table has a row for each of the [Settings] of its parameters.
type Table struct {
	Parameters []Parameter
	columns    []Column
	rows       []map[string]float64
}

// Add appends a row. A step that failed has no measures.
func (t *Table) Add(measures []Measure) {
	row := map[string]float64{}
	for _, m := range measures {
		if !slices.Contains(t.columns, m.Column) {
			t.columns = append(t.columns, m.Column)
		}
		row[m.Name] = m.Value
	}
	t.rows = append(t.rows, row)
}

// at returns a column's value in a row, or NaN.
func (t *Table) at(row int, c Column) float64 {
	if value, ok := t.rows[row][c.Name]; ok {
		return value
	}
	return math.NaN()
}

// text returns the header and the rows, with the given number of digits, or all that count for −1.
func (t *Table) text(digits int, absent string) [][]string {
	var header []string
	for _, p := range t.Parameters {
		header = append(header, p.Name)
	}
	for _, c := range t.columns {
		header = append(header, chart.Printable(c.Name))
	}
	lines := [][]string{header}
	for row, values := range Settings(t.Parameters) {
		for _, c := range t.columns {
			values = append(values, t.at(row, c))
		}
		line := slices.Repeat([]string{absent}, len(values))
		for i, value := range values {
			if !math.IsNaN(value) {
				line[i] = strconv.FormatFloat(value, 'g', digits, 64)
			}
		}
		lines = append(lines, line)
	}
	return lines
}

// Print writes the table with tabs between its columns.
func (t *Table) Print(w io.Writer) {
	for _, line := range t.text(10, "-") {
		fmt.Fprintln(w, strings.Join(line, "\t"))
	}
}

// WriteCSV writes the table in full precision.
func (t *Table) WriteCSV(w io.Writer) error {
	lines := t.text(-1, "")
	for i, name := range lines[0] {
		lines[0][i] = chart.Text(name)
	}
	return csv.NewWriter(w).WriteAll(lines)
}
