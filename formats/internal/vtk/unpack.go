package vtk

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"hash/crc64"
	"io"
	"sync"

	"github.com/klauspost/compress/zlib"
	"github.com/pierrec/lz4/v4"
	"github.com/ulikunitz/xz/lzma"

	"github.com/dvb/dvb/internal/limits"
	"github.com/dvb/dvb/internal/par"
)

var errShort = errors.New("the data is cut short")

// sizes takes n numbers of the header type from the front of stored.
func (r *arrayReader) sizes(stored []byte, n int) (sizes []int, rest []byte, err error) {
	if r.header.bytes(n) > len(stored) {
		return nil, nil, errShort
	}
	sizes = make([]int, n)
	for i := range sizes {
		size := r.header.word(stored, i, r.order)
		if err := limits.AtMost("bytes", size, limits.MaxDatasetBytes); err != nil {
			return nil, nil, err
		}
		sizes[i] = int(size)
	}
	return sizes, stored[r.header.bytes(n):], nil
}

// accept checks the size that an array claims, before that much is allocated.
func (r *arrayReader) accept(size, want int) error {
	if want != anyCount && size < want {
		return fmt.Errorf("it holds %d bytes, but %d are needed", size, want)
	}
	return r.spend(size)
}

// unpack returns the bytes of the binary array at the front of stored. want is their least number, or anyCount.
func (r *arrayReader) unpack(stored []byte, want int) ([]byte, error) {
	if len(stored) == 0 && want <= 0 {
		return nil, nil
	}
	if r.expand != nil {
		return r.unpackBlocks(stored, want)
	}
	size, rest, err := r.sizes(stored, 1)
	if err != nil {
		return nil, err
	}
	if size[0] > len(rest) {
		return nil, errShort
	}
	return rest[:size[0]], r.accept(size[0], want)
}

// unpackBlocks reads the number of blocks, their size, the size of the last or 0,
// each one's stored size, and the blocks.
func (r *arrayReader) unpackBlocks(stored []byte, want int) ([]byte, error) {
	head, rest, err := r.sizes(stored, 3)
	if err != nil {
		return nil, err
	}
	n, blockSize, last := head[0], head[1], cmp.Or(head[2], head[1])
	lengths, rest, err := r.sizes(rest, n)
	if err != nil {
		return nil, err
	}
	blocks := make([][]byte, n)
	for i, length := range lengths {
		if length > len(rest) {
			return nil, errShort
		}
		blocks[i], rest = rest[:length], rest[length:]
	}
	if n == 0 || blockSize == 0 || want == 0 {
		return nil, r.accept(0, want)
	}
	if last > blockSize || int64(n-1) > limits.MaxDatasetBytes/int64(blockSize) {
		return nil, fmt.Errorf("%d blocks of %d bytes, the last of %d, are not a possible array", n, blockSize, last)
	}
	size := (n-1)*blockSize + last
	if err := r.accept(size, want); err != nil {
		return nil, err
	}
	raw := make([]byte, size)
	return raw, par.For(r.ctx, size, blockSize, func(lo, hi int) error {
		if err := r.expand(raw[lo:hi], blocks[lo/blockSize]); err != nil {
			return fmt.Errorf("compressed block %d: %w", lo/blockSize, err)
		}
		return nil
	})
}

// decompressors holds, by VTK's names, functions that fill dst exactly.
var decompressors = map[string]func(dst, src []byte) error{
	"vtkZLibDataCompressor": fromZlib,
	"vtkLZ4DataCompressor":  fromLZ4,
	"vtkLZMADataCompressor": fromXZ,
}

var errLength = errors.New("it does not expand to the size that is stated")

// fill reads all of r, which must be as long as dst.
func fill(dst []byte, r io.Reader) error {
	_, err := io.ReadFull(r, dst)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errLength
	} else if err != nil {
		return err
	}
	if _, err = io.ReadFull(r, make([]byte, 1)); errors.Is(err, io.EOF) {
		return nil
	}
	return cmp.Or(err, errLength)
}

var zlibReaders sync.Pool

func fromZlib(dst, src []byte) (err error) {
	r, reused := zlibReaders.Get().(io.ReadCloser)
	if reused {
		err = r.(zlib.Resetter).Reset(bytes.NewReader(src), nil)
	} else {
		r, err = zlib.NewReader(bytes.NewReader(src))
	}
	if err != nil {
		return err
	}
	defer zlibReaders.Put(r)
	return fill(dst, r)
}

func fromLZ4(dst, src []byte) error {
	n, err := lz4.UncompressBlock(src, dst)
	if err == nil && n != len(dst) {
		return errLength
	}
	return err
}

// fromXZ reads the one block of an xz stream. It passes over the headers, because the
// xz package would allocate whatever dictionary they ask for, and none longer than dst is needed.
func fromXZ(dst, src []byte) error {
	const streamHeader = 12
	if len(src) <= streamHeader || !bytes.HasPrefix(src, []byte("\xfd7zXZ\x00")) {
		return errors.New("it is not an xz stream")
	}
	body := bytes.NewReader(src[min(len(src), streamHeader+4*(int(src[streamHeader])+1)):])
	r, err := lzma.Reader2Config{DictCap: max(len(dst), lzma.MinDictCap)}.NewReader2(body)
	if err == nil {
		err = fill(dst, r)
	}
	if err != nil {
		return err
	}
	var sum []byte
	switch src[7] {
	case 1:
		sum = binary.LittleEndian.AppendUint32(nil, crc32.ChecksumIEEE(dst))
	case 4:
		sum = binary.LittleEndian.AppendUint64(nil, crc64.Checksum(dst, crc64.MakeTable(crc64.ECMA)))
	}
	if aligned := (len(src) - body.Len() + 3) &^ 3; !bytes.HasPrefix(src[min(len(src), aligned):], sum) {
		return errors.New("its checksum is wrong")
	}
	return nil
}
