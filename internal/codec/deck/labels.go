package deck

import (
	"encoding/binary"
	"math/bits"

	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/par"
)

// Labels are the numbers of the points as text, each after a separator. Cells name a point some twenty times,
// so it pays to find its digits once.
type Labels struct {
	ids       []int64
	separator byte
	// words has the text of each label that fits in eight bytes, and otherwise 0. It is nil for ids that count up,
	// whose digits are found sooner than they are fetched.
	words []uint64
}

// NewLabels prepares the text of ids.
func NewLabels(ids []int64, separator byte) *Labels {
	l := &Labels{ids: ids, separator: separator}
	countsUp := len(ids) > 0 && ids[0] > 0 && ids[0] < 1e7-int64(len(ids))
	for i := 1; i < len(ids) && countsUp; i++ {
		countsUp = ids[i] == ids[i-1]+1
	}
	if countsUp {
		return l
	}
	l.words = huge.Make[uint64](len(ids))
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
	if l.words == nil {
		first := uint32(l.ids[0])
		for _, k := range order {
			text, length := digitsOf(first + uint32(cell[k]))
			b = binary.LittleEndian.AppendUint64(b, text<<8|uint64(l.separator))[:len(b)+1+length]
		}
		return b
	}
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
