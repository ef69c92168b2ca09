package vtu

import (
	"bytes"
	"encoding/binary"
	"hash/adler32"

	"github.com/klauspost/compress/flate"

	"github.com/dvb/dvb/internal/codec/vtkcell"
)

// sampleSize is the part of a block that is compressed on trial.
const sampleSize = 4 << 10

// A compressor holds the buffers for one block. What it makes of a block depends on that block alone.
type compressor struct {
	raw, out    []byte
	fast, store *flate.Writer
	indices     indexCoder
}

func newCompressor() *compressor {
	fast, _ := flate.NewWriter(nil, flate.BestSpeed) // Only an unknown level fails.
	store, _ := flate.NewWriter(nil, flate.NoCompression)
	return &compressor{raw: make([]byte, blockSize), fast: fast, store: store}
}

// compress returns raw as a zlib stream, by the cheapest means that suits a sample of it:
// a general search for runs and repeats, the index coder, or nothing for floats that do not shrink.
func (c *compressor) compress(raw []byte, t vtkcell.Scalar) []byte {
	const zlibHeader = "\x78\x01"
	repeats := len(raw) <= sampleSize || t.Size() == 1
	indices := t == vtkcell.Int32 || t == vtkcell.Int64
	if !repeats {
		c.out = deflate(c.out[:0], c.fast, raw[(len(raw)-sampleSize)/2:][:sampleSize])
		repeats = len(c.out) < sampleSize/3 || !indices && len(c.out) < sampleSize*7/8
	}
	out := append(c.out[:0], zlibHeader...)
	switch {
	case repeats:
		out = deflate(out, c.fast, raw)
	case indices:
		out = c.indices.deflate(out, raw)
		if len(out) < len(raw) {
			break
		}
		fallthrough
	default:
		out = deflate(out[:len(zlibHeader)], c.store, raw)
	}
	c.out = binary.BigEndian.AppendUint32(out, adler32.Checksum(raw))
	return c.out
}

func deflate(out []byte, w *flate.Writer, raw []byte) []byte {
	buffer := bytes.NewBuffer(out)
	w.Reset(buffer)
	_, _ = w.Write(raw) // A Buffer cannot fail.
	_ = w.Close()
	return buffer.Bytes()
}
