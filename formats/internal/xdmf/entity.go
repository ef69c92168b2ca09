package xdmf

import (
	"bytes"
	"fmt"
	"regexp"

	"github.com/dvb/dvb/internal/codec/text"
)

var (
	// declaration also matches comments, so that a declaration within one is passed over.
	declaration = regexp.MustCompile(
		`(?s)<!--.*?-->|<!ENTITY\s+([^\s%"']+)\s+(SYSTEM\s+|PUBLIC\s+(?:` + quoted + `)\s+)?(` + quoted + `)\s*>`)
	prolog = regexp.MustCompile(`^\s*<\?xml\s[^>]*\?>`)
)

// An entity is some text, or the name of a file that holds it.
type entity struct {
	value    []byte
	external bool
	open     bool
}

// An expander replaces the entities that a document declares. Its external DTD is never read.
type expander struct {
	*loader
	doc      *document
	entities map[string]*entity
	out      []byte
}

// expandEntities returns data with no entities but XML's own, and no declarations.
func (l *loader) expandEntities(doc *document, data []byte) ([]byte, error) {
	if !bytes.Contains(data, []byte("<!ENTITY")) {
		return data, nil
	}
	x := expander{loader: l, doc: doc, entities: map[string]*entity{}}
	data = declaration.ReplaceAllFunc(data, func(match []byte) []byte {
		parts := declaration.FindSubmatch(match)
		if name, quoted := string(parts[1]), parts[3]; name != "" && x.entities[name] == nil {
			x.entities[name] = &entity{value: quoted[1 : len(quoted)-1], external: parts[2] != nil}
		}
		return bytes.Repeat([]byte("\n"), bytes.Count(match, []byte("\n")))
	})
	if rest, err := x.expand(data, 0); err != nil {
		return nil, doc.errorAt(text.LineAt(data, len(data)-len(rest)), err)
	}
	return x.out, nil
}

// expand appends data to the output. With an error it returns what is left.
func (x *expander) expand(data []byte, depth int) ([]byte, error) {
	if err := x.spend(len(data), depth); err != nil {
		return data, fmt.Errorf("expanding entities: %w", err)
	}
	for len(data) > 0 {
		n := 1
		if i := bytes.IndexAny(data, "&<"); i < 0 {
			n = len(data)
		} else if i > 0 {
			n = i
		} else if bytes.HasPrefix(data, []byte("<![CDATA[")) {
			section, _, _ := bytes.Cut(data, []byte("]]>"))
			n = len(section)
		} else if name, ok := x.referenceAt(data); ok {
			if err := x.replace(name, depth); err != nil {
				return data, err
			}
			data = data[len(name)+2:]
			continue
		}
		x.out, data = append(x.out, data[:n]...), data[n:]
	}
	return nil, nil
}

// referenceAt returns the name of the declared entity that data begins with.
func (x *expander) referenceAt(data []byte) (string, bool) {
	const longestName = 256
	name, _, closed := bytes.Cut(data[1:min(len(data), longestName)], []byte(";"))
	return string(name), closed && data[0] == '&' && x.entities[string(name)] != nil
}

func (x *expander) replace(name string, depth int) error {
	e := x.entities[name]
	if e.open {
		return fmt.Errorf("the entity %q contains itself", name)
	}
	if e.external {
		content, err := x.readText(x.doc, string(e.value))
		if err != nil {
			return fmt.Errorf("the entity %q: %w", name, err)
		}
		e.value, e.external = prolog.ReplaceAll(content, nil), false
	}
	e.open = true
	_, err := x.expand(e.value, depth+1)
	e.open = false
	return err
}
