package nastran

import (
	"bytes"
)

// A line has a name or a continuation mark in its first 8 columns, data up to column 72, and the mark
// of its continuation after that. The data is 8 small fields, or 4 large ones if the first field has a *.
const (
	smallWidth = 8
	dataEnd    = 72
	lineEnd    = 80
	perLine    = 8
)

// A lexer cuts a file into lines, and joins them into cards.
type lexer struct {
	data []byte
	pos  int
	// marks gives the offset of the line that opens with each continuation mark. It is made when first needed.
	marks map[string]int
	// astray tells that a mark has led here, out of turn.
	astray bool
}

// line returns the next line without its end.
func (l *lexer) line() []byte {
	rest := l.data[l.pos:]
	end := bytes.IndexByte(rest, '\n')
	if end < 0 {
		end = len(rest)
	}
	l.pos = min(l.pos+end+1, len(l.data))
	return rest[:end]
}

func trim(b []byte) []byte {
	for len(b) > 0 && b[0] <= ' ' {
		b = b[1:]
	}
	for len(b) > 0 && b[len(b)-1] <= ' ' {
		b = b[:len(b)-1]
	}
	return b
}

// isComment also knows OptiStruct's marks. The line has been trimmed and is not empty.
func isComment(line []byte) bool {
	return line[0] == '$' || line[0] == '#' || bytes.HasPrefix(line, []byte("//"))
}

func isLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' }

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// isMark tells a continuation mark such as +A1 from a number such as +1.5.
func isMark(field []byte) bool {
	return len(field) > 0 && (field[0] == '+' || field[0] == '*') && bytes.IndexByte(field, '.') < 0
}

// markName drops the + or *, in which a mark may differ from its partner.
func markName(mark []byte) []byte { return trim(bytes.TrimLeft(mark, "+*")) }

// A row is a line without its comment, in fixed or in free fields.
type row struct {
	head, rest []byte
	free       bool
}

func rowOf(line []byte) row {
	if i := bytes.IndexByte(line, '$'); i >= 0 {
		line = line[:i]
	}
	comma := bytes.IndexByte(line[:min(len(line), dataEnd)], ',')
	if comma >= 0 {
		return freeRow(line, comma)
	}
	if bytes.IndexByte(line, '\t') >= 0 {
		line = expandTabs(line)
	}
	split := min(len(line), smallWidth)
	return row{head: trim(line[:split]), rest: line[split:]}
}

// freeRow takes a line that opens with a number for a continuation without a first field.
func freeRow(line []byte, comma int) row {
	head := trim(line[:comma])
	if len(head) > 0 && (isDigit(head[0]) || head[0] == '.' || head[0] == '-') {
		return row{rest: line, free: true}
	}
	if blank := bytes.IndexAny(head, " \t"); blank > 0 { // Blanks may stand for the comma after the name.
		return row{head: head[:blank], rest: trim(line)[blank:], free: true}
	}
	return row{head: head, rest: line[comma+1:], free: true}
}

// expandTabs makes each tab lead to the next small field.
func expandTabs(line []byte) []byte {
	out := make([]byte, 0, lineEnd+smallWidth)
	for i := 0; i < len(line) && len(out) < lineEnd; i++ {
		if line[i] == '\t' {
			out = append(out, "        "[len(out)%smallWidth:]...)
		} else {
			out = append(out, line[i])
		}
	}
	return out
}

// split appends the data of a row to fields, with blanks to fill the line, and returns the mark at its end.
func (r row) split(fields [][]byte) (longer [][]byte, mark []byte) {
	count := perLine
	starred := len(r.head) > 0 && (r.head[0] == '*' || r.head[len(r.head)-1] == '*')
	if starred || len(fields)%perLine != 0 {
		count = perLine / 2
	}
	if r.free {
		return splitFree(fields, r.rest, count)
	}
	rest, width := r.rest, smallWidth*perLine/count
	for range count {
		n := min(width, len(rest))
		fields, rest = append(fields, trim(rest[:n])), rest[n:]
	}
	return fields, trim(rest[:min(len(rest), lineEnd-dataEnd)])
}

// splitFree also takes a line of any length, whose data runs on without marks.
func splitFree(fields [][]byte, rest []byte, count int) (longer [][]byte, mark []byte) {
	n := 0
	for more := true; more; {
		var field []byte
		field, rest, more = bytes.Cut(rest, []byte{','})
		field = trim(field)
		switch {
		case n > 0 && n%count == 0 && (isMark(field) || !more && (len(field) == 0 || isLetter(field[0]))):
			mark = field
		case !more && string(field) == "+":
		default:
			fields, mark = append(fields, field), nil
			n++
		}
	}
	for ; n == 0 || n%count != 0; n++ {
		fields = append(fields, nil)
	}
	return fields, mark
}

// join appends to fields those of a row and of its continuations.
func (l *lexer) join(fields [][]byte, r row) [][]byte {
	for at := l; at != nil; {
		var mark []byte
		fields, mark = r.split(fields)
		r, at = at.continuation(mark)
	}
	return fields
}

// continuation returns the row that continues one that ends in mark, and a lexer that stands after it, or nil.
// That is the next row, unless the deck has been sorted and the mark leads elsewhere.
func (l *lexer) continuation(mark []byte) (row, *lexer) {
	if len(mark) == 0 && l.pos < len(l.data) && isLetter(l.data[l.pos]) {
		return row{}, nil
	}
	ahead, name := *l, markName(mark)
	next, follows := ahead.nextContinuation(mark)
	other := markName(next.head)
	if len(name) > 0 && isMark(mark) && (l.astray || !follows || len(other) > 0 && !bytes.EqualFold(name, other)) {
		if far := l.marked(name); far != nil {
			return rowOf(far.line()), far
		}
	}
	// Out of turn, a marked line is some other card's. That also keeps any line from being joined twice.
	if !follows || l.astray && len(other) > 0 {
		return row{}, nil
	}
	l.pos = ahead.pos
	return next, l
}

// nextContinuation passes comments and blank lines, and reports whether the next row continues a card.
func (l *lexer) nextContinuation(mark []byte) (row, bool) {
	for l.pos < len(l.data) {
		line := l.line()
		content := trim(line)
		if len(content) == 0 || isComment(content) {
			continue
		}
		r := rowOf(line)
		if len(r.head) == 0 {
			return r, statementOf(content) == ""
		}
		return r, r.head[0] == '+' || r.head[0] == '*' || bytes.Equal(r.head, mark)
	}
	return row{}, false
}

// marked returns a lexer at the one line that opens with the named mark, or nil.
// Each is found only once, so no card can run in a circle.
func (l *lexer) marked(name []byte) *lexer {
	if l.marks == nil {
		l.marks = map[string]int{}
		for all := (lexer{data: l.data}); all.pos < len(all.data); {
			at := all.pos
			line := all.line()
			if len(line) == 0 || line[0] != '+' && line[0] != '*' {
				continue
			}
			key := string(markName(rowOf(line).head))
			if _, repeated := l.marks[key]; repeated {
				at = -1
			}
			l.marks[key] = at
		}
	}
	at, found := l.marks[string(name)]
	if !found || at < 0 {
		return nil
	}
	delete(l.marks, string(name))
	return &lexer{l.data, at, l.marks, true}
}

// statementOf returns the keyword of a trimmed line that steers the reading and is no card, or "".
func statementOf(line []byte) string {
	if len(line) < len("CEND") {
		return ""
	}
	for _, word := range [...]string{"INCLUDE", "BEGIN", "ENDDATA", "CEND"} {
		n := len(word)
		if line[1]&^0x20 != word[1] || len(line) < n || !bytes.EqualFold(line[:n], []byte(word)) {
			continue
		}
		if len(line) == n || !isLetter(line[n]) || word == "BEGIN" {
			return word
		}
	}
	return ""
}
