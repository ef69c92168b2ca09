package vtk

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/internal/limits"
)

var errShort = errors.New("the data is cut short")

// A payload is the bytes of an array's values. They come a run at a time, and are converted while in the cache.
type payload struct {
	// size is the number of bytes, and run a multiple of 8, so that no value lies in two runs.
	size, run int
	// newReader returns a function for one goroutine, which gives a run until it is called again.
	newReader func() func(lo, hi int) ([]byte, error)
}

// convert calls take, on all cores, with the bytes of the values lo to hi among the leading n.
func (r *arrayReader) convert(p payload, t scalar, n int, take func(lo, hi int, raw []byte) error) error {
	if p.size == 0 {
		return nil
	}
	return source.Workers(r.ctx, p.size, p.run, func() func(lo, hi int) error {
		read := p.newReader()
		return func(lo, hi int) error {
			raw, err := read(lo, hi)
			if err != nil {
				return err
			}
			return take(min(n, 8*lo/t.bits), min(n, 8*hi/t.bits), raw)
		}
	})
}

// sizes reads n numbers of the header type from byte at on, and returns where they end.
func (r *arrayReader) sizes(s stored, at, n int) (sizes []int, end int, err error) {
	end = at + r.header.bytes(n)
	if end > s.size {
		return nil, 0, errShort
	}
	raw, err := (&window{stored: s}).at(at, end)
	if err != nil {
		return nil, 0, err
	}
	sizes = make([]int, n)
	for i := range sizes {
		size := r.header.word(raw, i, r.order)
		if err := limits.AtMost("bytes", size, limits.MaxDatasetBytes); err != nil {
			return nil, 0, err
		}
		sizes[i] = int(size)
	}
	return sizes, end, nil
}

// accept checks the size that an array claims, before that much is allocated.
func (r *arrayReader) accept(size, want int) error {
	if want != anyCount && size < want {
		return fmt.Errorf("it holds %d bytes, but %d are needed", size, want)
	}
	return r.spend(size)
}

// unpack returns the payload of the binary array at the front of s. want is its least size, or anyCount.
func (r *arrayReader) unpack(s stored, want int) (payload, error) {
	if s.size == 0 && want <= 0 {
		return payload{}, nil
	}
	if r.expand != nil {
		return r.unpackBlocks(s, want)
	}
	size, start, err := r.sizes(s, 0, 1)
	if err != nil {
		return payload{}, err
	}
	if start+size[0] > s.size {
		return payload{}, errShort
	}
	newReader := func() func(lo, hi int) ([]byte, error) {
		w := window{stored: s}
		return func(lo, hi int) ([]byte, error) { return w.at(start+lo, start+hi) }
	}
	return payload{size[0], 64 << 10, newReader}, r.accept(size[0], want)
}

// unpackBlocks reads the number of blocks, their size, the size of the last or 0, and each one's stored size.
func (r *arrayReader) unpackBlocks(s stored, want int) (payload, error) {
	head, at, err := r.sizes(s, 0, 3)
	if err != nil {
		return payload{}, err
	}
	n, blockSize, last := head[0], head[1], cmp.Or(head[2], head[1])
	lengths, at, err := r.sizes(s, at, n)
	if err != nil {
		return payload{}, err
	}
	starts := []int{at}
	for _, length := range lengths {
		if at += length; at > s.size {
			return payload{}, errShort
		}
		starts = append(starts, at)
	}
	if n == 0 || blockSize == 0 || want == 0 {
		return payload{}, r.accept(0, want)
	}
	if last > blockSize || int64(n-1) > limits.MaxDatasetBytes/int64(blockSize) {
		return payload{}, fmt.Errorf("%d blocks of %d bytes, the last of %d, are not a possible array",
			n, blockSize, last)
	}
	p := payload{size: (n-1)*blockSize + last, run: blockSize}
	if p.run%8 != 0 {
		p.run *= 8
	}
	p.newReader = func() func(lo, hi int) ([]byte, error) { return r.blockReader(s, starts, blockSize) }
	return p, r.accept(p.size, want)
}

// blockReader returns a function that expands runs of whole blocks. Block i is stored from starts[i] to starts[i+1].
func (r *arrayReader) blockReader(s stored, starts []int, blockSize int) func(lo, hi int) ([]byte, error) {
	w := window{stored: s}
	var run []byte
	return func(lo, hi int) ([]byte, error) {
		run = slices.Grow(run[:0], hi-lo)[:hi-lo]
		i := lo / blockSize
		for block := range slices.Chunk(run, blockSize) {
			packed, err := w.at(starts[i], starts[i+1])
			if err == nil {
				err = r.expand(block, packed)
			}
			if err != nil {
				return nil, fmt.Errorf("compressed block %d: %w", i, err)
			}
			i++
		}
		return run, nil
	}
}
