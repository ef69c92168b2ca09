package openfoam

import (
	"bytes"
	"cmp"
	"errors"
	"io/fs"
	"regexp"
	"slices"
	"strings"

	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/limits"
)

// A value is a word, a number, a string, a list, a dictionary, or a typed list such as List<vector>.
type value struct {
	word  string
	list  []value
	dict  *dictionary
	array *array
	// unknown is the code or the macro that stands in the place of the value.
	unknown string
}

// An entry is a keyword with the values before its semicolon, or with one dictionary.
type entry struct {
	key string
	// isPattern tells that the key is in quotes, and so a regular expression.
	isPattern bool
	values    []value
}

// A dictionary keeps its entries in order. A nil one is empty.
type dictionary struct {
	parent  *dictionary
	entries []entry
	index   map[string]int
}

func (d *dictionary) set(e entry) {
	if i, known := d.index[e.key]; known {
		d.entries[i] = e
		return
	}
	if d.index == nil {
		d.index = map[string]int{}
	}
	d.index[e.key], d.entries = len(d.entries), append(d.entries, e)
}

func (d *dictionary) values(key string) []value {
	if d == nil {
		return nil
	}
	if i, known := d.index[key]; known {
		return d.entries[i].values
	}
	return nil
}

// last returns the last value of an entry, which follows any length, type or dimensions.
func (d *dictionary) last(key string) value {
	if values := d.values(key); len(values) > 0 {
		return values[len(values)-1]
	}
	return value{}
}

func (d *dictionary) word(key string) string { return d.last(key).word }

// integer returns an entry that is a count or an index, or −1.
func (d *dictionary) integer(key string) int {
	n, ok := text.ParseInt([]byte(d.word(key)))
	if !ok || n < 0 || n > limits.MaxCount {
		return -1
	}
	return int(n)
}

// ofPatch returns the entry for a patch as OpenFOAM finds it: by its name, else by the
// last of its groups that has one, else by the last pattern that matches.
func (d *dictionary) ofPatch(p *patch) *dictionary {
	if own := d.last(p.name).dict; own != nil {
		return own
	}
	for _, e := range slices.Backward(d.entries) {
		if !e.isPattern && slices.Contains(p.groups, e.key) {
			return d.last(e.key).dict
		}
	}
	for _, e := range slices.Backward(d.entries) {
		if e.isPattern && p.kind != "empty" {
			if matches, _ := regexp.MatchString("^(?:"+e.key+")$", p.name); matches {
				return d.last(e.key).dict
			}
		}
	}
	return nil
}

// find resolves a macro: a name in d or around it, or a path such as :a.b, !a/b or ../a.
func (d *dictionary) find(name string) []value {
	for around := d; around != nil; around = around.parent {
		if values := around.values(name); values != nil {
			return values
		}
	}
	isRelative := strings.HasPrefix(name, "..")
	for ; strings.HasPrefix(name, "..") && d.parent != nil; d = d.parent {
		name = strings.TrimPrefix(name[1:], "./")
	}
	for strings.IndexAny(name, ":!/") == 0 && d.parent != nil {
		d = d.parent
	}
	path := strings.FieldsFunc(strings.TrimLeft(name, ":!"), func(c rune) bool { return c == '.' || c == '/' })
	if len(path) == 0 {
		return nil
	}
	for !isRelative && d.values(path[0]) == nil && d.parent != nil {
		d = d.parent
	}
	for _, key := range path[:len(path)-1] {
		d = d.last(key).dict
	}
	return d.values(path[len(path)-1])
}

// entries reads into d up to the byte end, which is 0 for the end of the file.
func (p *parser) entries(d *dictionary, end byte) {
	defer p.descend()()
	for p.Check(p.ctx.Err()) {
		switch c := p.peek(); c {
		case end:
			p.Pos = min(p.Pos+1, len(p.Data))
			return
		case ';':
			p.Pos++
		case '#':
			p.directive(d)
		case '$':
			if v := p.macro(d); len(v) == 1 && v[0].dict != nil {
				p.merge(d, v[0].dict)
			} else {
				d.set(entry{key: "value", values: []value{{unknown: "a macro that is not defined in the case"}}})
			}
		case '"':
			p.entry(d, entry{key: p.quoted(), isPattern: true})
		default:
			key := p.word()
			if len(key) == 0 {
				p.Expected("a keyword", p.Peek())
			}
			p.entry(d, entry{key: text.String(key)})
		}
	}
}

// entry reads the values of e, and puts it in d. A dictionary adds to an earlier one of its name.
func (p *parser) entry(d *dictionary, e entry) {
	if p.accept('{') {
		inner := &dictionary{parent: d}
		p.merge(inner, d.last(e.key).dict)
		p.entries(inner, '}')
		e.values = []value{{dict: inner}}
	} else {
		for p.Err() == nil && !p.accept(';') && p.peek() != '}' {
			e.values = p.value(e.values, d)
		}
	}
	d.set(e)
}

func (p *parser) merge(into, from *dictionary) {
	if from != nil && p.spend(len(from.entries)) {
		for _, e := range from.entries {
			into.set(e)
		}
	}
}

func (p *parser) spend(n int) bool {
	p.copied += n
	return p.Check(limits.AtMost("values that macros repeat", p.copied, maxCopied))
}

// value appends the next value, or all that a macro stands for.
func (p *parser) value(values []value, d *dictionary) []value {
	defer p.descend()()
	var v value
	switch c := p.peek(); c {
	case '$':
		return append(values, p.macro(d)...)
	case '"':
		v.word = p.quoted()
	case '#':
		v.unknown = p.code()
	case '{':
		p.Pos++
		v.dict = &dictionary{parent: d}
		p.entries(v.dict, '}')
	case '(', '[':
		p.Pos++
		v.list = []value{}
		for end := ")]"[strings.IndexByte("([", c)]; p.Err() == nil && !p.accept(end); {
			v.list = p.value(v.list, d)
		}
	default:
		v.word = text.String(p.word())
		if v.word == "" {
			p.Expected("a value", p.Peek())
		}
		if kind, found := strings.CutPrefix(v.word, "List<"); found {
			v.array = p.array(strings.TrimSuffix(kind, ">"))
		}
	}
	return append(values, v)
}

// code passes over a directive such as #calc or #codeStream with any block that it has, and returns its name.
func (p *parser) code() string {
	if bytes.HasPrefix(p.Data[p.Pos:], []byte("#{")) {
		p.through("#}")
		return "code"
	}
	name := text.String(p.word())
	if p.peek() == '{' {
		p.skipCode()
	}
	return "the code of " + name
}

// macro reads $name or ${name}, and returns what it stands for.
func (p *parser) macro(d *dictionary) []value {
	p.Pos++
	var name string
	if start := p.Pos; bytes.HasPrefix(p.Data[start:], []byte("{")) {
		p.skipCode()
		name = strings.Trim(text.String(p.Data[start:p.Pos]), "{}")
	} else {
		name = text.String(p.word())
	}
	if values := d.find(name); values != nil && p.spend(len(values)) {
		return values
	}
	return []value{{unknown: "the macro " + text.Quote([]byte("$"+name))}}
}

// directive reads one that stands in the place of an entry. It follows those that include a file of the case.
func (p *parser) directive(d *dictionary) {
	start := p.Pos
	switch name := string(p.word()); name {
	case "#include", "#includeIfPresent", "#sinclude":
		for _, file := range p.value(nil, d) {
			p.includeFile(d, file.word, name == "#include")
		}
	case "#includeEtc", "#sincludeEtc", "#inputMode", "#inputStyle":
		p.value(nil, d) // The installation's files only repeat the types of constraint patches.
	default:
		p.Pos = start
		p.unrun = cmp.Or(p.unrun, p.code())
		p.Line()
	}
}

func (p *parser) includeFile(d *dictionary, name string, isNeeded bool) {
	p.includes++
	if !p.Check(limits.AtMost("includes", p.includes, maxIncludes)) {
		return
	}
	err := fs.ErrNotExist
	if p.include != nil {
		err = p.include(name, func(inner *parser) {
			inner.expansion, inner.depth = p.expansion, p.depth
			inner.entries(d, 0)
		})
	}
	if !errors.Is(err, fs.ErrNotExist) {
		p.Check(err)
	} else if isNeeded {
		p.unrun = cmp.Or(p.unrun, "the absent file "+text.Quote([]byte(name)))
	}
}
