package study

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dvb/dvb/internal/spell"
)

// shortfall is how far an order may fall below the one expected.
const shortfall = 0.2

// An Expectation is an order that a field, a quantity or a result should reach.
type Expectation struct {
	Name  string  `json:"name"`
	Order float64 `json:"order"`
	// Observed is nil if there is no order, which is OK only if the error is no more than rounding.
	Observed *float64 `json:"observed"`
	OK       bool     `json:"ok"`
}

// ParseExpectation reads NAME=ORDER.
func ParseExpectation(setting string) (Expectation, error) {
	at := strings.LastIndex(setting, "=")
	order, err := strconv.ParseFloat(strings.TrimSpace(setting[at+1:]), 64)
	if at < 1 || err != nil || math.IsNaN(order) || math.IsInf(order, 0) {
		return Expectation{}, fmt.Errorf("Options.Expect %q is not of the form NAME=ORDER", setting)
	}
	return Expectation{Name: strings.TrimSpace(setting[:at]), Order: order}, nil
}

// An observation is a last order. With none, exact tells whether that is since there is no error.
type observation struct {
	order *float64
	exact bool
}

// observations returns the orders by every name that an expectation may use.
func (r *Report) observations() map[string][]observation {
	all := map[string][]observation{}
	for name, f := range r.Fields {
		orders := map[string]*float64{"": f.L2Order, ".l2": f.L2Order, ".h1": f.H1Order, ".max": f.MaxOrder}
		for suffix, order := range orders {
			all[name+suffix] = append(all[name+suffix], observation{order, order == nil})
		}
	}
	for name, q := range r.Quantities {
		seen := observation{exact: q.Behaviour == Constant}
		if q.Behaviour == Converges {
			seen.order = q.Order
		}
		all[name] = append(all[name], seen)
	}
	for name, result := range r.Results {
		all[name] = append(all[name], observation{result.Order, result.Exact})
	}
	return all
}

// judge sets the report's expectations.
func (r *Report) judge(expectations []Expectation) error {
	all := r.observations()
	for _, e := range expectations {
		if all[e.Name] == nil {
			return fmt.Errorf("Options.Expect: %w", spell.Unknown("name", e.Name, slices.Collect(maps.Keys(all))))
		}
		for _, seen := range all[e.Name] {
			e.Observed, e.OK = seen.order, seen.exact || seen.order != nil && *seen.order >= e.Order-shortfall
			r.Expectations = append(r.Expectations, e)
		}
	}
	return nil
}

// Unmet returns an error that names the expectations that are not OK, or nil if all are.
func (r *Report) Unmet() error {
	var unmet []string
	for _, e := range r.Expectations {
		switch {
		case e.OK:
		case e.Observed == nil:
			unmet = append(unmet, fmt.Sprintf("%s shows no order, where %g is expected", e.Name, e.Order))
		default:
			unmet = append(unmet, fmt.Sprintf("%s has order %.2f, where %g is expected", e.Name, *e.Observed, e.Order))
		}
	}
	if unmet == nil {
		return nil
	}
	return errors.New(strings.Join(unmet, "; "))
}
