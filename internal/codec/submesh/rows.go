package submesh

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/formats/mesh"
)

// Rows returns the given rows of a table of the given width, or nil for a nil table.
func Rows[T any](table []T, width int, rows []int32) []T {
	if table == nil {
		return nil
	}
	out := make([]T, 0, width*len(rows))
	for _, r := range rows {
		out = append(out, table[int(r)*width:][:width]...)
	}
	return out
}

// Columns returns the given columns of a table of the given width, or nil for a nil table.
// A negative column is one of zeros.
func Columns[T any](table []T, width int, columns []int) []T {
	if table == nil {
		return nil
	}
	rows := len(table) / width
	out := make([]T, rows*len(columns))
	for r := range rows {
		for k, column := range columns {
			if column >= 0 {
				out[r*len(columns)+k] = table[r*width+column]
			}
		}
	}
	return out
}

// Point returns row i of a table of coordinates.
func Point(points []float64, i int32) r3.Vec {
	p := points[3*int(i):][:3]
	return r3.Vec{X: p[0], Y: p[1], Z: p[2]}
}

// Field returns the field whose tuple i is tuple rows[i] of f.
func Field(f mesh.Field, rows []int32) mesh.Field {
	f.Values, f.Ints = Rows(f.Values, f.Components, rows), Rows(f.Ints, f.Components, rows)
	return f
}

// Fields returns a new list with [Field] of each.
func Fields(fields []mesh.Field, rows []int32) (taken []mesh.Field) {
	for _, f := range fields {
		taken = append(taken, Field(f, rows))
	}
	return taken
}

// Positions returns the places in list that hold one of the members. Both are sorted, and may have repeats.
func Positions(list, members []int32) (found []int32) {
	i := 0
	for _, member := range members {
		if i < len(list) && list[i] < member {
			skip, _ := slices.BinarySearch(list[i:], member)
			i += skip
		}
		for ; i < len(list) && list[i] == member; i++ {
			found = append(found, int32(i))
		}
	}
	return found
}
