package hdf5

import "fmt"

// NumberType names the type in which numbers are stored, as in "UInt8" or "Float32". It is empty for other values.
func (a *Array) NumberType() string {
	switch {
	case a.Class == Float:
		return fmt.Sprint("Float", 8*a.width)
	case a.Class != Integer:
		return ""
	case a.unsigned:
		return fmt.Sprint("UInt", 8*a.width)
	}
	return fmt.Sprint("Int", 8*a.width)
}

// ReadBits is [ReadRows] for integers. It returns those of the type UInt64 as the int64 with the same bits.
func ReadBits(a *Array, lo, n int) ([]int64, error) {
	if a.NumberType() != "UInt64" {
		return ReadRows[int64](a, lo, n)
	}
	if err := a.checkRows(lo, n); err != nil {
		return nil, err
	}
	unsigned := make([]uint64, n*a.Columns())
	if err := a.readInto(lo, n, unsigned); err != nil {
		return nil, err
	}
	bits := make([]int64, len(unsigned))
	for i, v := range unsigned {
		bits[i] = int64(v)
	}
	return bits, nil
}
