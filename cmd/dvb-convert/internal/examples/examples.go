// Package examples holds the applications that are built into dvb-convert. Each
// is a mesh, a case file, some commands, and what those commands should find.
package examples

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/dvb/dvb/internal/codec/stage"
	"github.com/dvb/dvb/internal/spell"
)

// Gmsh makes each mesh from the .geo file beside it, except klein.msh, which is shapes.Klein(48, 25), and
// those that the scripts in testdata make.
//
//go:embed files/*.msh files/*.stl files/*.toml
var files embed.FS

// borrowed gives the embedded file for an input that is another example's under a new name.
var borrowed = map[string]string{"cross.msh": "monopole.msh"}

// An Example is one application.
type Example struct {
	Name    string `json:"name"`
	Summary string `json:"summary"`
	// Inputs are the mesh and the case file. Outputs are what the commands make of them.
	Inputs  []string `json:"inputs"`
	Outputs []string `json:"outputs"`
	// Hint says what to look at.
	Hint string `json:"hint"`

	steps []step
}

// A step is a command without the program's name, and the answers that follow from it, if any.
// No argument holds a space.
type step struct {
	command string
	answers func(r report) ([]Answer, error)
}

// A Result is an example that has run.
type Result struct {
	Example
	// Commands are as a user would type them.
	Commands []string `json:"commands"`
	Answers  []Answer `json:"answers"`
	OK       bool     `json:"ok"`
}

// An Answer sets computed numbers beside those that theory gives.
type Answer struct {
	Question string    `json:"question"`
	Known    []float64 `json:"known"`
	Computed []float64 `json:"computed"`
	// Tolerance bounds each difference.
	Tolerance float64 `json:"tolerance"`
}

// OK reports whether the numbers agree.
func (a Answer) OK() bool {
	return slices.EqualFunc(a.Known, a.Computed, func(k, c float64) bool { return math.Abs(k-c) <= a.Tolerance })
}

// Find returns the example with the given name.
func Find(name string) (Example, error) {
	var names []string
	for _, e := range All() {
		if e.Name == name {
			return e, nil
		}
		names = append(names, e.Name)
	}
	return Example{}, spell.Unknown("example", name, names)
}

// Unpack writes the inputs into the current folder. Unless force is set, it
// refuses a folder where that, or running the example, would replace a user's file.
func (e Example) Unpack(ctx context.Context, force bool) error {
	return stage.Run(ctx, func(set *stage.Set) error {
		ranBefore := true
		for _, name := range e.Inputs {
			content, err := files.ReadFile("files/" + cmp.Or(borrowed[name], name))
			if err != nil {
				return err
			}
			if old, err := os.ReadFile(name); err == nil && bytes.Equal(old, content) {
				continue
			}
			ranBefore = false
			if !force && exists(name) {
				return fmt.Errorf("%s exists and differs from the example's; "+
					"use an empty folder, or --force to replace it", name)
			}
			err = set.Write(name, func(w *bufio.Writer) error {
				_, err := w.Write(content)
				return err
			})
			if err != nil {
				return err
			}
		}
		if i := slices.IndexFunc(e.Outputs, exists); i >= 0 && !ranBefore && !force {
			return fmt.Errorf("%s exists and the example would replace it; use an empty folder, or --force",
				e.Outputs[i])
		}
		return nil
	})
}

func exists(name string) bool {
	_, err := os.Lstat(name)
	return !errors.Is(err, fs.ErrNotExist)
}

// Run gives each command to dvbConvert, which returns its standard output, and
// reads the answers from that output and from the files in the current folder.
func (e Example) Run(dvbConvert func(args []string) ([]byte, error)) (*Result, error) {
	result := &Result{Example: e}
	for _, s := range e.steps {
		result.Commands = append(result.Commands, "dvb-convert "+s.command)
		r, err := runStep(strings.Fields(strings.ReplaceAll(s.command, "'", "")), dvbConvert)
		if err != nil {
			return nil, err
		}
		if s.answers == nil {
			continue
		}
		answers, err := s.answers(r)
		if err != nil {
			return nil, err
		}
		result.Answers = append(result.Answers, answers...)
	}
	result.OK = !slices.ContainsFunc(result.Answers, func(a Answer) bool { return !a.OK() })
	return result, nil
}
