package vtu

import (
	"bytes"

	"github.com/klauspost/compress/zlib"
)

// A compressor holds the buffers for one block.
type compressor struct {
	raw []byte
	out bytes.Buffer
	z   *zlib.Writer
}

func newCompressor() *compressor {
	z, _ := zlib.NewWriterLevel(nil, zlib.BestSpeed)
	return &compressor{raw: make([]byte, blockSize), z: z}
}

func (c *compressor) compress(raw []byte, _ int) []byte {
	c.out.Reset()
	c.z.Reset(&c.out)
	_, _ = c.z.Write(raw)
	_ = c.z.Close()
	return c.out.Bytes()
}
