package vtk

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"hash/crc64"
	"io"
	"sync"

	"github.com/klauspost/compress/zlib"
	"github.com/pierrec/lz4/v4"
	"github.com/ulikunitz/xz/lzma"
)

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
