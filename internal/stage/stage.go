// Package stage writes a set of files under temporary names and renames them
// together, so that a failure leaves earlier outputs as they were.
package stage

import (
	"bufio"
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// A Set is the files of one output. It is not safe for concurrent use.
type Set struct {
	ctx    context.Context
	inputs []string
	files  []file
	dirs   []string
}

type file struct{ temp, final string }

// Run calls write with an empty set, then puts its files in place in the order
// they were added. If write fails or ctx ends, it removes them instead.
func Run(ctx context.Context, write func(*Set) error) error {
	s := &Set{ctx: ctx}
	defer s.discard()
	if err := write(s); err != nil {
		return err
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	for _, f := range s.files {
		if err := os.Rename(f.temp, f.final); err != nil {
			return named(f.final, err)
		}
	}
	s.files, s.dirs = nil, nil
	return nil
}

// Protect names input files, which the set then refuses to replace.
func (s *Set) Protect(inputs ...string) { s.inputs = append(s.inputs, inputs...) }

// Mkdir makes a folder if it is absent, and removes it again if the set is discarded.
func (s *Set) Mkdir(dir string) error {
	if info, err := os.Stat(dir); err == nil && info.IsDir() {
		return nil
	}
	if parent := filepath.Dir(filepath.Clean(dir)); parent != filepath.Clean(dir) {
		if err := s.Mkdir(parent); err != nil {
			return err
		}
	}
	if err := os.Mkdir(dir, 0o777); err != nil {
		return named(dir, err)
	}
	s.dirs = append(s.dirs, dir)
	return nil
}

// Path creates an empty temporary file that will become final, and returns its name.
func (s *Set) Path(final string) (string, error) {
	if err := Check(final, s.inputs...); err != nil {
		return "", err
	}
	temp := filepath.Join(filepath.Dir(final), ".dvb-"+rand.Text()[:12]+".tmp")
	f, err := os.OpenFile(temp, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return "", named(final, err)
	}
	s.files = append(s.files, file{temp, final})
	return temp, named(final, f.Close())
}

// Write adds the file final with the content that body writes. The writer is
// buffered, keeps its earliest error, and fails once the set's context ends.
func (s *Set) Write(final string, body func(*bufio.Writer) error) error {
	return s.WriteAt(final, func(f io.WriterAt) error {
		w := bufio.NewWriterSize(io.NewOffsetWriter(f, 0), 1<<18)
		if err := body(w); err != nil {
			return err
		}
		return w.Flush()
	})
}

// WriteAt is Write for a file that is filled out of order, or by several goroutines. It has no buffer.
func (s *Set) WriteAt(final string, body func(io.WriterAt) error) error {
	temp, err := s.Path(final)
	if err != nil {
		return err
	}
	f, err := os.OpenFile(temp, os.O_WRONLY, 0)
	if err != nil {
		return named(final, err)
	}
	return named(final, cmp.Or(body(cancellable{s.ctx, f}), f.Close()))
}

// Check reports why final cannot be an output: it is one of the inputs, or is
// not a regular file, or its folder does not exist.
func Check(final string, inputs ...string) error {
	if _, err := os.Stat(filepath.Dir(final)); err != nil {
		return named(final, err)
	}
	out, err := os.Stat(final)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return named(final, err)
	}
	if !out.Mode().IsRegular() {
		return fmt.Errorf("%s: exists and is not a regular file", final)
	}
	for _, input := range inputs {
		if in, err := os.Stat(input); err == nil && os.SameFile(in, out) {
			return fmt.Errorf("%s: writing it would overwrite the input %s; choose another name", final, input)
		}
	}
	return nil
}

func (s *Set) discard() {
	for _, f := range s.files {
		_ = os.Remove(f.temp)
	}
	for i := len(s.dirs) - 1; i >= 0; i-- {
		_ = os.Remove(s.dirs[i])
	}
}

// named puts the user's name for a file in place of the temporary one.
func named(final string, err error) error {
	if err == nil {
		return nil
	}
	if path, ok := errors.AsType[*fs.PathError](err); ok {
		err = path.Err
	} else if link, ok := errors.AsType[*os.LinkError](err); ok {
		err = link.Err
	}
	return fmt.Errorf("%s: %w", final, err)
}

type cancellable struct {
	ctx context.Context
	w   io.WriterAt
}

func (c cancellable) WriteAt(p []byte, offset int64) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.w.WriteAt(p, offset)
}
