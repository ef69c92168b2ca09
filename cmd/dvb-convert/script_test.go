package main

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"dvb-convert": main}) }

// TestScripts runs the command as the files in testdata/script say. They find fixtures/ at $FIXTURES.
func TestScripts(t *testing.T) { runScripts(t, "testdata/script") }

func runScripts(t *testing.T, dir string) {
	testscript.Run(t, testscript.Params{
		Dir:                 dir,
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			env.Setenv("FIXTURES", testenv.Fixture(t, ""))
			env.Setenv("TESTDATA", filepath.Join(testenv.Root(t), "cmd", "dvb-convert", "testdata"))
			env.Setenv("PEERS", testenv.PeerRoot(""))
			env.Setenv("GORACE", "atexit_sleep_ms=0")
			env.Setenv("DVB_HDF5", os.Getenv("DVB_HDF5"))
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"shape":  shapeCommand,
			"json":   jsonCommand,
			"status": statusCommand,
		},
	})
}

var stock = map[string]func() *mesh.Mesh{
	"sphere":     func() *mesh.Mesh { return shapes.Icosphere(3) },
	"cube":       shapes.Cube,
	"mixed":      func() *mesh.Mesh { return shapes.MixWinding(random.New(1), shapes.Icosphere(2)) },
	"plate":      func() *mesh.Mesh { return shapes.Plate(8, 8) },
	"disc":       func() *mesh.Mesh { return shapes.Disc(6) },
	"annulus":    func() *mesh.Mesh { return shapes.Annulus(0.5, 1, 3, 24) },
	"circle":     func() *mesh.Mesh { return shapes.Circle(12) },
	"torus":      func() *mesh.Mesh { return shapes.Torus(16, 8) },
	"klein":      func() *mesh.Mesh { return shapes.Klein(16, 9) },
	"moebius":    func() *mesh.Mesh { return shapes.Moebius(16, 2) },
	"projective": func() *mesh.Mesh { return shapes.ProjectivePlane(1) },
	"box":        func() *mesh.Mesh { return shapes.Box(3, 3, 3) },
}

// shapeCommand is "shape NAME FILE": it writes a stock mesh.
func shapeCommand(ts *testscript.TestScript, _ bool, args []string) {
	if len(args) != 2 || stock[args[0]] == nil {
		ts.Fatalf("usage: shape NAME FILE")
	}
	_, err := exporters.Write(context.Background(), ts.MkAbs(args[1]), stock[args[0]](), exporters.Options{})
	ts.Check(err)
}

// jsonCommand is "json PATH WANT [TOLERANCE]": it checks a value of the last standard
// output. PATH is keys and indices joined by dots, and WANT is compact JSON.
func jsonCommand(ts *testscript.TestScript, negated bool, args []string) {
	var value any
	ts.Check(json.Unmarshal([]byte(ts.ReadFile("stdout")), &value))
	for step := range strings.SplitSeq(args[0], ".") {
		var found bool
		switch v := value.(type) {
		case map[string]any:
			value, found = v[step]
		case []any:
			if i, err := strconv.Atoi(step); err == nil && i < len(v) {
				value, found = v[i], true
			}
		}
		if !found && negated {
			return
		} else if !found {
			ts.Fatalf("the output has no %s", args[0])
		}
	}
	got := string(testenv.Must(json.Marshal(value)))
	equal := len(args) == 1 || got == args[1]
	if number, ok := value.(float64); ok && len(args) == 3 {
		equal = math.Abs(
			number-testenv.Must(strconv.ParseFloat(args[1], 64)),
		) <= testenv.Must(
			strconv.ParseFloat(args[2], 64),
		)
	}
	if equal == negated {
		ts.Fatalf("%s is %s", args[0], got)
	}
}

// statusCommand is "status N PROGRAM ARGS…": it runs a program that must exit with status N.
func statusCommand(ts *testscript.TestScript, _ bool, args []string) {
	if err := ts.Exec(args[1], args[2:]...); fmt.Sprint(err) != "exit status "+args[0] {
		ts.Fatalf("got %v, want exit status %s", err, args[0])
	}
}
