package casefile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/spell"
)

// A node is a value of the file, with its place.
type node struct {
	// value is a string, a number, a bool, a []*node or a map[string]*node.
	value any
	// where is as in "case.toml:12", and path as in "forms.alpha.dx".
	where, path string
	offset      int
}

func (n *node) errorf(format string, args ...any) error {
	return fmt.Errorf("%s: %w", n.place(), fmt.Errorf(format, args...))
}

func (n *node) place() string {
	if n.path == "" {
		return n.where
	}
	return n.where + ": " + n.path
}

// parseDocument reads TOML, as any editor may have saved it.
func parseDocument(name string, data []byte) (*node, error) {
	data, err := text.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	var tree map[string]any
	if toml.Unmarshal(data, &tree) != nil {
		// Text pasted from a page comes with spaces that look plain, and that TOML does not take.
		data, tree = bytes.Map(plainSpace, data), nil
		if err := toml.Unmarshal(data, &tree); err != nil {
			return nil, notTOML(name, data, err)
		}
	}
	d := document{name: name, offsets: keyOffsets(data), lineStarts: []int{0}}
	for i, c := range data {
		if c == '\n' {
			d.lineStarts = append(d.lineStarts, i+1)
		}
	}
	return d.node(tree, "", "", 0), nil
}

func plainSpace(r rune) rune {
	if unicode.Is(unicode.Zs, r) {
		return ' '
	}
	return r
}

// leadByte matches the parser's name for a character outside ASCII, which is that of its leading byte.
var leadByte = regexp.MustCompile(`U\+00[C-F][0-9A-F]( '.')?`)

func notTOML(name string, data []byte, err error) error {
	cause := strings.TrimPrefix(err.Error(), "toml: ")
	at, ok := errors.AsType[*toml.DecodeError](err)
	if !ok {
		return fmt.Errorf("%s: not valid TOML: %s", name, cause)
	}
	line, column := at.Position()
	lines := bytes.SplitN(data, []byte("\n"), line+1)
	if line <= len(lines) && column <= len(lines[line-1]) {
		r, _ := utf8.DecodeRune(lines[line-1][column-1:])
		cause = leadByte.ReplaceAllLiteralString(cause, fmt.Sprintf("%#U", r))
	}
	return fmt.Errorf("%s:%d:%d: not valid TOML: %s", name, line, column, cause)
}

// A document knows where each value stands. An id is a path with a NUL before each step.
type document struct {
	name       string
	offsets    map[string]int
	lineStarts []int
}

func (d *document) node(value any, id, path string, offset int) *node {
	offset = cmp.Or(d.offsets[id], offset)
	line, _ := slices.BinarySearch(d.lineStarts, offset+1)
	n := &node{value: value, where: d.name + ":" + strconv.Itoa(line), path: path, offset: offset}
	switch v := value.(type) {
	case map[string]any:
		table := map[string]*node{}
		for key, child := range v {
			table[key] = d.node(child, id+"\x00"+key, strings.TrimPrefix(path+"."+key, "."), offset)
		}
		n.value = table
	case []any:
		list := make([]*node, len(v))
		for i, child := range v {
			list[i] = d.node(child, id+"\x00"+strconv.Itoa(i), fmt.Sprintf("%s[%d]", path, i), offset)
		}
		n.value = list
	}
	return n
}

// keyOffsets finds where each key and each list entry of valid TOML appears.
func keyOffsets(data []byte) map[string]int {
	offsets := map[string]int{}
	descend := func(id string, keys unstable.Iterator) string {
		for keys.Next() {
			id += "\x00" + string(keys.Node().Data)
			offsets[id] = cmp.Or(offsets[id], int(keys.Node().Raw.Offset))
		}
		return id
	}
	var visit func(id string, n *unstable.Node)
	visit = func(id string, n *unstable.Node) {
		if n.Kind == unstable.KeyValue {
			visit(descend(id, n.Key()), n.Value())
			return
		}
		offsets[id] = cmp.Or(offsets[id], int(n.Raw.Offset))
		for i, children := 0, n.Children(); children.Next(); i++ {
			if n.Kind == unstable.Array {
				visit(id+"\x00"+strconv.Itoa(i), children.Node())
			} else {
				visit(id, children.Node())
			}
		}
	}
	var p unstable.Parser
	table := ""
	for p.Reset(data); p.NextExpression(); {
		if e := p.Expression(); e.Kind == unstable.KeyValue {
			visit(table, e)
		} else {
			table = descend("", e.Key())
		}
	}
	return offsets
}

// An entry is a key of a table with its value.
type entry struct {
	key string
	*node
}

// entries lists a table in the order of the file, and refuses keys other than valid, unless that is nil.
// An absent table is empty.
func (n *node) entries(valid []string) ([]entry, error) {
	if n == nil {
		return nil, nil
	}
	table, ok := n.value.(map[string]*node)
	if !ok {
		return nil, n.errorf("expected a table, as in [%s]", n.path)
	}
	var list []entry
	for _, key := range slices.Sorted(maps.Keys(table)) {
		list = append(list, entry{key, table[key]})
	}
	slices.SortStableFunc(list, func(a, b entry) int { return a.offset - b.offset })
	for _, e := range list {
		if valid != nil && !slices.Contains(valid, e.key) {
			return nil, fmt.Errorf("%s: %w", e.where, spell.Unknown("key", e.key, valid))
		}
	}
	return list, nil
}

// child returns the value of a key, or nil.
func (n *node) child(key string) *node {
	table, _ := n.value.(map[string]*node)
	return table[key]
}

// text returns a formula, for which a number may stand.
func (n *node) text() (string, error) {
	switch v := n.value.(type) {
	case string:
		return v, nil
	case int64:
		return strconv.FormatInt(v, 10), nil
	case float64:
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return "", n.errorf("%v is not a finite number", v)
		}
		return strconv.FormatFloat(v, 'g', -1, 64), nil
	}
	return "", n.errorf("expected a number, or a formula in quotes")
}

// arrayText is text, with a list written as a formula's list.
func (n *node) arrayText() (string, error) {
	list, isList := n.value.([]*node)
	if !isList {
		return n.text()
	}
	items := make([]string, len(list))
	for i, item := range list {
		var err error
		if items[i], err = item.arrayText(); err != nil {
			return "", err
		}
	}
	return "[" + strings.Join(items, ", ") + "]", nil
}
