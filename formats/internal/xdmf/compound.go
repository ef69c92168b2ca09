package xdmf

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/dvb/dvb/formats/internal/hdfmesh"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/internal/codec/hdf5"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/limits"
)

// readSlab reads a HyperSlab: one item gives a start, a stride and a count along each axis of the other.
func (s *store) readSlab(e *element, depth int) (array, error) {
	items := e.all("DataItem")
	if len(items) != 2 {
		return array{}, e.errorf("a HyperSlab has 2 DataItems, not %d", len(items))
	}
	bounds, err := s.read(items[0], depth+1)
	if err != nil {
		return array{}, err
	}
	slab, err := bounds.indices(e)
	if err != nil {
		return array{}, err
	}
	rank := len(slab) / 3
	if rank == 0 || len(slab) != 3*rank {
		return array{}, e.errorf("has %d numbers for its starts, strides and counts", len(slab))
	}
	start, stride, count := slab[:rank], slab[rank:2*rank], slab[2*rank:]
	whole, err := s.readSpan(items[1], depth+1, start, 1+int(stride[0])*int(count[0]-1))
	if err != nil {
		return array{}, err
	} else if len(whole.shape) != rank {
		return array{}, e.errorf("selects along %d axes from data of shape %s", rank, hdf5.FormatShape(whole.shape))
	}
	a, err := whole.slab(start, stride, count)
	if err != nil {
		return a, e.errorf("%w", err)
	}
	return a, nil
}

func (a array) slab(start, stride, count []int32) (array, error) {
	picks, shape := []int32{0}, make([]int, len(count))
	if a.len() == 0 { // One axis is empty, so nothing bounds the length of the others.
		picks = nil
	}
	for axis, n := range a.shape {
		shape[axis] = int(count[axis])
		if stride[axis] == 0 && count[axis] > 1 || int(start[axis])+int(stride[axis])*(shape[axis]-1) >= n {
			return array{}, fmt.Errorf("selects beyond the %d entries along axis %d", n, axis)
		}
		var next []int32
		for _, outer := range picks {
			for i := range count[axis] {
				next = append(next, outer*int32(n)+start[axis]+i*stride[axis])
			}
		}
		picks = next
	}
	return array{shape, submesh.Rows(a.values, 1, picks), submesh.Rows(a.ints, 1, picks), a.numberType}, nil
}

// readSpan reads an item that a slab is cut from. Of a dataset, which may hold every
// time step, it reads only the rows that the slab spans, and moves start to suit.
func (s *store) readSpan(e *element, depth int, start []int32, rows int) (array, error) {
	if _, inner, _ := heavyData(e); inner != "" {
		d, err := s.dataset(e)
		if err != nil {
			return array{}, err
		}
		shape, _ := e.counts("Dimensions")
		if shape == nil {
			shape = d.Shape
		}
		if len(d.Shape) == len(start) && len(shape) == len(start) && slices.Equal(shape[1:], d.Shape[1:]) {
			lo := int(start[0])
			start[0] = 0
			a, err := readRows(e, d, lo, max(rows, 0))
			return a, cmp.Or(err, s.spend(e, a.len()), limits.Count("values", a.len()))
		}
	}
	a, err := s.read(e, depth)
	return a, cmp.Or(err, limits.Count("values", a.len()))
}

var joinSyntax = regexp.MustCompile(`(?i)^join\((\$\d+(?:(?:,\$\d+)*|(?:;\$\d+)*))\)$`)

// readFunction reads JOIN($0, $1, …), which interlaces its items, and JOIN($0; $1; …), which puts them end to end.
func (s *store) readFunction(e *element, depth int) (array, error) {
	function := strings.Join(strings.Fields(e.keyword("", "Function")), "")
	match := joinSyntax.FindStringSubmatch(function)
	if match == nil {
		return array{}, e.errorf("%w", source.Unsupportedf("of functions only JOIN can be read, not %q", function))
	}
	items, numbers, interlace := e.all("DataItem"), digits.FindAllString(match[1], -1), strings.Contains(function, ",")
	var joined array
	for i, number := range numbers {
		k, err := strconv.Atoi(number)
		if err != nil || k >= len(items) {
			return joined, e.errorf("has no DataItem $%s", number)
		}
		a, err := s.read(items[k], depth+1)
		if err != nil {
			return joined, err
		} else if interlace && i*a.len() != joined.len() {
			return joined, e.errorf("joins items of different lengths")
		}
		joined.values = append(joined.values, a.reals()...)
	}
	joined.shape = []int{joined.len()}
	if interlace {
		joined.values = hdfmesh.Transpose(joined.values, len(numbers))
		joined.shape = []int{joined.len() / len(numbers), len(numbers)}
	}
	return joined, nil
}
