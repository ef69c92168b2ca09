package vtk

import (
	"bytes"
	"encoding/base64"
	"errors"
)

var errBase64 = errors.New("the base64 text is broken or cut short")

// stored is the bytes that a file holds for a binary array: head, then those that the base64 text tail stands for.
// The tail is decoded as it is asked for, so that each goroutine decodes its own share.
type stored struct {
	head, tail []byte
	size       int
}

func fromRaw(raw []byte) stored { return stored{head: raw, size: len(raw)} }

// fromBase64 takes pieces that were encoded one after another, each with its own padding. The last is the tail.
func fromBase64(encoded []byte) (s stored, err error) {
	s.tail = bytes.TrimSpace(encoded)
	has := func(c byte) bool { return bytes.IndexByte(s.tail, c) >= 0 } // Four such searches beat one for any.
	if has(' ') || has('\n') || has('\t') || has('\r') {
		s.tail = bytes.Join(bytes.Fields(s.tail), nil)
	}
	if len(s.tail)%4 != 0 {
		return s, errBase64
	}
	for {
		padding := bytes.IndexByte(s.tail, '=')
		end := padding/4*4 + 4
		if padding < 0 || end == len(s.tail) {
			break
		}
		if s.head, err = base64.StdEncoding.AppendDecode(s.head, s.tail[:end]); err != nil {
			return s, errBase64
		}
		s.tail = s.tail[end:]
	}
	// Each letter holds six bits.
	s.size = len(s.head) + len(bytes.TrimRight(s.tail, "="))*6/8
	return s, nil
}

// A window shows ranges of stored bytes, each until the next is asked for. It belongs to one goroutine.
type window struct {
	stored
	buffer []byte
}

// at returns the bytes lo to hi, where hi is at most the size.
func (w *window) at(lo, hi int) ([]byte, error) {
	if hi <= len(w.head) {
		return w.head[lo:hi], nil
	}
	// Four letters make three bytes, so decoding may start a little before lo.
	from, to := max(lo-len(w.head), 0), hi-len(w.head)
	letters, early := w.tail[from/3*4:(to+2)/3*4], from%3
	w.buffer = append(w.buffer[:0], w.head[min(lo, len(w.head)):]...)
	var err error
	if w.buffer, err = base64.StdEncoding.AppendDecode(w.buffer, letters); err != nil {
		return nil, errBase64
	}
	return w.buffer[early:][:hi-lo], nil
}
