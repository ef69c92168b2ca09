package quality

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"

	"github.com/dvb/dvb/internal/spell"
)

// A Limit is a comparison that a measure of every cell, or a count, must pass.
type Limit struct {
	Text string
	// index is a place in [Measures] or, from numMeasures on, in countNames.
	index    int
	relation string
	bound    float64
}

var limitPattern = regexp.MustCompile(`^\s*(\w+)\s*(<=|>=|==|<|>|=)\s*(\S+)\s*$`)

// ParseLimit reads a limit such as "scaled_jacobian > 0.2".
func ParseLimit(text string) (Limit, error) {
	words := limitPattern.FindStringSubmatch(text)
	if words == nil {
		return Limit{}, fmt.Errorf("%q is not a name, a comparison and a number, as in 'scaled_jacobian > 0.2'", text)
	}
	var names []string
	for _, m := range Measures {
		names = append(names, m.Name)
	}
	names = append(names, countNames[:]...)
	l := Limit{Text: text, index: slices.Index(names, words[1]), relation: words[2]}
	if l.index < 0 {
		return Limit{}, spell.Unknown("measure", words[1], names)
	}
	var err error
	if l.bound, err = strconv.ParseFloat(words[3], 64); err != nil || math.IsNaN(l.bound) {
		return Limit{}, fmt.Errorf("in %q, %q is not a number", text, words[3])
	}
	return l, nil
}

func (l Limit) allows(x float64) bool {
	switch l.relation {
	case "<":
		return x < l.bound
	case "<=":
		return x <= l.bound
	case ">":
		return x > l.bound
	case ">=":
		return x >= l.bound
	}
	return x == l.bound
}

// isMissedBy reports whether the limit is on a measure that a cell has, and that fails it.
func (l Limit) isMissedBy(r *row) bool {
	return l.index < numMeasures && !math.IsNaN(r[l.index]) && !l.allows(r[l.index])
}
