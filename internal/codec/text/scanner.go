package text

import (
	"bytes"
	"fmt"
	"math"
	"strconv"

	"github.com/dvb/dvb/internal/limits"
)

// A Scanner reads words and numbers that spaces separate. It keeps its earliest
// error, with the line; after that it is at the end and returns zeros.
//
// To scan part of a file and keep its line numbers, cut Data at the part's end and set Pos to its start.
type Scanner struct {
	Data []byte
	Pos  int
	// Binary makes errors give a byte offset instead of a line.
	Binary bool
	err    error
}

// NewScanner returns a scanner at the start of data.
func NewScanner(data []byte) *Scanner { return &Scanner{Data: data} }

// Err returns the earliest error.
func (s *Scanner) Err() error { return s.err }

// Failf records an error at the current place, unless there is one already, and returns [Scanner.Err].
func (s *Scanner) Failf(format string, args ...any) error {
	if s.err == nil {
		place := "line " + strconv.Itoa(LineAt(s.Data, min(s.Pos, max(len(s.Data)-1, 0))))
		if s.Binary {
			place = "byte " + strconv.Itoa(s.Pos)
		}
		s.err = fmt.Errorf("%s: %w", place, fmt.Errorf(format, args...))
	}
	s.Pos = len(s.Data)
	return s.err
}

// Check records err at the current place if it is not nil, and reports whether the scanner is still sound.
func (s *Scanner) Check(err error) bool {
	if err != nil {
		_ = s.Failf("%w", err)
	}
	return s.err == nil
}

// Expected records that the word just read, which is empty at the end, is not what the format has here.
func (s *Scanner) Expected(what string, word []byte) {
	if len(word) == 0 {
		s.Check(fmt.Errorf("expected %s, but the data ends", what))
	} else {
		s.Check(fmt.Errorf("expected %s, found %s", what, Quote(word)))
	}
}

// Quote shows the opening of a word in an error.
func Quote(word []byte) string {
	const longest = 40
	if len(word) > longest {
		return strconv.Quote(string(word[:longest])) + "…"
	}
	return strconv.Quote(string(word))
}

// Remaining returns the number of bytes not yet read.
func (s *Scanner) Remaining() int { return len(s.Data) - s.Pos }

// More passes over spaces and line ends, and reports whether a word follows.
func (s *Scanner) More() bool {
	i := s.Pos
	for i < len(s.Data) && IsSpace(s.Data[i]) {
		i++
	}
	s.Pos = i
	return i < len(s.Data)
}

// MoreOnLine passes over spaces, and reports whether a word follows on this line.
func (s *Scanner) MoreOnLine() bool {
	for ; s.Pos < len(s.Data) && s.Data[s.Pos] != '\n'; s.Pos++ {
		if !IsSpace(s.Data[s.Pos]) {
			return true
		}
	}
	return false
}

// Word returns the next word, which is empty at the end.
func (s *Scanner) Word() []byte {
	s.More()
	start := s.Pos
	s.Pos = wordEnd(s.Data, start)
	return s.Data[start:s.Pos]
}

// Peek returns the next word without passing it.
func (s *Scanner) Peek() []byte {
	ahead := *s
	return ahead.Word()
}

// Line returns the rest of the line without the spaces around it, and moves to the next line.
func (s *Scanner) Line() []byte {
	line, rest, _ := bytes.Cut(s.Data[s.Pos:], []byte{'\n'})
	s.Pos = len(s.Data) - len(rest)
	return bytes.Trim(line, " \t\r\v\f")
}

// Take returns the next n bytes as they are, or nil if fewer remain.
func (s *Scanner) Take(n int) []byte {
	if n < 0 || n > s.Remaining() {
		s.Check(fmt.Errorf("the file is cut short: %d bytes are needed and %d remain", n, s.Remaining()))
		return nil
	}
	s.Pos += n
	return s.Data[s.Pos-n : s.Pos]
}

// Int reads an integer.
func (s *Scanner) Int() int64 {
	s.More()
	start := s.Pos
	value, end, ok := intAt(s.Data, start)
	s.Pos = end
	if !ok {
		s.Expected("an integer", s.Data[start:end])
		return 0
	}
	return value
}

// Float reads a number, rounded to the nearest float64.
func (s *Scanner) Float() float64 {
	s.More()
	start := s.Pos
	value, end, ok := floatAt(s.Data, start)
	s.Pos = end
	if !ok {
		s.Expected("a number", s.Data[start:end])
		return 0
	}
	return value
}

// Count reads the number of some items that follow, each of at least size bytes,
// and refuses one that the rest of the data cannot hold. what is a plural noun.
func (s *Scanner) Count(what string, size int) int {
	n := s.Int()
	if !s.Check(limits.Fits(what, n, size, s.Remaining())) {
		return 0
	}
	return int(n)
}

// Ints fills dst with integers.
func (s *Scanner) Ints(dst []int64) {
	for len(dst) > 0 && s.err == nil {
		n, end := shortInts(dst, s.Data, s.Pos)
		dst, s.Pos = dst[n:], end
		if len(dst) > 0 {
			dst[0], dst = s.Int(), dst[1:]
		}
	}
	clear(dst)
}

// Indices is [Scanner.Ints] for counts and indices. One that does not fit becomes one that no mesh has.
func (s *Scanner) Indices(dst []int32) {
	for len(dst) > 0 && s.err == nil {
		n, end := shortInts(dst, s.Data, s.Pos)
		dst, s.Pos = dst[n:], end
		if len(dst) > 0 {
			dst[0], dst = int32(max(-math.MaxInt32, min(s.Int(), math.MaxInt32))), dst[1:]
		}
	}
	clear(dst)
}

// Floats fills dst with numbers.
func (s *Scanner) Floats(dst []float64) {
	for k := range dst {
		dst[k] = s.Float()
		if s.err != nil {
			clear(dst[k:])
			return
		}
	}
}
