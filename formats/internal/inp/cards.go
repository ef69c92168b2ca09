package inp

import (
	"bytes"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/internal/codec/text"
)

// A document is the text of one file. Its name is empty for the top file, which the caller names.
type document struct {
	name string
	data []byte
}

// A span is the bytes [from, to) of a document, which are whole lines.
type span struct {
	*document
	from, to int
}

func (s span) bytes() []byte { return s.data[s.from:s.to] }

// errorf returns an error about the leading line of s.
func (s span) errorf(format string, args ...any) error {
	err := fmt.Errorf("line %d: %w", text.LineAt(s.data, s.from), fmt.Errorf(format, args...))
	if s.name != "" {
		return fmt.Errorf("%s: %w", s.name, err)
	}
	return err
}

// lines yields the lines of s that are not blank.
func (s span) lines(yield func(span) bool) {
	from := s.from
	for line := range bytes.Lines(s.bytes()) {
		if len(bytes.TrimSpace(line)) > 0 && !yield(span{s.document, from, from + len(line)}) {
			return
		}
		from += len(line)
	}
}

// fields appends the fields of a line, without the blanks around them and without empty ones at the end.
// It reports whether the line ends in a comma.
func (s span) fields(fields [][]byte) (longer [][]byte, open bool) {
	line, start := bytes.TrimSpace(s.bytes()), len(fields)
	from, quoted := 0, false
	for i, c := range line {
		if c == '"' {
			quoted = !quoted
		} else if c == ',' && !quoted {
			fields, from = append(fields, bytes.TrimSpace(line[from:i])), i+1
		}
	}
	fields = append(fields, bytes.TrimSpace(line[from:]))
	for len(fields) > start && len(fields[len(fields)-1]) == 0 {
		fields = fields[:len(fields)-1]
	}
	return fields, from == len(line)
}

// A card is a keyword line with its data lines. Comments and includes may cut those into several spans.
type card struct {
	span
	// keyword and the names of the parameters are keys, and title is the keyword as it is spelled, in capitals.
	keyword, title string
	parameters     map[string]string
	body           []span
}

func (c *card) has(parameter string) bool {
	_, ok := c.parameters[parameter]
	return ok
}

// lines yields each data line with its fields, which are valid until the next.
func (c *card) lines() iter.Seq2[span, [][]byte] {
	return func(yield func(span, [][]byte) bool) {
		var fields [][]byte
		for _, s := range c.body {
			for line := range s.lines {
				fields, _ = line.fields(fields[:0])
				if len(fields) > 0 && !yield(line, fields) {
					return
				}
			}
		}
	}
}

// key returns a word as it is compared: in capitals, without quotes, and without blanks outside them.
func key(word string) string {
	quoted := false
	return strings.ToUpper(strings.Map(func(r rune) rune {
		if r == '"' {
			quoted = !quoted
		}
		if r == '"' || !quoted && r <= ' ' {
			return -1
		}
		return r
	}, word))
}

// bare returns a name without its quotes.
func bare(name string) string { return strings.ReplaceAll(name, `"`, "") }

func isLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' }

func isComment(line []byte) bool { return bytes.HasPrefix(line, []byte("**")) }

// nextStar returns the next line from a line's start on that opens with a star. At the end it is empty.
func (d *document) nextStar(from int) span {
	for {
		star := bytes.IndexByte(d.data[from:], '*')
		if star < 0 {
			return span{d, len(d.data), len(d.data)}
		}
		star += from
		start := from + bytes.LastIndexByte(d.data[from:star], '\n') + 1
		from = d.lineEnd(star)
		if len(bytes.TrimSpace(d.data[start:star])) == 0 {
			return span{d, start, from}
		}
	}
}

// lineEnd returns the offset after the line that holds an offset.
func (d *document) lineEnd(offset int) int {
	_, rest, _ := bytes.Cut(d.data[offset:], []byte{'\n'})
	return len(d.data) - len(rest)
}

// gmshBanner is the comment that Gmsh writes before the elements.
const gmshBanner = "******* E L E M E N T S *************"

// cut appends the cards of the file f. Data lines before any keyword go to the last card so far.
func (r *reader) cut(cards []*card, f *source.File, name string, data []byte) ([]*card, error) {
	r.size += int64(len(data))
	data, err := text.Decode(data)
	if err != nil {
		return nil, err
	}
	d := &document{name, bytes.TrimRight(data, "\x1a")} // DOS ends a text with this character.
	for from := 0; from < len(d.data) && err == nil; {
		line := d.nextStar(from)
		if between := (span{d, from, line.from}); len(bytes.TrimSpace(between.bytes())) > 0 {
			cards = addData(cards, between)
		}
		from = line.to
		content := bytes.TrimSpace(line.bytes())
		r.fromGmsh = r.fromGmsh || string(content) == gmshBanner
		if len(content) > 0 && !isComment(content) {
			c := parseKeyword(line)
			from = c.to
			cards, err = r.addCard(cards, f, c)
		}
	}
	return cards, err
}

func addData(cards []*card, data span) []*card {
	if cards == nil {
		cards = []*card{{span: data, title: "the text before any keyword"}}
	}
	last := cards[len(cards)-1]
	last.body = append(last.body, data)
	return cards
}

// addCard appends c, or what it includes. *NODE and *ELEMENT may name a file that holds their data lines.
func (r *reader) addCard(cards []*card, f *source.File, c *card) ([]*card, error) {
	if c.keyword != "INCLUDE" {
		cards = append(cards, c)
	}
	hasInput := c.has("INPUT") && (c.keyword == "NODE" || c.keyword == "ELEMENT")
	if c.keyword != "INCLUDE" && !hasInput {
		return cards, r.ctx.Err()
	}
	if c.parameters["INPUT"] == "" {
		return nil, c.errorf("%s needs INPUT=FILE", c.title)
	}
	child, err := f.Include(r.ctx, c.parameters["INPUT"])
	if err != nil {
		return nil, c.errorf("%w", err)
	}
	data, err := child.Bytes(r.ctx)
	if err != nil {
		return nil, c.errorf("%w", err)
	}
	return r.cut(cards, child, child.Path, data)
}

// parseKeyword reads a keyword line, and those that continue it.
func parseKeyword(line span) *card {
	c := &card{span: line, parameters: map[string]string{}}
	fields, open := line.fields(nil)
	for open {
		rest := span{line.document, c.to, len(line.data)}
		open = false
		for next := range rest.lines {
			if isComment(bytes.TrimSpace(next.bytes())) {
				continue
			}
			if continues(next) {
				c.to = next.to
				fields, open = next.fields(fields)
			}
			break
		}
	}
	c.keyword, c.title = key(string(fields[0][1:])), strings.ToUpper(string(fields[0]))
	for _, field := range fields[1:] {
		name, value, _ := strings.Cut(string(field), "=")
		c.parameters[key(name)] = strings.TrimSpace(value)
	}
	if c.has("INPUT") {
		c.parameters["INPUT"] = bare(c.parameters["INPUT"])
	}
	return c
}

// continues tells more parameters from data, since many writers end a keyword line in a comma for no reason.
func continues(line span) bool {
	fields, _ := line.fields(nil)
	if len(fields) == 0 || len(fields[0]) == 0 || !isLetter(fields[0][0]) {
		return false
	}
	return bytes.ContainsRune(fields[0], '=') ||
		slices.Contains([]string{"GENERATE", "INTERNAL", "UNSORTED"}, key(string(fields[0])))
}
