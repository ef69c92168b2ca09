package vtu

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"slices"
	"strconv"
	"sync"

	"github.com/dvb/dvb/internal/codec/vtkcell"
	"github.com/dvb/dvb/internal/par"
	"github.com/dvb/dvb/internal/progress"
)

// blockSize is the number of bytes that are compressed together. A block stays in the processor's cache.
const blockSize = 1 << 18

// writeAppended streams the arrays into the file behind its header, and
// writes the header last, when the offsets in it are known.
func (g *grid) writeAppended(ctx context.Context, w io.WriterAt) error {
	arrays := g.arrays()
	offsets, blocks := make([]int64, len(arrays)), 0
	for i := range arrays {
		arrays[i] = arrays[i].Packed()
		blocks += par.Chunks(arrays[i].Len*arrays[i].Type.Size(), blockSize)
	}
	out := appender{w: w, end: int64(len(g.header(offsets))), meter: progress.Start(ctx, "writing", blocks)}
	defer out.meter.Done()
	start := out.end
	// meshio renumbers the offsets one by one and takes the earliest element that
	// matches. Only with the arrays in reverse can that never be a renumbered one.
	for i, a := range slices.Backward(arrays) {
		offsets[i] = out.end - start
		if err := out.append(ctx, a, g.computed[i]); err != nil {
			return err
		}
	}
	if _, err := w.WriteAt([]byte("\n</AppendedData>\n</VTKFile>\n"), out.end); err != nil {
		return err
	}
	_, err := w.WriteAt(g.header(offsets), 0)
	return err
}

// header returns the text before the data. Its length does not depend on the offsets.
func (g *grid) header(offsets []int64) []byte {
	var b bytes.Buffer
	Open(&b, "UnstructuredGrid", ` header_type="UInt64" compressor="vtkZLibDataCompressor"`)
	g.describe(&b, func(vtkcell.Array) {
		fmt.Fprintf(&b, " format=\"appended\" offset=%-17q/>\n", strconv.FormatInt(offsets[0], 10))
		offsets = offsets[1:]
	})
	b.WriteString("<AppendedData encoding=\"raw\">\n_")
	return b.Bytes()
}

// An appender adds compressed arrays to the end of a file.
type appender struct {
	w           io.WriterAt
	end         int64
	meter       progress.Meter
	compressors sync.Pool
	band        []float64 // of a computed array
}

// append writes a table (the number of blocks, their size, the size of the last, then
// each one's stored size) and the blocks. They are compressed on all cores, and each
// learns its place from the one before. If source has a Fill, the values come from that.
func (p *appender) append(ctx context.Context, a vtkcell.Array, source Computed) error {
	size := a.Len * a.Type.Size()
	n := par.Chunks(size, blockSize)
	table := make([]uint64, 3+n)
	table[0], table[1], table[2] = uint64(n), blockSize, uint64(size%blockSize)
	places := make([]chan int64, n+1)
	for i := range places {
		places[i] = make(chan int64, 1)
	}
	places[0] <- p.end + int64(8*len(table))

	// write adds block i, which is the bytes lo to hi of part.
	write := func(i int, part vtkcell.Array, lo, hi int) error {
		c, ok := p.compressors.Get().(*compressor)
		if !ok {
			c = newCompressor()
		}
		defer p.compressors.Put(c)
		part.Put(c.raw[:hi-lo], lo/a.Type.Size())
		block := c.compress(c.raw[:hi-lo], a.Type)
		table[3+i] = uint64(len(block))
		select {
		case <-ctx.Done():
			return ctx.Err()
		case at := <-places[i]:
			places[i+1] <- at + int64(len(block))
			p.meter.Add(1)
			_, err := p.w.WriteAt(block, at)
			return err
		}
	}
	writePart := func(part vtkcell.Array, before int) error {
		return par.For(ctx, part.Len*a.Type.Size(), blockSize, func(lo, hi int) error {
			return write((before*a.Type.Size()+lo)/blockSize, part, lo, hi)
		})
	}
	var err error
	if source.Fill == nil {
		err = writePart(a, 0)
	} else {
		err = source.bands(ctx, a.Len/a.Components, &p.band, writePart)
	}
	if err != nil {
		return err
	}
	err = binary.Write(io.NewOffsetWriter(p.w, p.end), binary.LittleEndian, table)
	p.end = <-places[n]
	return err
}
