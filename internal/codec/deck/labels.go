package deck

import (
	"encoding/binary"
	"math/bits"

	"github.com/dvb/dvb/internal/par"
)

// Labels are the numbers of the points as text, each after a separator. Cells name a point some twenty times,
// so it pays to find its digits once.
type Labels struct {
	ids       []int64
	separator byte
	// words has the text of each label that fits in eight bytes, and otherwise 0.
	words []uint64
}

// NewLabels prepares the text of ids.
func NewLabels(ids []int64, separator byte) *Labels {
	l := &Labels{ids, separator, make([]uint64, len(ids))}
	par.Each(len(ids), 1<<15, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			var text [24]byte
			if len(AppendInt(append(text[:0], separator), ids[i])) <= 8 {
				l.words[i] = binary.LittleEndian.Uint64(text[:])
			}
		}
	})
	return l
}

// Append appends the labels of the points cell[k], for each k in order.
func (l *Labels) Append(b []byte, cell []int32, order []int) []byte {
	for _, k := range order {
		word := l.words[cell[k]]
		if word == 0 {
			b = AppendInt(append(b, l.separator), l.ids[cell[k]])
			continue
		}
		b = binary.LittleEndian.AppendUint64(b, word)[:len(b)+(bits.Len64(word)+7)/8]
	}
	return b
}
