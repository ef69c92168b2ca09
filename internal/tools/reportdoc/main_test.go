package main

import (
	"bytes"
	"os"
	"testing"
)

func TestReportsAreDocumentedAsTheyStand(t *testing.T) {
	want, err := generate("../../../workflow")
	if err != nil {
		t.Fatal(err)
	}
	got, err := os.ReadFile("../../../workflow/reports.go")
	if err != nil || !bytes.Equal(got, want) {
		t.Errorf("workflow/reports.go is out of date; run go generate ./workflow (%v)", err)
	}
	for _, text := range []string{"BerryPhase float64", "func (r *Report) Unmet() error", "L2Order "} {
		if !bytes.Contains(got, []byte(text)) {
			t.Errorf("the comments lack %q", text)
		}
	}
}
