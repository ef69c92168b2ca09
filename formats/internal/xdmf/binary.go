package xdmf

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/internal/codec/vtkcell"
	"github.com/dvb/dvb/internal/limits"
)

// readBinary reads a DataItem from a file of bare numbers.
func readBinary(e *element) (a array, err error) {
	kind := numberType(e)
	width, widthErr := precision(e)
	seek, seekErr := e.count(0, "Seek")
	shape, shapeErr := e.counts("Dimensions")
	if err := cmp.Or(widthErr, seekErr, shapeErr); err != nil {
		return a, err
	}
	n, err := limits.Product("values", shape...)
	if err != nil || shape == nil {
		return a, e.errorf("needs Dimensions that come to at most %d values", limits.MaxCount)
	}
	isNumber := slices.Contains([]int{1, 2, 4, 8}, width) && (kind != "float" || width >= 4) && kind != "string"
	if !isNumber || e.keyword("raw", "Compression") != "raw" {
		return a, e.errorf("%w", source.Unsupportedf(
			"binary data must be uncompressed numbers, and this is not, or is %s of precision %d", kind, width))
	}
	raw, err := readRange(e, seek, n*width)
	if err != nil {
		return a, e.errorf("%w", err)
	}
	a.shape = shape
	if kind != "float" {
		a.ints, a.numberType = make([]int64, 0, n), integerType(e)
	} else if width == 4 {
		a.numberType = string(vtkcell.Float32)
	}
	big, unsigned, spare := e.keyword("", "Endian") == "big", strings.HasPrefix(kind, "u"), 64-8*width
	for number := range slices.Chunk(raw, width) {
		var word [8]byte
		copy(word[:], number)
		if big {
			slices.Reverse(word[:width])
		}
		bits := binary.LittleEndian.Uint64(word[:])
		switch {
		case a.ints == nil && width == 4:
			a.values = append(a.values, float64(math.Float32frombits(uint32(bits))))
		case a.ints == nil:
			a.values = append(a.values, math.Float64frombits(bits))
		case unsigned:
			a.ints = append(a.ints, int64(bits))
		default:
			a.ints = append(a.ints, int64(bits<<spare)>>spare)
		}
	}
	return a, nil
}

func readRange(e *element, seek, n int) ([]byte, error) {
	path, err := e.doc.locateRaw(string(e.Text))
	if err != nil {
		return nil, err
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close() //nolint:errcheck // It was only read.
	size, err := f.Seek(0, io.SeekEnd)
	if err != nil {
		return nil, err
	} else if int64(n) > size-int64(seek) {
		return nil, fmt.Errorf("%s has %d bytes, too few for %d from byte %d on", path, size, n, seek)
	}
	raw := make([]byte, n)
	_, err = f.ReadAt(raw, int64(seek))
	return raw, err
}
