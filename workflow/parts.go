package workflow

import (
	"context"
	"fmt"
	"os"

	"github.com/dvb/dvb/workflow/internal/parts"
	"github.com/dvb/dvb/workflow/internal/pipeline"
)

// ErrLeftToAnother is the outcome of a process that has done its share of the totals over a mesh in parts.
// The process that finishes last has the result. It is no failure.
var ErrLeftToAnother = parts.ErrLeftToAnother

// ConvertParts converts a mesh in parts into the file index: a .pvtu, or a .pvd for every time step. The pattern is a
// .pvtu, a .pvd, a file of decomposed Exodus, or a name with %d for the number of the part.
//
// Under mpirun or srun it does this process's share. key stands for the program and its options: all
// processes of a run give the same one, and a run that would write other pieces gives another.
func ConvertParts(ctx context.Context, pattern, index, key string, o Options) error {
	opt, err := o.resolve()
	if err != nil {
		return err
	}
	share, err := parts.FromLauncher(os.Getenv)
	if err != nil {
		return err
	}
	opt.IsPart, opt.Converts = true, true
	run := parts.Run{Pattern: pattern, Index: index, Options: opt, Output: o.Write, Key: key}
	return run.Convert(ctx, share)
}

// survey prepares this process's share of some work on meshes in parts. What it is asked for tells it from other work.
func (o Options) survey(sources []Source, opt pipeline.Options, asked ...any) (parts.Survey, error) {
	var patterns []string
	for _, s := range sources {
		if s.source.Series != nil {
			return parts.Survey{}, badOption("Options.Parts takes files, and not meshes in memory")
		}
		patterns = append(patterns, s.source.Path)
	}
	share, err := parts.FromLauncher(os.Getenv)
	step := "default"
	if o.Step != nil {
		step = fmt.Sprint(*o.Step)
	}
	o.Step, o.Note = nil, nil // Their addresses differ between processes.
	key := fmt.Sprintf("%#v %s %#v", o, step, asked)
	opt.IsPart = true
	return parts.Survey{Patterns: patterns, Options: opt, Key: key, Share: share}, err
}
