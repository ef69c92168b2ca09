// Package netcdf reads the variables of a NetCDF file, and writes such files. The classic forms need no library,
// and NetCDF-4 is read through libhdf5. Errors name the variable, and leave the file's name to the caller.
package netcdf

import (
	"bytes"
	"fmt"
	"math"

	"github.com/dvb/dvb/internal/codec/text"
)

// A File is the variables of an open file.
type File interface {
	// Names lists the variables. In NetCDF-4 the dimensions are among them.
	Names() []string
	// Variable describes a variable, and returns nil if there is none of that name.
	Variable(name string) (Variable, error)
}

// A Variable is an array in row-major order. A row is what one index of its leading dimension selects.
type Variable interface {
	Shape() []int
	// Attribute returns an attribute that is text, or "".
	Attribute(name string) string
	// Reals returns n rows from row lo on. A value that was never written is NaN.
	Reals(lo, n int) ([]float64, error)
	// Ints and Indices return all values, and refuse one that their type cannot hold.
	Ints() ([]int64, error)
	Indices() ([]int32, error)
	// Texts returns the string in each row of characters.
	Texts() ([]string, error)
}

// The types of values, numbered as in a classic file.
const (
	typeByte = 1 + iota
	typeChar
	typeShort
	typeInt
	typeFloat
	typeDouble
	typeUbyte
	typeUshort
	typeUint
	typeInt64
	typeUint64
)

// widths gives the bytes of a value of each type.
var widths = [...]int{0, 1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8}

// The tags that open the lists of a classic header.
const (
	tagDimensions = 10
	tagVariables  = 11
	tagAttributes = 12
)

// unwritten is what the library fills floats and doubles with.
const unwritten = 9.9692099683868690e+36

func blankUnwritten(values []float64) []float64 {
	for i, x := range values {
		if x == unwritten {
			values[i] = math.NaN()
		}
	}
	return values
}

// trimmed returns a string that ends at a NUL or is padded with blanks.
func trimmed(characters []byte) string {
	characters, _, _ = bytes.Cut(characters, []byte{0})
	return text.String(bytes.TrimSpace(characters))
}

func errorIn(variable, format string, args ...any) error {
	return fmt.Errorf("variable %s: %w", variable, fmt.Errorf(format, args...))
}

// padded rounds a number of bytes up to a multiple of four.
func padded(size int) int { return (size + 3) &^ 3 }
