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
	doubt = f.doubt(name)
	f.define = slices.DeleteFunc(f.define, func(e entry) bool { return e.key == name })
	f.define = append(f.define, entry{name, &node{value: value, where: "Options.Set " + name}})
	return doubt, nil
}

// doubt tells why a name that is to be defined may be misspelt, or is empty.
func (f *File) doubt(name string) string {
	var defined []string
	for _, e := range f.define {
		if !strings.HasPrefix(e.where, "Options.") {
			defined = append(defined, e.key)
		}
	}
	used := map[string]bool{}
	addWords(used, f.nodes()...)
	if defined == nil || slices.Contains(defined, name) || used[name] {
		return ""
	}
	return fmt.Sprintf("no formula of the case uses %s: %v", name, spell.Unknown("definition", name, defined))
}

// ConnectionVaries reports whether the connection or the map of c, which was bound from f, may differ between two
// time steps on one mesh. It goes by the names in their formulas, and so errs only toward yes.
func (f *File) ConnectionVaries(c *Case) bool {
	words := f.wordsOf(f.bend, f.connection)
	for name := range c.Scope.Fields {
		if words[name] {
			return true
		}
	}
	return words["field"] || words["time"]
}

// wordsOf returns the words in the nodes, and in the definitions and derived fields that those name.
func (f *File) wordsOf(nodes ...*node) map[string]bool {
	words := map[string]bool{}
	addWords(words, nodes...)
	named := slices.Concat(f.define, f.fields)
	for before := 0; before < len(words); {
		before = len(words)
		for _, e := range named {
			if words[e.key] {
				addWords(words, e.node)
			}
		}
	}
	return words
}

// addWords adds whatever could be a name in the texts of the nodes, and of those within them. A node may be nil.
func addWords(words map[string]bool, nodes ...*node) {
	for _, n := range nodes {
		if n == nil {
			continue
		}
		switch value := n.value.(type) {
		case string:
			for _, word := range namePattern.FindAllString(value, -1) {
				words[word] = true
			}
		case []*node:
			addWords(words, value...)
		case map[string]*node:
			addWords(words, slices.Collect(maps.Values(value))...)
		}
	}
}

var namePattern = regexp.MustCompile(`[\pL_$][\pL\pN_$]*`)
