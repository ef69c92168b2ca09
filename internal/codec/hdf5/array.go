package hdf5

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/dvb/dvb/internal/limits"
)

// A Class is a kind of value.
type Class int

// The classes. Booleans and other enumerations are integers.
const (
	Other Class = iota
	Integer
	Float
	Complex
	Text
)

func (c Class) String() string {
	return [...]string{"values of an unsupported type", "integers", "floats", "complex numbers", "text"}[c]
}

// The library's classes of datatype.
const (
	classInteger  = 0
	classFloat    = 1
	classString   = 3
	classCompound = 6
	classEnum     = 8
	classArray    = 10
)

const (
	// maxRank is the library's limit on dimensions.
	maxRank = 32
	// maxUnwritten is the size of an array that may consist of its fill value alone.
	maxUnwritten = 1 << 20
)

// An Array describes a dataset or an attribute whose size has been found plausible.
type Array struct {
	// Shape is empty for a scalar.
	Shape []int
	Class Class

	node      Node
	attribute string
	// rank counts the dimensions of the dataspace. Any others are the datatype's.
	rank     int
	width    int
	unsigned bool
	re, im   string
}

// Len returns the number of values.
func (a *Array) Len() int { return product(a.Shape) }

// Rows returns the length of the leading dimension, which is 1 for a scalar.
func (a *Array) Rows() int { return product(a.Shape[:min(1, len(a.Shape))]) }

// Columns returns the number of values in a row.
func (a *Array) Columns() int { return product(a.Shape[min(1, len(a.Shape)):]) }

// Errorf returns an error about a.
func (a *Array) Errorf(format string, args ...any) error {
	if a.attribute != "" {
		return a.node.Errorf("attribute %s: %w", a.attribute, fmt.Errorf(format, args...))
	}
	return a.node.Errorf(format, args...)
}

// FormatShape spells a shape as in (4, 3).
func FormatShape[N int | uint64](shape []N) string {
	parts := make([]string, len(shape))
	for i, n := range shape {
		parts[i] = fmt.Sprint(n)
	}
	return "(" + strings.Join(parts, ", ") + ")"
}

// Dataset describes the dataset at n.
func (n Node) Dataset() (*Array, error) {
	a := &Array{node: n}
	return a.described(func(c *call, dataset id) {
		if lib.H5Iget_type(dataset) != kindDataset {
			c.fail("not a dataset")
		} else if room := c.room(dataset, n.file.size); c.err == nil {
			a.describe(c, c.own(lib.H5Dget_space(dataset)), c.own(lib.H5Dget_type(dataset)), room)
		}
	})
}

// Attribute describes an attribute of the group or dataset at n.
func (n Node) Attribute(name string) (*Array, error) {
	a := &Array{node: n, attribute: name}
	return a.described(func(c *call, object id) {
		if lib.H5Aexists(object, name) == 0 {
			c.fail("not in the file")
			return
		}
		attribute := c.own(lib.H5Aopen(object, name, 0))
		a.describe(c, c.own(lib.H5Aget_space(attribute)), c.own(lib.H5Aget_type(attribute)), n.file.size)
	})
}

func (a *Array) described(body func(*call, id)) (*Array, error) {
	if err := a.node.with(body); err != nil {
		return nil, a.Errorf("%w", err)
	}
	return a, nil
}

// room returns the most bytes that a dataset can hold in a file of the given
// size. It fails if the values lie elsewhere or cannot be decoded.
func (c *call) room(dataset id, size int64) int64 {
	const virtual = 3
	properties := c.own(lib.H5Dget_create_plist(dataset))
	if c.check(lib.H5Pget_layout(properties)) == virtual || c.check(lib.H5Pget_external_count(properties)) > 0 {
		c.fail("its values lie in other files, which are not followed")
	}
	filters := c.check(lib.H5Pget_nfilters(properties))
	for i := range filters {
		var name [64]byte
		var flags, config uint32
		filter := c.check(lib.H5Pget_filter2(properties, uint32(i), &flags,
			nil, nil, uint64(len(name)-1), name[:], &config))
		if lib.H5Zfilter_avail(filter) <= 0 {
			c.fail("needs the filter %q (%d), which this HDF5 library lacks; "+
				"save it with gzip, or set HDF5_PLUGIN_PATH",
				name[:bytes.IndexByte(name[:], 0)], filter)
		}
	}
	if filters > 0 {
		return limits.Expanded(size)
	}
	return max(size, maxUnwritten)
}

func (a *Array) describe(c *call, space, datatype id, room int64) {
	extent := make([]uint64, 2*maxRank)
	a.rank = int(c.check(lib.H5Sget_simple_extent_dims(space, extent, nil)))
	if a.rank == 0 && lib.H5Sget_simple_extent_npoints(space) == 0 {
		a.rank = 1 // A null space is an empty list.
	}
	rank := a.rank
	if c.err == nil && lib.H5Tget_class(datatype) == classArray {
		rank += int(c.check(lib.H5Tget_array_dims2(datatype, extent[rank:])))
		datatype = c.own(lib.H5Tget_super(datatype))
	}
	if c.err != nil {
		return
	}
	a.classify(c, datatype)
	extent = extent[:rank]
	values := 1.0
	for _, n := range extent {
		values *= float64(max(n, 1))
		a.Shape = append(a.Shape, int(n))
	}
	tooLarge := limits.AtMost("bytes", int64(min(values*float64(max(a.width, 8)), 1<<62)), limits.MaxDatasetBytes)
	if !slices.Contains(extent, 0) && values*float64(a.width) > float64(room) {
		c.fail("declares the shape %s, more than a file of %d bytes can hold", FormatShape(extent), a.node.file.size)
	} else if tooLarge != nil {
		c.fail("declares the shape %s: %w", FormatShape(extent), tooLarge)
	}
}

func (a *Array) classify(c *call, datatype id) {
	a.width = int(lib.H5Tget_size(datatype))
	switch lib.H5Tget_class(datatype) {
	case classInteger, classEnum:
		a.Class, a.unsigned = Integer, lib.H5Tget_sign(datatype) == 0
	case classFloat:
		a.Class = Float
	case classString:
		a.Class = Text
	case classCompound:
		if c.check(lib.H5Tget_nmembers(datatype)) != 2 {
			return
		}
		a.re, a.im = takeString(lib.H5Tget_member_name(datatype, 0)), takeString(lib.H5Tget_member_name(datatype, 1))
		if strings.ToLower(a.re) < strings.ToLower(a.im) {
			a.re, a.im = a.im, a.re
		}
		if slices.Contains([]string{"r i", "re im", "real imag"}, strings.ToLower(a.re+" "+a.im)) {
			a.Class = Complex
		}
	}
}
