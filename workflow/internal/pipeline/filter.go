package pipeline

import (
	"slices"
	"strings"
	"sync"

	"github.com/dvb/dvb/workflow/internal/results"
)

// A Filter tells a reader which fields no output has and no step reads, so that it need not decode them.
// It errs toward decoding. Its exported fields travel to a rehearsal.
type Filter struct {
	Keep, Drop []results.Definition
	// Needs has every text of the options that could name a field.
	Needs string

	mu     sync.Mutex
	passed []string
}

// NewFilter returns the filter for some options, or nil if they drop no field.
func NewFilter(o Options) *Filter {
	s := o.Case.Steps()
	if s.Keep == nil && s.Drop == nil {
		return nil
	}
	f := &Filter{Drop: s.Drop}
	if s.Keep != nil {
		f.Keep = slices.Concat(s.Keep, s.Rename) // A field may be kept by its new name.
	}
	f.heed(o)
	return f
}

// heed takes note of what some options name. A command may amend its case until the input is opened.
func (f *Filter) heed(o Options) {
	needs := append(o.Case.Texts(), o.Read.GroupsFrom)
	for _, d := range o.As {
		needs = append(needs, d.Name)
	}
	text := strings.Join(needs, "\n")
	f.mu.Lock()
	defer f.mu.Unlock()
	if !strings.Contains(f.Needs, text) {
		f.Needs += "\n" + text
	}
}

// Skips reports whether a field need not be decoded.
func (f *Filter) Skips(name string) bool {
	// A reader may make a field from one whose name is a beginning of its own, or begins with it.
	isKin := func(p results.Definition) bool {
		start, _, _ := strings.Cut(p.Name, "*")
		return strings.HasPrefix(name, start) || strings.HasPrefix(start, name)
	}
	unwanted := matches(f.Drop, name) || f.Keep != nil && !slices.ContainsFunc(f.Keep, isKin)
	f.mu.Lock()
	defer f.mu.Unlock()
	if !unwanted || strings.Contains(f.Needs, name) {
		return false
	}
	if !slices.Contains(f.passed, name) {
		f.passed = append(f.passed, name)
	}
	return true
}

// passedOver lists the fields that were skipped so far. f may be nil.
func (f *Filter) passedOver() []string {
	if f == nil {
		return nil
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	return slices.Sorted(slices.Values(f.passed))
}
