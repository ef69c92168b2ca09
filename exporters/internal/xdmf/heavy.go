package xdmf

import (
	"fmt"
	"math"
	"slices"

	"github.com/dvb/dvb/exporters/internal/hdfarray"
	"github.com/dvb/dvb/internal/hdf5"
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
	values  any
	columns int
	item    dataItem
}

// put stores a table of numbers under a name that is the same in every step.
func (h *heavy) put(name string, values any, columns int) dataItem {
	switch v := values.(type) {
	case []uint8:
		return put(h, name, v, columns, "UChar", 1)
	case []int32:
		return put(h, name, v, columns, "Int", 4)
	case []int64:
		return put(h, name, v, columns, "Int", 8)
	}
	return put(h, name, values.([]float64), columns, "Float", 8)
}

func put[T uint8 | int32 | int64 | float64](h *heavy, name string, values []T, columns int, numberType string, precision int) dataItem {
	old := h.latest[name]
	same := func(a, b T) bool { return a == b && math.Signbit(float64(a)) == math.Signbit(float64(b)) }
	if before, ok := old.values.([]T); ok && old.columns == columns && slices.EqualFunc(before, values, same) {
		return old.item
	}
	h.Dataset(h.prefix+name, values, hdfarray.Row(columns)...)
	item := dataItem{fmt.Sprint(len(values) / columns), numberType, precision, "HDF", h.file + ":" + h.prefix + name}
	if columns > 1 {
		item.Dimensions += fmt.Sprint(" ", columns)
	}
	h.latest[name] = stored{values, columns, item}
	return item
}
