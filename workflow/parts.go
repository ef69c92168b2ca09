package workflow

import (
	"context"
	"os"

	"github.com/dvb/dvb/workflow/internal/parts"
)

// ConvertParts converts the files of a split mesh, which pattern names with %d, into the .pvtu file index. Under
// mpirun or srun it does this process's share. key stands for the program and its options: all processes of a run
// give the same one, and a run that would write other pieces gives another.
func ConvertParts(ctx context.Context, pattern, index, key string, o Options) error {
	opt, err := o.resolve()
	if err != nil {
		return err
	}
	share, err := parts.FromLauncher(os.Getenv)
	if err != nil {
		return err
	}
	run := parts.Run{Pattern: pattern, Index: index, Options: opt, Output: o.Write, Key: key}
	return run.Convert(ctx, share)
}
