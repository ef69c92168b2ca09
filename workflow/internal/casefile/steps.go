package casefile

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/workflow/internal/results"
)

// Steps are what a case does to its mesh, beside the map. Numbers may be formulas, and so are not parsed yet.
type Steps struct {
	// Merge lists the paths of further meshes.
	Merge []string
	// Warp has the text NAME or NAME:FACTOR, and Scale a number. Either may be nil.
	Warp, Scale *results.Definition
	// Rotate has, for each turn in its order, the axis as Name and the degrees as Text.
	Rotate        []results.Definition
	Simplices     bool
	Refine, Order int
	// Keep and Drop have patterns as their Name. Rename has the new name as its Text.
	Keep, Drop, Rename []results.Definition

	// given tells that some key was set.
	given bool
}

// stepKeys are the keys of the steps. Those in repeatable take a list too, and a flag adds to it.
var (
	stepKeys   = slices.Concat([]string{"warp", "scale", "simplices", "refine", "order"}, repeatable)
	repeatable = []string{"merge", "rotate", "keep", "drop", "rename"}
)

// Steps returns those of the case. f may be nil.
func (f *File) Steps() Steps {
	if f == nil {
		return Steps{}
	}
	return f.steps
}

// Any reports whether there is a step.
func (s Steps) Any() bool { return s.given }

// SetStep gives the key of a step, or the map, the values of its option. It passes over empty ones.
func (f *File) SetStep(key string, values ...string) error {
	where := "Options." + strings.ToUpper(key[:1]) + key[1:]
	for _, value := range values {
		if value == "" {
			continue
		}
		if key == "map" {
			f.bend = &node{value: value, where: where}
		} else if err := f.steps.set(key, value, where); err != nil {
			return fmt.Errorf("%s: %w", where, err)
		}
	}
	return nil
}

// read takes the steps of a case file. Its paths start from the folder of the file.
func (s *Steps) read(root *node, folder string) error {
	for _, key := range stepKeys {
		n := root.child(key)
		if n == nil {
			continue
		}
		items, isList := n.value.([]*node)
		if !isList || !slices.Contains(repeatable, key) {
			items = []*node{n}
		}
		for _, item := range items {
			value, err := item.text()
			if on, isBool := item.value.(bool); isBool && key == "simplices" {
				value, err = strconv.FormatBool(on), nil
			}
			if err != nil {
				return item.errorf("expected a number, or a text in quotes")
			}
			if key == "merge" && !filepath.IsAbs(value) {
				value = filepath.Join(folder, value)
			}
			if err := s.set(key, value, item.place()); err != nil {
				return item.errorf("%w", err)
			}
		}
	}
	return nil
}

func (s *Steps) set(key, value, where string) (err error) {
	s.given = true
	switch key {
	case "merge":
		s.Merge = append(s.Merge, value)
	case "warp":
		s.Warp = &results.Definition{Text: value, Where: where}
	case "scale":
		s.Scale = &results.Definition{Text: value, Where: where}
	case "rotate":
		axis, degrees, ok := strings.Cut(value, ":")
		if !ok {
			return fmt.Errorf("%q is not of the form AXIS:DEGREES, as z:90 and 1,1,0:45 are", value)
		}
		s.Rotate = append(s.Rotate, results.Definition{Name: axis, Text: degrees, Where: where})
	case "simplices":
		if s.Simplices, err = strconv.ParseBool(value); err != nil {
			return fmt.Errorf("expected true or false, not %q", value)
		}
	case "refine":
		if s.Refine, err = strconv.Atoi(value); err != nil || s.Refine < 0 {
			return fmt.Errorf("%s is not a number of halvings: 0, 1, 2 and so on", value)
		}
	case "order":
		if s.Order, err = strconv.Atoi(value); err != nil || s.Order != 1 && s.Order != 2 {
			return fmt.Errorf("the order is 1 or 2, not %s", value)
		}
	case "keep":
		s.Keep = append(s.Keep, results.Definition{Name: value, Where: where})
	case "drop":
		s.Drop = append(s.Drop, results.Definition{Name: value, Where: where})
	case "rename":
		return s.addRenaming(value, where)
	}
	return nil
}

// addRenaming reads OLD=NEW. The old name may hold "=", as that of a group from a field does.
func (s *Steps) addRenaming(value, where string) error {
	i := strings.LastIndexByte(value, '=')
	if i <= 0 || i == len(value)-1 {
		return fmt.Errorf("%q is not of the form OLD=NEW", value)
	}
	old, name := value[:i], value[i+1:]
	if strings.Count(name, "*") > strings.Count(old, "*") {
		return errors.New("each * of the new name stands for one of the old, which has fewer")
	}
	s.Rename = append(s.Rename, results.Definition{Name: old, Text: name, Where: where})
	return nil
}

// Number reads a formula that is a real constant.
func (c *Case) Number(text, where string) (float64, error) {
	return c.number(&node{value: text, where: where})
}

// Axis reads a direction: x, y or z, or three numbers with commas between.
func (c *Case) Axis(text, where string) (axis [3]float64, err error) {
	text = strings.TrimSpace(text)
	if d := slices.Index([]string{"x", "y", "z"}, strings.ToLower(text)); d >= 0 {
		axis[d] = 1
		return axis, nil
	}
	items := splitList(strings.TrimSuffix(strings.TrimPrefix(text, "["), "]"))
	if len(items) != len(axis) {
		return axis, fmt.Errorf("%s: the axis is x, y, z or three numbers such as 1,1,0, and not %q", where, text)
	}
	for d := 0; d < len(axis) && err == nil; d++ {
		axis[d], err = c.Number(items[d], where)
	}
	return axis, err
}

// Replacing returns the derived fields up to the last that has the name of a field of m, and the case without
// them. They must be made one after another, since a name means one thing before its line and another after it.
func (f *File) Replacing(m *mesh.Mesh) (early []results.Definition, rest *File, err error) {
	n := 0
	for i := 0; f != nil && i < len(f.fields); i++ {
		isIt := func(field mesh.Field) bool { return field.Name == f.fields[i].key }
		if slices.ContainsFunc(slices.Concat(m.PointFields, m.CellFields, m.CornerFields), isIt) {
			n = i + 1
		}
	}
	if n == 0 {
		return nil, f, nil
	}
	rest = new(*f)
	rest.fields, rest.steps.given = f.fields[n:], true
	early, err = definitions(f.fields[:n])
	return early, rest, err
}

// Made lists the names of the fields and the groups that the case makes. f may be nil.
func (f *File) Made() (names []string) {
	f = cmp.Or(f, new(File))
	for _, e := range slices.Concat(f.fields, f.groups) {
		names = append(names, e.key)
	}
	return names
}

// Texts lists every formula of the case, and whatever else in it may name a field or a group. f may be nil.
func (f *File) Texts() (texts []string) {
	if f == nil {
		return nil
	}
	var add func(n *node)
	add = func(n *node) {
		switch value := cmp.Or(n, new(node)).value.(type) {
		case string:
			texts = append(texts, value)
		case []*node:
			for _, item := range value {
				add(item)
			}
		case map[string]*node:
			for _, item := range value {
				add(item)
			}
		}
	}
	for _, n := range f.nodes() {
		add(n)
	}
	for _, e := range f.exact {
		texts = append(texts, e.key)
	}
	return texts
}

// nodes lists the values that may hold formulas. Some are nil.
func (f *File) nodes() []*node {
	nodes := []*node{f.bend, f.connection, f.spectrum, f.solve}
	for _, e := range slices.Concat(f.define, f.forms, f.results, f.fields, f.exact, f.quantities, f.groups) {
		nodes = append(nodes, e.node)
	}
	for _, d := range []*results.Definition{f.steps.Warp, f.steps.Scale} {
		if d != nil {
			nodes = append(nodes, &node{value: d.Text})
		}
	}
	for _, d := range f.steps.Rotate {
		nodes = append(nodes, &node{value: d.Name + ":" + d.Text})
	}
	return nodes
}

// Mentions reports whether a formula of the case may read a field or a group. It errs only toward yes.
func (f *File) Mentions(name string) bool {
	return slices.ContainsFunc(f.Texts(), func(text string) bool { return strings.Contains(text, name) })
}

// Unwarped returns the case without its warp, or nil if it has none. f may be nil.
func (f *File) Unwarped() *File {
	if f == nil || f.steps.Warp == nil {
		return nil
	}
	rest := *f
	rest.steps.Warp = nil
	return &rest
}
