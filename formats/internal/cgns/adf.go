package cgns

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"strconv"
	"strings"

	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/limits"
)

// ADF is CGNS's older container. It is made of chunks that each begin with a tag of four letters, and that point to
// each other by a block of 4096 bytes and an offset in that. Version A spells pointers and extents in hexadecimal.
const (
	fileHeaderSize = 186
	nodeHeaderSize = 246
	pointerSize    = 12
	blockSize      = 4096
	// chunkHeadSize is a tag, and a pointer to the end of the chunk.
	chunkHeadSize = 4 + pointerSize
)

func isADF(f *source.File) bool {
	return len(f.Head) > 4 && bytes.HasPrefix(f.Head[4:], []byte("ADF Database Version"))
}

type adfFile struct {
	io.ReaderAt
	size             int64
	isHex, bigEndian bool
}

// An adfNode is the header of a node, at an offset. It is read when it is first needed.
type adfNode struct {
	*adfFile
	at     int64
	header []byte
}

func openADF(f *source.File) (entry, func(), error) {
	if len(f.Head) < fileHeaderSize {
		return nil, nil, errors.New("the file is cut short within its header")
	}
	order := f.Head[100]
	if order != 'B' && order != 'L' {
		return nil, nil, source.Unsupportedf("the numbers are in the format %q, which is not IEEE's", order)
	}
	file, closeFile := &adfFile{size: f.Size, isHex: f.Head[25] == 'A', bigEndian: order == 'B'}, func() {}
	if f.InMemory {
		data, _ := f.Bytes(context.Background()) // They are at hand.
		file.ReaderAt = bytes.NewReader(data)
	} else {
		h, err := os.Open(f.Path)
		if err != nil {
			return nil, nil, err
		}
		file.ReaderAt, closeFile = h, func() { _ = h.Close() }
	}
	root := &adfNode{adfFile: file, at: file.pointer(f.Head[134:])}
	if _, _, err := root.describe(); err != nil {
		closeFile()
		return nil, nil, err
	}
	return root, closeFile, nil
}

// hexadecimal returns −1 for what is not.
func hexadecimal(digits []byte) int64 {
	n, err := strconv.ParseUint(string(digits), 16, 32)
	if err != nil {
		return -1
	}
	return int64(n)
}

// number reads the count that raw is.
func (f *adfFile) number(raw []byte) int64 {
	if f.isHex {
		return hexadecimal(raw)
	}
	return source.Words{Width: len(raw), BigEndian: f.bigEndian}.Int(raw)
}

// pointer returns the offset that raw begins with, or −1.
func (f *adfFile) pointer(raw []byte) int64 {
	block, offset := f.number(raw[:8]), f.number(raw[8:pointerSize])
	if block < 0 || offset < 0 || block > math.MaxInt32 {
		return -1
	}
	return block*blockSize + offset
}

// chunk reads n bytes that begin with a tag.
func (f *adfFile) chunk(at, n int64, tag string) ([]byte, error) {
	if at < 0 || n < int64(len(tag)) || n > f.size-at {
		return nil, fmt.Errorf("%d bytes at byte %d lie outside the file, which may be cut short", n, at)
	}
	raw := huge.Make[byte](int(n))
	if _, err := f.ReadAt(raw, at); err != nil {
		return nil, fmt.Errorf("byte %d: %w", at, err)
	} else if !bytes.HasPrefix(raw, []byte(tag)) {
		return nil, fmt.Errorf("byte %d: expected the tag %s", at, tag)
	}
	return raw, nil
}

func (n *adfNode) describe() (label, kind string, err error) {
	if n.header, err = n.chunk(n.at, nodeHeaderSize, "NoDe"); err != nil {
		return "", "", err
	}
	return trimmed(n.header[36:68]), n.kind(), nil
}

func (n *adfNode) kind() string { return strings.ToUpper(trimmed(n.header[96:128])) }

func (n *adfNode) children() (names []string, entries []entry, err error) {
	const nameSize, rowSize = 32, 32 + pointerSize
	count := hexadecimal(n.header[68:76])
	if count == 0 {
		return nil, nil, nil
	}
	table, err := n.chunk(n.pointer(n.header[84:]), chunkHeadSize+count*rowSize, "SNTb")
	if err != nil {
		return nil, nil, err
	}
	for row := table[chunkHeadSize:]; len(row) > 0; row = row[rowSize:] {
		names = append(names, trimmed(row[:nameSize]))
		entries = append(entries, &adfNode{adfFile: n.adfFile, at: n.pointer(row[nameSize:])})
	}
	return names, entries, nil
}

// target splits the data of a link, which is FILE>PATH.
func (n *adfNode) target() (file, path string, err error) {
	raw, err := n.bytes()
	file, path, found := strings.Cut(string(raw), ">")
	if !found { // The earliest version has a space there.
		file, path, _ = strings.Cut(string(raw), " ")
	}
	return file, trimmed([]byte(path)), err
}

func (n *adfNode) shape() (shape []int, err error) {
	const mostExtents = 12
	rank := hexadecimal(n.header[128:130])
	if err := limits.AtMost("dimensions", rank, mostExtents); err != nil {
		return nil, err
	}
	for i := range rank {
		shape = append(shape, int(source.Index(n.number(n.header[130+8*i:][:8]))))
	}
	return shape, nil
}

// values returns the data, whose items have a width. It is in one chunk, or in those that a table lists.
func (n *adfNode) values(width int) ([]byte, error) {
	shape, err := n.shape()
	if err != nil || len(shape) == 0 {
		return nil, err
	}
	count, err := limits.Product("values", shape...)
	if err != nil || count == 0 {
		return nil, err
	}
	size, chunks, at := int64(count)*int64(width), hexadecimal(n.header[226:230]), n.pointer(n.header[230:])
	if chunks == 1 || size > n.size {
		raw, err := n.chunk(at, chunkHeadSize+size, "DaTa")
		if err != nil {
			return nil, err
		}
		return raw[chunkHeadSize:], nil
	}
	table, err := n.chunk(at, chunkHeadSize+max(chunks, 0)*2*pointerSize, "DCtb")
	if err != nil {
		return nil, err
	}
	var raw []byte
	for row := table[chunkHeadSize:]; len(row) > 0 && int64(len(raw)) < size; row = row[2*pointerSize:] {
		start, end := n.pointer(row), n.pointer(row[pointerSize:])
		part, err := n.chunk(start, max(chunkHeadSize, min(end-start, chunkHeadSize+size-int64(len(raw)))), "DaTa")
		if err != nil {
			return nil, err
		}
		raw = append(raw, part[chunkHeadSize:]...)
	}
	if int64(len(raw)) < size {
		return nil, fmt.Errorf("its chunks have %d bytes, not %d", len(raw), size)
	}
	return raw, nil
}

func (n *adfNode) bytes() ([]byte, error) { return n.values(1) }

// numbers returns the data, if its type begins with one of some letters.
func (n *adfNode) numbers(letters string) (raw []byte, words source.Words, err error) {
	kind := n.kind()
	if len(kind) != 2 || !strings.Contains(letters, kind[:1]) || kind[1] != '4' && kind[1] != '8' {
		return nil, source.Words{Width: 1}, fmt.Errorf("it holds the type %q, which does not suit it", kind)
	}
	words = source.Words{Width: int(kind[1] - '0'), BigEndian: n.bigEndian}
	raw, err = n.values(words.Width)
	return raw, words, err
}

func (n *adfNode) integers(room func(int) []int32) ([]int32, error) {
	raw, words, err := n.numbers("IU")
	values := room(len(raw) / words.Width)
	words.Indices(values, raw)
	return values, err
}

func (n *adfNode) reals(room func(int) []float64) ([]float64, error) {
	raw, words, err := n.numbers("RIU")
	values := room(len(raw) / words.Width)
	if strings.HasPrefix(n.kind(), "R") {
		words.Reals(values, 1, raw)
		return values, err
	}
	for i := range values {
		values[i] = float64(words.Int(raw[i*words.Width:]))
	}
	return values, err
}
