package pipeline

import (
	"fmt"
	"strconv"
	"strings"
)

// A Window is every Stride-th time step from From to To, both included. A negative one counts from the end.
type Window struct{ From, To, Stride int }

// ParseWindow reads FROM:TO[:STRIDE]. An empty FROM is the earliest step, and an empty TO the last.
func ParseWindow(text string) (*Window, error) {
	w, words := &Window{From: 0, To: -1, Stride: 1}, strings.Split(text, ":")
	bad := fmt.Errorf("Options.Steps %q is not FROM:TO or FROM:TO:STRIDE, as in 10:-1:2", text)
	if len(words) < 2 || len(words) > 3 {
		return nil, bad
	}
	for i, number := range []*int{&w.From, &w.To, &w.Stride}[:len(words)] {
		word := strings.TrimSpace(words[i])
		if word == "" {
			continue
		}
		n, err := strconv.ParseInt(word, 10, 32)
		if err != nil {
			return nil, bad
		}
		*number = int(n)
	}
	if w.Stride < 1 {
		return nil, fmt.Errorf("Options.Steps %q has a stride that is not positive", text)
	}
	return w, nil
}

// of lists the window's steps among n.
func (w Window) of(n int) (steps []int, err error) {
	for _, end := range []*int{&w.From, &w.To} {
		switch {
		case *end >= n:
			return nil, fmt.Errorf("there is no step %d; the steps run from 0 to %d", *end, n-1)
		case *end < -n:
			return nil, fmt.Errorf("there is no step %d among its %d", *end, n)
		}
		*end = (*end + n) % n
	}
	if w.From > w.To {
		return nil, fmt.Errorf("there are no steps from %d to %d", w.From, w.To)
	}
	for step := w.From; step <= w.To; step += w.Stride {
		steps = append(steps, step)
	}
	return steps, nil
}
