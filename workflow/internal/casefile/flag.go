package casefile

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dvb/dvb/internal/spell"
	"github.com/dvb/dvb/workflow/internal/connections"
)

// SetConnection replaces the connection with one given as KIND[:key=value,…].
// A value is a formula or a bracketed list of values; a key alone means true.
func (f *File) SetConnection(flag string) error {
	const where = "Options.Connection"
	name, parameters, _ := strings.Cut(flag, ":")
	name = strings.TrimSpace(name)
	kind, known := connections.Find(name)
	table := map[string]*node{"kind": {value: name, where: where}}
	for i, parameter := range splitList(parameters) {
		key, value, ok := strings.Cut(parameter, "=")
		key = strings.TrimSpace(key)
		if !ok {
			value = "true"
		}
		if known && !slices.Contains(kind.Keys(), key) {
			return fmt.Errorf("%s: %w", where, spell.Unknown("parameter", key, kind.Keys()))
		}
		if table[key] != nil {
			return fmt.Errorf("%s: %s is given twice", where, key)
		}
		table[key] = flagValue(value, where, key, 0)
		table[key].offset = i
	}
	f.connection = &node{value: table, where: where}
	_, err := kindOf(f.connection)
	return err
}

func flagValue(text, where, path string, depth int) *node {
	text = strings.TrimSpace(text)
	n := &node{value: text, where: where, path: path}
	if len(text) < 2 {
		return n
	}
	inner := text[1 : len(text)-1]
	switch text[:1] + text[len(text)-1:] {
	case `""`, `''`:
		n.value = inner
	case "[]":
		var list []*node
		for i, item := range splitList(inner) {
			if depth < 2 {
				list = append(list, flagValue(item, where, fmt.Sprintf("%s[%d]", path, i), depth+1))
			}
		}
		n.value = list
	}
	return n
}

// splitList cuts at the commas outside brackets and parentheses.
func splitList(text string) (items []string) {
	depth, start := 0, 0
	for i, c := range text {
		switch {
		case c == '[' || c == '(':
			depth++
		case c == ']' || c == ')':
			depth--
		case c == ',' && depth == 0:
			items, start = append(items, text[start:i]), i+1
		}
	}
	if strings.TrimSpace(text[start:]) != "" {
		items = append(items, text[start:])
	}
	return items
}
