package openfoam

import (
	"bytes"
	"encoding/binary"
	"errors"
	"slices"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/limits"
)

// An array is a typed list of n items. If it is written N{item}, it holds that one item for all.
type array struct {
	n      int
	reals  []float64
	labels []int32
}

// widths has the number of scalars in each type of item.
var widths = map[string]int{
	"scalar": 1, "sphericalTensor": 1, "vector2D": 2, "complex": 2, "vector": 3, "symmTensor": 6, "tensor": 9,
}

// array reads a list of a type of numbers. For any other type it reads nothing, and returns nil.
func (p *parser) array(kind string) *array {
	isLabels := kind == "label" || kind == "bool"
	if !isLabels && widths[kind] == 0 {
		return nil
	}
	a := &array{n: -1}
	if p.peek() != '(' { // People leave out the length.
		a.n = p.count(1)
	}
	if a.n == 0 && p.peek() != '(' && p.peek() != '{' {
		return a
	}
	n, end := a.n, byte(')')
	if p.accept('{') {
		n, end = 1, '}'
	} else {
		p.expect('(')
	}
	width, nested := max(widths[kind], 1), 0
	if !isLabels && kind != "scalar" {
		nested = n
	}
	switch {
	case p.binary && end == ')':
		p.binaryItems(a, kind)
	case isLabels:
		a.labels = words(p, nested, end, (*text.Scanner).Indices)
	default:
		a.reals = words(p, nested, end, (*text.Scanner).Floats)
	}
	found := len(a.labels) + len(a.reals)
	if a.n < 0 {
		a.n, n = found/width, found/width
	}
	if found != n*width {
		_ = p.Failf("the list of %d items of type %s has %d numbers, not %d", a.n, kind, found, n*width)
	}
	if p.Err() != nil {
		return new(array)
	}
	return a
}

func (p *parser) binaryItems(a *array, kind string) {
	p.Binary = true
	switch kind {
	case "bool":
		for _, b := range p.Take(a.n) {
			a.labels = append(a.labels, int32(b))
		}
	case "label":
		raw := p.Take(a.n * p.labels.Width)
		a.labels = huge.Make[int32](len(raw) / p.labels.Width)
		p.labels.Indices(a.labels, raw)
	default:
		raw := p.Take(a.n * widths[kind] * p.scalars.Width)
		a.reals = huge.Make[float64](len(raw) / p.scalars.Width)
		p.scalars.Reals(a.reals, 1, raw)
	}
	if end := p.Take(1); end != nil && end[0] != ')' {
		_ = p.Failf("a binary list does not end where its length and the header's arch say")
	}
}

// spelled returns all n items, of the given width, of a list that may hold one for all. Since that one takes no
// room in the file, n must be at most a number that is known to be sound.
func spelled[T any](p *parser, items []T, n, width, most int) []T {
	if len(items) == n*width {
		return items
	}
	if !p.Check(limits.AtMost("repeated items", n, int64(most))) {
		return nil
	}
	return slices.Repeat(items, n)
}

// labelList reads a list of labels. most bounds one that is written N{label}.
func (p *parser) labelList(most int) []int32 {
	a := p.array("label")
	return spelled(p, a.labels, a.n, 1, most)
}

// faceList reads the points of each face, in either of the two layouts.
func (p *parser) faceList() (faces assemble.Table) {
	switch {
	case p.class == "faceCompactList":
		faces.Offsets = p.labelList(1)
		faces.Values = p.labelList(0)
		n := len(faces.Offsets)
		if n > 0 && (faces.Offsets[0] != 0 || int(faces.Offsets[n-1]) != len(faces.Values) ||
			!slices.IsSorted(faces.Offsets)) {
			_ = p.Failf("the offsets of the faces do not rise from 0 to %d", len(faces.Values))
		}
	case p.binary:
		n := p.count(2)
		p.expect('(')
		for i := 0; i < n && p.Err() == nil; i++ {
			faces.Add(p.labelList(0)...)
		}
		p.expect(')')
	default:
		n := p.count(2)
		p.expect('(')
		faces = p.splitFaces(words(p, n, ')', (*text.Scanner).Indices), n)
	}
	return faces
}

// splitFaces makes a table, in place, of n faces that each begin with their number of points.
func (p *parser) splitFaces(stream []int32, n int) assemble.Table {
	offsets, from, to := huge.Make[int32](n+1), 0, 0
	for f := 0; f < n && p.Err() == nil; f++ {
		if from == len(stream) || stream[from] < 0 || int(stream[from]) >= len(stream)-from {
			_ = p.Failf("face %d of %d runs past the end of the list", f, n)
			break
		}
		for _, point := range stream[from+1 : from+1+int(stream[from])] {
			stream[to], to, from = point, to+1, from+1
		}
		offsets[f+1], from = int32(to), from+1
	}
	if from != len(stream) {
		_ = p.Failf("the list has more than its %d faces", n)
	}
	return assemble.Table{Offsets: offsets, Values: stream[:to]}
}

// words returns all numbers from here to the byte that ends the list, which is expected to have so many lists in it.
func words[T int32 | float64](p *parser, nested int, end byte, parse func(*text.Scanner, []T)) []T {
	const short = 64
	if end == ')' && p.Remaining() > short && nested >= 0 {
		if numbers, ok := wordsInParallel(p, nested, parse); ok {
			return numbers
		}
	}
	// This way takes comments, and knows the line of an error.
	var numbers []T
	for open := 0; p.Err() == nil && (open > 0 || !p.accept(end)); {
		switch {
		case p.accept('('):
			open++
		case open > 0 && p.accept(')'):
			open--
		default:
			word := p.word()
			s := text.Scanner{Data: word}
			numbers = append(numbers, 0)
			if parse(&s, numbers[len(numbers)-1:]); len(word) == 0 {
				p.Expected("a number", p.Peek())
			} else if s.Err() != nil {
				p.Expected("a number", word)
			}
		}
	}
	return numbers
}

// pieceSize is the number of bytes in one piece of parallel work.
const pieceSize = 64 << 10

// wordsInParallel is [words] for a list that holds nothing but numbers and the expected parentheses. One pass counts
// the words of each piece, so that the second can put its numbers in their place.
func wordsInParallel[T any](p *parser, nested int, parse func(*text.Scanner, []T)) (numbers []T, ok bool) {
	cuts := cutList(p.Data, p.Pos, nested)
	if cuts == nil {
		return nil, false
	}
	starts := make([]int, len(cuts))
	eachPiece := func(body func(i int, piece []byte, scratch *[]byte) error) error {
		return source.Workers(p.ctx, len(cuts)-1, 16, func() func(lo, hi int) error {
			var scratch []byte
			return func(lo, hi int) (err error) {
				for i := lo; i < hi && err == nil; i++ {
					err = body(i, p.Data[cuts[i]:cuts[i+1]], &scratch)
				}
				return err
			}
		})
	}
	err := eachPiece(func(i int, piece []byte, _ *[]byte) error {
		starts[i+1] = countWords(piece)
		return nil
	})
	for i := range starts[1:] {
		starts[i+1] += starts[i]
	}
	if !p.Check(err) || !p.Check(limits.Count("numbers", starts[len(starts)-1])) {
		return nil, false
	}
	numbers = huge.Make[T](starts[len(starts)-1])
	err = eachPiece(func(i int, piece []byte, scratch *[]byte) error {
		s := text.Scanner{Data: piece}
		if nested > 0 {
			*scratch = blank(*scratch, piece)
			s.Data = *scratch
		}
		if parse(&s, numbers[starts[i]:starts[i+1]]); s.Err() != nil || s.More() {
			return errors.New("a word is not a number")
		}
		return nil
	})
	if err != nil {
		return nil, false
	}
	p.Pos = cuts[len(cuts)-1] + 1
	return numbers, true
}

// cutList cuts data between words, from an offset to the parenthesis that closes a list with
// so many lists in it. It returns nil if the parentheses are not as expected.
func cutList(data []byte, from, nested int) []int {
	cuts, opened := []int{from}, 0
	// Pieces start small, since a file may have many short lists.
	for left, size := nested+1, 256; from < len(data); size = min(2*size, pieceSize) {
		to := min(from+size, len(data))
		for to < len(data) && data[to-1] > ' ' && data[to-1] != ')' {
			to++
		}
		closed := bytes.Count(data[from:to], []byte{')'})
		if closed >= left {
			to = from - 1
			for range left {
				to += 1 + bytes.IndexByte(data[to+1:], ')')
			}
		}
		opened += bytes.Count(data[from:to], []byte{'('})
		cuts, left, from = append(cuts, to), left-closed, to
		if left <= 0 && opened == nested {
			return cuts
		} else if left <= 0 {
			break
		}
	}
	return nil
}

// The two functions below take eight bytes at a time, and mark each by its highest bit.
const ones, low, high = 0x0101010101010101, 0x7F7F7F7F7F7F7F7F, 0x8080808080808080

// countWords counts the runs of bytes above ')', as numbers are.
func countWords(data []byte) (words int) {
	before := uint64(0)
	for ; len(data) >= 8; data = data[8:] {
		within := (binary.LittleEndian.Uint64(data)&low + (0x7F-')')*ones) & high
		// The product sums the marks in its highest byte.
		words += int(within &^ (within<<8 | before) >> 7 * ones >> 56)
		before = within >> 56
	}
	for _, c := range data {
		if c > ')' && before == 0 {
			words++
		}
		before = uint64(max(c, ')') - ')')
	}
	return words
}

// blank copies src into the memory of dst, with blanks for parentheses.
func blank(dst, src []byte) []byte {
	dst = append(append(dst[:0], src...), "        "...)
	for rest := dst; len(rest) >= 8; rest = rest[8:] {
		w := binary.LittleEndian.Uint64(rest)
		other := (w ^ '('*ones) &^ ones // This is zero for '(' and ')', which differ in their lowest bit.
		parentheses := ^(other&low + low | other) & high
		binary.LittleEndian.PutUint64(rest, w&^(parentheses>>7*(')'-' ')))
	}
	return dst
}
