package openfoam

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/limits"
)

const (
	// maxDepth bounds the nesting of lists, dictionaries and included files.
	maxDepth = 64
	// maxCopied bounds the values and entries that the macros of one file repeat.
	maxCopied = 1 << 20
	// maxIncludes bounds the files that one file includes, at any depth.
	maxIncludes = 256
)

// A header is what the FoamFile dictionary says of the rest of its file.
type header struct {
	class           string
	binary          bool
	labels, scalars source.Words
}

// A parser reads one file. It keeps its earliest error.
type parser struct {
	text.Scanner
	header
	ctx   context.Context
	depth int
	// refusal is an error in what has been parsed, and so is at no line.
	refusal error
	*expansion
	// include parses another file, named from this one's folder. It is nil where there is no folder.
	include func(name string, parse func(*parser)) error
}

// expansion is what a file shares with those that it includes.
type expansion struct {
	copied, includes int
	// unrun names a directive that may define any entry, and that would have to be run.
	unrun string
}

// newParser reads the header, if there is one.
func newParser(ctx context.Context, data []byte) *parser {
	p := &parser{ctx: ctx, expansion: new(expansion)}
	p.Data = bytes.TrimPrefix(data, []byte("\uFEFF"))
	p.labels.Width, p.scalars.Width = 4, 8
	if p.peek(); !bytes.HasPrefix(p.Data[p.Pos:], []byte("FoamFile")) {
		return p
	}
	p.word()
	d := new(dictionary)
	p.expect('{')
	p.entries(d, '}')
	p.class, p.binary = d.word("class"), d.word("format") == "binary"
	for item := range strings.SplitSeq(d.word("arch"), ";") {
		switch item {
		case "", "LSB", "label=32", "scalar=64":
		case "MSB":
			p.labels.BigEndian, p.scalars.BigEndian = true, true
		case "label=64":
			p.labels.Width = 8
		case "scalar=32":
			p.scalars.Width = 4
		default:
			if p.binary {
				p.Check(source.Unsupportedf("binary numbers with %q cannot be read", item))
			}
		}
	}
	return p
}

// refuse records an error that tells its own place, unless there is an earlier one.
func (p *parser) refuse(format string, args ...any) {
	p.refusal = cmp.Or(p.refusal, p.Err(), fmt.Errorf(format, args...))
	p.Check(p.refusal)
}

// peek passes over spaces and comments, and returns the next byte, or 0 at the end.
func (p *parser) peek() byte {
	for p.More() {
		switch rest := p.Data[p.Pos:]; {
		case bytes.HasPrefix(rest, []byte("//")):
			p.Line()
		case bytes.HasPrefix(rest, []byte("/*")):
			p.Pos += 2
			p.through("*/")
		case rest[0] == 0:
			_ = p.Failf("there is binary data where text is expected")
		default:
			return rest[0]
		}
	}
	return 0
}

// through passes the next place where end is, and returns what lies before it.
func (p *parser) through(end string) []byte {
	before, _, found := bytes.Cut(p.Data[p.Pos:], []byte(end))
	if !found {
		_ = p.Failf("the file ends before the closing %s", end)
		return nil
	}
	p.Pos += len(before) + len(end)
	return before
}

func (p *parser) accept(c byte) bool {
	found := p.peek() == c
	if found {
		p.Pos++
	}
	return found
}

func (p *parser) expect(c byte) {
	if !p.accept(c) {
		p.Expected("'"+string(c)+"'", p.Peek())
	}
}

// word reads a word or a number. A word may hold parentheses, as div(phi,U) does.
func (p *parser) word() []byte {
	first := p.peek()
	start, open := p.Pos, 0
	isNumber := '0' <= first && first <= '9' || first == '-' || first == '+' || first == '.'
	for ; p.Pos < len(p.Data); p.Pos++ {
		c := p.Data[p.Pos]
		switch {
		case c == '(' && !isNumber && p.Pos > start:
			open++
		case c == ')' && open > 0:
			open--
		case c <= ' ' || strings.IndexByte(`(){}[];"`, c) >= 0:
			return p.Data[start:p.Pos]
		case c == '/' && p.Pos+1 < len(p.Data) && (p.Data[p.Pos+1] == '/' || p.Data[p.Pos+1] == '*'):
			return p.Data[start:p.Pos]
		}
	}
	return p.Data[start:]
}

// quoted reads a string, whose opening quote is next.
func (p *parser) quoted() string {
	p.Pos++
	start := p.Pos
	for bytes.HasSuffix(p.through(`"`), []byte(`\`)) {
		continue
	}
	return text.String(p.Data[start:max(start, p.Pos-1)])
}

// count reads the length of a list, whose items take at least size bytes each unless one stands for all.
func (p *parser) count(size int) int {
	word := p.word()
	n, ok := text.ParseInt(word)
	switch {
	case !ok && len(word) == 0:
		p.Expected("the length of a list", p.Peek())
	case !ok:
		p.Expected("the length of a list", word)
	case p.peek() == '{':
		p.Check(limits.Count("items", n))
	default:
		p.Check(limits.Fits("items", n, size, p.Remaining()))
	}
	if p.Err() != nil {
		return 0
	}
	return int(n)
}

// descend counts one more level of nesting, and returns the function that ends it.
func (p *parser) descend() func() {
	p.depth++
	p.Check(limits.AtMost("levels of nesting", p.depth, maxDepth))
	return func() { p.depth-- }
}

// skipCode passes over the braces that are next, and whatever they hold.
func (p *parser) skipCode() {
	for open := 0; p.Err() == nil; {
		switch c := p.peek(); {
		case c == 0:
			p.Expected("'}'", nil)
		case bytes.HasPrefix(p.Data[p.Pos:], []byte("#{")):
			p.through("#}")
		case c == '"':
			p.quoted()
		case c == '{':
			p.Pos, open = p.Pos+1, open+1
		case c == '}':
			p.Pos, open = p.Pos+1, open-1
		default:
			p.Pos++
		}
		if open == 0 {
			return
		}
	}
}
