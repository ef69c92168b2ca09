package casefile

import (
	"slices"

	"github.com/dvb/dvb/workflow/internal/results"
)

// The keys of the tables [spectrum] and [solve].
var (
	spectrumKeys = []string{"potential", "stiffness", "mass"}
	solveKeys    = []string{"source", "load", "value", "fixed", "potential", "stiffness"}
)

// Coefficient returns the entry for a key of the table [spectrum]. Its text is empty if there is none.
func (c *Case) Coefficient(key string) (results.Definition, error) {
	return setting(c.spectrum, spectrumKeys, key)
}

// Condition is [Case.Coefficient] for the table [solve], which takes its materials from [spectrum] if it has none.
func (c *Case) Condition(key string) (results.Definition, error) {
	d, err := setting(c.solve, solveKeys, key)
	if err == nil && d.Text == "" && slices.Contains(solveKeys, key) {
		return c.Coefficient(key)
	}
	return d, err
}

func setting(table *node, valid []string, key string) (d results.Definition, err error) {
	d.Name = key
	if _, err := table.entries(valid); err != nil || table == nil || table.child(key) == nil {
		return d, err
	}
	d.Where = table.child(key).place()
	if d.Text, err = table.child(key).arrayText(); err == nil && d.Text == "" {
		err = table.child(key).errorf("the formula is empty")
	}
	return d, err
}

// Fixed lists the groups that the table [solve] names as fixed.
func (c *Case) Fixed() (names []string, err error) {
	if c.solve == nil || c.solve.child("fixed") == nil {
		return nil, nil
	}
	n := c.solve.child("fixed")
	items, isList := n.value.([]*node)
	if !isList {
		items = []*node{n}
	}
	for _, item := range items {
		name, err := item.text()
		if err != nil {
			return nil, item.errorf("expected the name of a group, in quotes")
		}
		names = append(names, name)
	}
	return names, nil
}
