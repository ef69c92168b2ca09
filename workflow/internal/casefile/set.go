package casefile

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/dvb/dvb/internal/expr/syntax"
	"github.com/dvb/dvb/internal/spell"
)

// SetDefinition replaces or adds a definition, given as NAME=VALUE. If that looks like a slip of the pen, since
// the case has other definitions, and no formula of it uses this name, doubt says so.
func (f *File) SetDefinition(setting string) (doubt string, err error) {
	name, value, ok := strings.Cut(setting, "=")
	name = strings.TrimSpace(name)
	if !ok || !syntax.IsName(name) || strings.TrimSpace(value) == "" {
		return "", fmt.Errorf("Options.Set %q is not of the form NAME=VALUE", setting)
	}
	doubt = f.Doubt(name)
	*f = *f.With(name, value, "Options.Set "+name)
	return doubt, nil
}

// With returns a copy of f in which a name has the given definition. where stands for it in messages.
func (f *File) With(name, value, where string) *File {
	changed := *f
	changed.define = slices.DeleteFunc(slices.Clone(f.define), func(e entry) bool { return e.key == name })
	changed.define = append(changed.define, entry{name, &node{value: value, where: where}})
	return &changed
}

// Doubt tells why a name that is to be defined may be misspelt, or is empty.
func (f *File) Doubt(name string) string {
	var defined []string
	for _, e := range f.define {
		if !strings.HasPrefix(e.where, "Options.") {
			defined = append(defined, e.key)
		}
	}
	word := regexp.MustCompile(`(^|[^\pL\pN_])` + regexp.QuoteMeta(name) + `($|[^\pL\pN_])`)
	nodes := []*node{f.bend, f.connection}
	for _, e := range slices.Concat(f.define, f.forms, f.results) {
		nodes = append(nodes, e.node)
	}
	if defined == nil || slices.Contains(defined, name) || mentions(nodes, word) {
		return ""
	}
	return fmt.Sprintf("no formula of the case uses %s: %v", name, spell.Unknown("definition", name, defined))
}

// mentions reports whether a text in the nodes, or in those within them, has the word. A node may be nil.
func mentions(nodes []*node, word *regexp.Regexp) bool {
	return slices.ContainsFunc(nodes, func(n *node) bool {
		if n == nil {
			return false
		}
		switch value := n.value.(type) {
		case string:
			return word.MatchString(value)
		case []*node:
			return mentions(value, word)
		case map[string]*node:
			return mentions(slices.Collect(maps.Values(value)), word)
		}
		return false
	})
}
