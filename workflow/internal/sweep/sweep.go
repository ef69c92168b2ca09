// Package sweep lays out the values of parameters, and tabulates and draws what was measured at each.
package sweep

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dvb/dvb/internal/expr/syntax"
	"github.com/dvb/dvb/smoothconn/formula"
)

// MaxSteps bounds the steps of a sweep, over all its parameters together.
const MaxSteps = 100_000

// A Parameter is a name with the values that it takes in turn.
type Parameter struct {
	Name   string
	Values []float64
}

// Parse reads parameters that are each given as NAME=FROM:TO:COUNT, where FROM and TO are constant formulas.
func Parse(texts []string) (parameters []Parameter, err error) {
	steps := 1
	for _, text := range texts {
		p, err := parse(text, MaxSteps/steps)
		if err != nil {
			return nil, fmt.Errorf("Options.Sweep %s: %w", syntax.Quote(text), err)
		}
		if slices.ContainsFunc(parameters, func(other Parameter) bool { return other.Name == p.Name }) {
			return nil, fmt.Errorf("Options.Sweep has %s twice", p.Name)
		}
		parameters, steps = append(parameters, p), steps*len(p.Values)
	}
	return parameters, nil
}

func parse(text string, most int) (Parameter, error) {
	name, rest, _ := strings.Cut(text, "=")
	p, parts := Parameter{Name: strings.TrimSpace(name)}, strings.Split(rest, ":")
	if !syntax.IsName(p.Name) || len(parts) != 3 {
		return p, errors.New("expected NAME=FROM:TO:COUNT, as in k=0:pi:11")
	}
	from, err := constant(parts[0])
	if err != nil {
		return p, err
	}
	to, err := constant(parts[1])
	if err != nil {
		return p, err
	}
	count, err := strconv.Atoi(strings.TrimSpace(parts[2]))
	switch {
	case err != nil || count < 2:
		return p, errors.New("COUNT must be a whole number of values, from 2 up")
	case count > most:
		return p, fmt.Errorf("a sweep is limited to %d steps in all", MaxSteps)
	case from == to || math.IsInf(to-from, 0):
		return p, errors.New("FROM and TO must differ by a finite amount")
	}
	p.Values = spaced(from, to, count)
	return p, nil
}

func constant(text string) (float64, error) {
	e, err := formula.Parse(text)
	if err != nil {
		return 0, err
	}
	value, ok := e.Constant()
	if !ok || imag(value) != 0 || !(math.Abs(real(value)) <= math.MaxFloat64) {
		return 0, fmt.Errorf("%s is not a real number", syntax.Quote(text))
	}
	return real(value), nil
}

// spaced returns evenly spaced values, the ends included. One that misses a short decimal only by
// rounding becomes that decimal, so that a sweep meets 0 and 0.3, and not their neighbours.
func spaced(from, to float64, count int) []float64 {
	values, rounding := make([]float64, count), 1e-15*max(math.Abs(from), math.Abs(to))
	for i := range values {
		value := from + (to-from)*(float64(i)/float64(count-1))
		short, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'g', 10, 64), 64)
		switch {
		case math.Abs(value) <= rounding:
			value = 0
		case math.Abs(value-short) <= rounding:
			value = short
		}
		values[i] = value
	}
	values[0], values[count-1] = from, to
	return values
}

// Settings lists every combination of the parameters' values. The last parameter varies fastest.
func Settings(parameters []Parameter) [][]float64 {
	settings := [][]float64{nil}
	for _, p := range parameters {
		var longer [][]float64
		for _, setting := range settings {
			for _, value := range p.Values {
				longer = append(longer, append(slices.Clip(setting), value))
			}
		}
		settings = longer
	}
	return settings
}
