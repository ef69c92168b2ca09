package workflow_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/dvb/dvb/workflow"
)

// From a solver's result and a case file to a number, and to a file for ParaView.
func Example() {
	ctx, in := context.Background(), "../fixtures/faults/sol_b1.xdmf"
	opt := workflow.Options{Case: "testdata/heat.toml"}
	report, err := workflow.Integrate(ctx, in, []string{"outflow"}, workflow.IntegrateOptions{Options: opt})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.6f\n", report.Rows[0].Value[0])

	dir, _ := os.MkdirTemp("", "heat")
	err = workflow.Convert(ctx, in, filepath.Join(dir, "heat.vtu"), opt)
	fmt.Println(err, os.RemoveAll(dir))
	// Output:
	// -1.778284
	// <nil> <nil>
}
