package vtu

import (
	"encoding/binary"
	"math/bits"
	"slices"
	"sync"
)

// An indexCoder deflates (RFC 1951) an array of indices. Their low bytes are close
// to random, which defeats the fast levels of a general compressor, but their upper
// three bytes recur. So each 32-bit word becomes one literal and one match of length
// three, in a Huffman code that is fixed for that purpose. No search or count is needed.
type indexCoder struct {
	// The middle bits of a word choose a slot, which holds the highest bits of the latest such word, above its place.
	latest [slots]uint32
	codes  [512]code
}

const (
	// window is the number of words that a match can reach back.
	window = 32768 / 4
	slots  = 1 << 13
	// highest masks the bits of a word above its low byte and its slot. A place in a block is far below them.
	highest = ^uint32(slots<<8 - 1)
)

// deflate appends the stream of a block, whose length is a multiple of four.
func (c *indexCoder) deflate(out, raw []byte) []byte {
	clear(c.latest[:])
	book := indexCodes()
	// A word takes under 5 bytes, and a code is stored as 8.
	w := bitWriter{out: slices.Grow(out, len(book.header)+len(raw)/4*5+16)}
	w.put(book.header)
	for at := 0; at < len(raw); at += 4 * len(c.codes) {
		// Places start past the window, so an empty slot is out of reach.
		w.put(c.translate(book, raw[at:min(len(raw), at+4*len(c.codes))], uint32(window+1+at/4)))
	}
	w.put([]code{book.literals[endOfBlock], newCode(0, 7)}) // The zeros push out the last byte.
	return w.out
}

// translate returns the codes of some words, the earliest of which has the given place.
func (c *indexCoder) translate(book *codeBook, words []byte, place uint32) []code {
	codes := c.codes[:len(words)/4]
	for i := range codes {
		word := binary.LittleEndian.Uint32(words[4*i : 4*i+4])
		entry, slot := word&highest|(place+uint32(i)), &c.latest[word>>8%slots]
		distance := entry - *slot // far past the window if the highest bits differ
		*slot = entry
		if distance <= window {
			codes[i] = book.literals[byte(word)].then(book.matches[distance])
		} else {
			codes[i] = book.literals[byte(word)].then(book.literals[byte(word>>8)]).
				then(book.literals[byte(word>>16)]).then(book.literals[word>>24])
		}
	}
	return codes
}

// A code is a string of up to 56 bits, lowest first, above a byte that holds its length.
type code uint64

func newCode(value, length int) code { return code(value<<8 | length) }
func (c code) length() code          { return c & 63 }
func (c code) then(next code) code   { return c + next&^255<<c.length() + next.length() }

// A bitWriter appends to out, which has room, and holds back the n < 8 bits that do not fill a byte.
type bitWriter struct {
	out     []byte
	held, n code
}

func (w *bitWriter) put(codes []code) {
	buffer, at, held, n := w.out[:cap(w.out)], len(w.out), w.held, w.n
	for _, c := range codes {
		held, n = held|c>>8<<(n&7), n+c.length()
		binary.LittleEndian.PutUint64(buffer[at:at+8], uint64(held))
		at, held, n = at+int(n/8), held>>(n&56), n&7
	}
	w.out, w.held, w.n = buffer[:at], held, n
}

// The symbols that follow the 256 bytes.
const (
	endOfBlock = 256 + iota
	lengthThree
)

// A codeBook is the fixed Huffman code, and the block header that declares it.
type codeBook struct {
	header   []code
	literals [lengthThree + 1]code
	matches  [window + 1]code // by distance in words
}

var indexCodes = sync.OnceValue(func() *codeBook {
	// Half the code space goes to the match. Of the distances, a quarter goes to the word
	// just before, and none to those that are no multiple of four. Both codes are complete.
	literalLengths := append(slices.Repeat([]int{9}, 255), 10, 10, 1)
	distanceLengths := slices.Concat([]int{0, 0, 0, 2, 0}, slices.Repeat([]int{5}, 23), []int{6, 6})
	book, distances := &codeBook{}, canonical(distanceLengths)
	copy(book.literals[:], canonical(literalLengths))
	for words := 1; words <= window; words++ {
		d := 4*words - 1
		extra := bits.Len(uint(d)) - 2
		distance := distances[2*extra+d>>extra].then(newCode(d%(1<<extra), extra))
		book.matches[words] = book.literals[lengthThree].then(distance)
	}

	// The last block, with a code of its own, and the sizes of its three alphabets.
	book.header = []code{
		newCode(1, 1), newCode(2, 2),
		newCode(len(literalLengths)-257, 5), newCode(len(distanceLengths)-1, 5), newCode(19-4, 4),
	}
	// The lengths are written plainly, in four bits each. The three symbols for repeats come first, and are unused.
	book.header = slices.Concat(book.header,
		slices.Repeat([]code{newCode(0, 3)}, 3), slices.Repeat([]code{newCode(4, 3)}, 16))
	plain := canonical(slices.Repeat([]int{4}, 16))
	for _, length := range slices.Concat(literalLengths, distanceLengths) {
		book.header = append(book.header, plain[length])
	}
	return book
})

// canonical returns the Huffman code with these lengths. Its words are sent from their highest bit.
func canonical(lengths []int) []code {
	codes, next := make([]code, len(lengths)), uint16(0)
	for length := 1; length <= slices.Max(lengths); length++ {
		for symbol, l := range lengths {
			if l == length {
				codes[symbol] = newCode(int(bits.Reverse16(next)>>(16-length)), length)
				next++
			}
		}
		next *= 2
	}
	return codes
}
