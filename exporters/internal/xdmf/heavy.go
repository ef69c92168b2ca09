package xdmf

import (
	"fmt"
	"math"
	"slices"

	"github.com/dvb/dvb/exporters/internal/hdfarray"
	"github.com/dvb/dvb/internal/codec/hdf5"
)

// heavy writes the data file. An array that is as it was in the step before is not written again.
type heavy struct {
	*hdf5.Writer
	file string
	// prefix is the group of the current step.
	prefix string
	latest map[string]stored
}

type stored struct {
	values any
	row    []int
	item   dataItem
}

// put stores a list of numbers, or a table with rows of one length, under a name that is the same in every step.
func (h *heavy) put(name string, values any, row ...int) dataItem {
	switch v := values.(type) {
	case []int8:
		return put(h, name, v, row, "Char", 1)
	case []uint8:
		return put(h, name, v, row, "UChar", 1)
	case []int16:
		return put(h, name, v, row, "Short", 2)
	case []uint16:
		return put(h, name, v, row, "UShort", 2)
	case []uint32:
		return put(h, name, v, row, "UInt", 4)
	case []uint64:
		return put(h, name, v, row, "UInt", 8)
	case []float32:
		return put(h, name, v, row, "Float", 4)
	case []int32:
		return put(h, name, v, row, "Int", 4)
	case []int64:
		return put(h, name, v, row, "Int", 8)
	}
	return put(h, name, values.([]float64), row, "Float", 8)
}

func put[T hdfarray.Number](h *heavy, name string, values []T, row []int, numberType string, precision int) dataItem {
	old := h.latest[name]
	same := func(a, b T) bool { return a == b && math.Signbit(float64(a)) == math.Signbit(float64(b)) }
	if before, ok := old.values.([]T); ok && slices.Equal(old.row, row) && slices.EqualFunc(before, values, same) {
		return old.item
	}
	h.Dataset(h.prefix+name, values, row...)
	item := dataItem{fmt.Sprint(len(values)), numberType, precision, "HDF", h.file + ":" + h.prefix + name}
	if row != nil {
		item.Dimensions = fmt.Sprint(len(values)/row[0], row[0])
	}
	h.latest[name] = stored{values, row, item}
	return item
}
