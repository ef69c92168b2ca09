package huge_test

import (
	"slices"
	"testing"

	"github.com/dvb/dvb/internal/huge"
)

func TestOnlyWrittenPartsOfDisposableArraysAreFreed(t *testing.T) {
	const n, from, to = 1 << 17, 1001, 100_003
	for _, c := range []struct {
		name        string
		spent, kept int // how often the array is listed
		freed       bool
	}{{"spent", 1, 0, true}, {"not listed", 0, 0, false}, {"under two names", 2, 0, false}, {"kept", 1, 1, false}} {
		values := slices.Repeat([]float64{1}, n)
		whole := []huge.Span{huge.SpanOf(values)}
		d := huge.Disposable{Arrays: slices.Repeat(whole, c.spent), Kept: slices.Repeat(whole, c.kept)}
		d.Release(huge.SpanOf(values[from:to]))
		if freed := values[n/2] == 0; freed != c.freed {
			t.Errorf("%s: freed is %v", c.name, freed)
		}
		if slices.Contains(values[:from], 0) || slices.Contains(values[to:], 0) {
			t.Errorf("%s: a value outside the written part is lost", c.name)
		}
	}
}
