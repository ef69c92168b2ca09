package casefile

import "github.com/dvb/dvb/smoothconn/formula"

// Coefficient returns the formula for a key of the table [spectrum] and its place, or nil if there is none.
// The keys are potential, stiffness and mass.
func (c *Case) Coefficient(key string) (e *formula.Expr, where string, err error) {
	entries, err := c.spectrum.entries([]string{"potential", "stiffness", "mass"})
	for _, entry := range entries {
		if entry.key == key {
			parsed, err := c.formula(entry.node)
			return &parsed, entry.place(), err
		}
	}
	return nil, "", err
}
