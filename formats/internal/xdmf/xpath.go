package xdmf

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/internal/codec/text"
)

// This file evaluates the part of XPath that XDMF writers use: paths of names, * and //, with
// predicates that give a position, or join the tests @name="value" and self::name by "or".

const quoted = `"[^"]*"|'[^']*'`

var (
	stepSyntax      = regexp.MustCompile(`^(//?)\s*([\w.:-]+|\*)\s*((?:\[(?:` + quoted + `|[^\]"'])*\]\s*)*)`)
	predicateSyntax = regexp.MustCompile(`\[((?:` + quoted + `|[^\]"'])*)\]`)
	testSyntax      = regexp.MustCompile(`^\s*(?:self::(\w+)|@(\w+)\s*=\s*(` + quoted + `))\s*(?:or\b|$)`)
	digits          = regexp.MustCompile(`\d+`)
)

// xpath turns an XPointer into a path. An empty one selects the outermost element.
func xpath(pointer string) string {
	pointer = strings.TrimSpace(pointer)
	if path, ok := strings.CutPrefix(pointer, "xpointer("); ok {
		return strings.TrimSuffix(path, ")")
	} else if path, ok := strings.CutPrefix(pointer, "element("); ok {
		return digits.ReplaceAllString(strings.TrimSuffix(path, ")"), "*[$0]")
	} else if pointer == "" {
		return "/*"
	}
	return pointer
}

// A selection is the start of a path in some document, before or after inclusion.
type selection struct {
	root     *element
	path     string
	included bool
}

// selectPath returns the elements that a path leads to from a document's root. There is at least one.
func (l *loader) selectPath(root *element, path string, included bool) ([]*element, error) {
	path = "/" + strings.TrimPrefix(strings.TrimSpace(path), "/")
	found := []*element{root}
	for done := 0; done < len(path) && len(found) > 0; {
		step := stepSyntax.FindStringSubmatch(path[done:])
		if step == nil {
			return nil, source.Unsupportedf("the path %s is beyond the XPath that can be read",
				text.Quote([]byte(path[done:])))
		}
		done += len(step[0])
		key := selection{root, path[:done], included}
		if err := l.spend(done, 0); err != nil {
			return nil, err
		} else if l.selected[key] == nil {
			if l.selected[key], err = l.step(found, step[1] == "//", step[2], step[3], included); err != nil {
				return nil, err
			}
		}
		found = l.selected[key]
	}
	if len(found) == 0 {
		return nil, fmt.Errorf("nothing matches the path %q", path)
	}
	return slices.Clone(found), l.spend(len(found), 0)
}

// step returns those children of the elements, or of all below them, that have the name and pass the predicates.
func (l *loader) step(from []*element, deep bool, name, predicates string, included bool) ([]*element, error) {
	var found []*element
	filters, err := parsePredicates(predicates)
	seen := map[*element]bool{}
	pending := slices.Clone(from)
	slices.Reverse(pending)
	for len(pending) > 0 && err == nil {
		e := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if seen[e] || e.Name == "include" {
			continue
		}
		seen[e] = true
		children := e.written
		if included {
			children = e.children
		}
		var matches []*element
		for _, child := range children {
			if name == "*" || child.Name == name {
				matches = append(matches, child)
			}
		}
		for _, filter := range filters {
			matches = filter(matches)
		}
		found = append(found, matches...)
		for i := len(children) - 1; deep && i >= 0; i-- {
			pending = append(pending, children[i])
		}
		err = l.spend(len(children)*(1+len(predicates)/64), 0)
	}
	return found, err
}

type filter func([]*element) []*element

func parsePredicates(predicates string) (filters []filter, err error) {
	for _, match := range predicateSyntax.FindAllStringSubmatch(predicates, -1) {
		if n, err := strconv.Atoi(strings.TrimSpace(match[1])); err == nil && n > 0 {
			filters = append(filters, func(list []*element) []*element {
				return list[min(n-1, len(list)):min(n, len(list))]
			})
			continue
		}
		var tests [][]string
		for rest := match[1]; rest != ""; {
			test := testSyntax.FindStringSubmatch(rest)
			if test == nil {
				return nil, source.Unsupportedf("the predicate %s is beyond the XPath that can be read",
					text.Quote([]byte(match[0])))
			}
			tests, rest = append(tests, test), rest[len(test[0]):]
		}
		filters = append(filters, func(list []*element) []*element {
			return slices.DeleteFunc(list, func(e *element) bool { return !slices.ContainsFunc(tests, e.passes) })
		})
	}
	return filters, nil
}

// passes applies a match of testSyntax.
func (e *element) passes(test []string) bool {
	if name := test[1]; name != "" {
		return e.Name == name
	}
	value, ok := e.attribute(test[2])
	return ok && value == test[3][1:len(test[3])-1]
}
