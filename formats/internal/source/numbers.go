package source

import (
	"encoding/binary"
	"math"
	"math/bits"
)

// Words describes binary numbers: their Width, which is 4 or 8 bytes, and their byte order.
type Words struct {
	Width     int
	BigEndian bool
}

func (w Words) four(raw []byte) uint32 {
	if w.BigEndian {
		return binary.BigEndian.Uint32(raw)
	}
	return binary.LittleEndian.Uint32(raw)
}

func (w Words) eight(raw []byte) uint64 {
	word := binary.LittleEndian.Uint64(raw)
	if w.BigEndian {
		return bits.ReverseBytes64(word)
	}
	return word
}

// Int returns the signed integer that raw begins with.
func (w Words) Int(raw []byte) int64 {
	if w.Width == 4 {
		return int64(int32(w.four(raw)))
	}
	return int64(w.eight(raw))
}

// Indices decodes all of raw into dst, as by [Index].
func (w Words) Indices(dst []int32, raw []byte) {
	if w.Width == 4 {
		for i := range len(raw) / 4 {
			dst[i] = int32(w.four(raw[4*i : 4*i+4]))
		}
		return
	}
	for i := range len(raw) / 8 {
		dst[i] = Index(int64(w.eight(raw[8*i : 8*i+8])))
	}
}

// Reals decodes all of raw into every stride-th entry of dst.
func (w Words) Reals(dst []float64, stride int, raw []byte) {
	if w.Width == 4 {
		for i := range len(raw) / 4 {
			dst[i*stride] = float64(math.Float32frombits(w.four(raw[4*i : 4*i+4])))
		}
		return
	}
	for i := range len(raw) / 8 {
		dst[i*stride] = math.Float64frombits(w.eight(raw[8*i : 8*i+8]))
	}
}

// Index narrows a count or an index. One that does not fit becomes one that no mesh has, and does not wrap round.
func Index(v int64) int32 { return int32(max(-math.MaxInt32, min(v, math.MaxInt32))) }
