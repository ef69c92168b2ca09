package main

import (
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/dvb/dvb/workflow"
)

// No input makes an identity fail, so the scripts cannot reach this.
func TestFailedCheckIsPrintedAndIsAnError(t *testing.T) {
	r := &workflow.CheckReport{Identities: []workflow.Identity{{Name: "bianchi", Formula: "dF = 0", Residual: 0.5}}}
	for want, json := range map[string]bool{"5.0e-01  FAILED": false, `"ok": false`: true} {
		var stdout strings.Builder
		cmd := new(cobra.Command)
		cmd.SetOut(&stdout)
		if err := reportCheck(&printer{cmd, json}, r); err == nil || !strings.Contains(stdout.String(), want) {
			t.Errorf("error %v, and output without %q:\n%s", err, want, &stdout)
		}
	}
}
