// Package stage writes a set of files under temporary names and renames them
// together, so that a failure leaves earlier outputs as they were.
package stage

import (
	"bufio"
	"cmp"
	"context"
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
	inputs inputs
	files  []file
	taken  map[string]bool
	dirs   []string
	// obsolete lists the files that go once the others are in place.
	obsolete []string
	// stream is nil unless the output goes to one.
	stream *stream
}

// A file is written as temp and renamed to target, which is where the user's name for it leads.
type file struct{ name, temp, target string }

// Run calls write with an empty set, then puts its files in place in the order
// they were added. If anything fails or ctx ends, it removes them instead.
func Run(ctx context.Context, write func(*Set) error) error {
	s := &Set{ctx: ctx, taken: map[string]bool{}}
	addLive(1)
	defer addLive(-1)
	defer s.discard()
	if err := write(s); err != nil {
		return err
	}
	for _, f := range s.files { // An input may have come to light after the file was added.
		if err := s.inputs.check(f.name); err != nil {
			return err
		}
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	if err := commit(s.files); err != nil {
		return err
	}
	s.files, s.dirs = nil, nil
	var err error
	for _, path := range s.obsolete {
		err = errors.Join(err, named(path, os.Remove(path)))
	}
	return err
}

// commit renames the files. What they replace is kept aside until the last is in place, and is put back on failure.
func commit(files []file) error {
	aside := make([]string, len(files))
	for i, f := range files {
		var err error
		if _, absent := os.Lstat(f.target); absent == nil && i < len(files)-1 {
			aside[i] = temporary(f.target)
			// With a second link the name is never absent, which matters to another process that reads it.
			if os.Link(f.target, aside[i]) != nil {
				err = os.Rename(f.target, aside[i])
			}
		}
		if err == nil {
			err = os.Rename(f.temp, f.target)
		}
		if err != nil {
			for j, done := range files[:i+1] {
				if aside[j] != "" {
					putBack(aside[j], done.target)
				} else if j < i {
					_ = os.Remove(done.target)
				}
			}
			return named(f.name, err)
		}
	}
	for _, old := range aside {
		if old != "" {
			_ = os.Remove(old)
		}
	}
	return nil
}

// putBack undoes a replacement. Renaming does nothing if both names are still links to one file.
func putBack(aside, target string) {
	if os.Rename(aside, target) == nil {
		_ = os.Remove(aside)
	}
}

// Protect names input files, which the set then refuses to replace.
func (s *Set) Protect(paths ...string) { s.inputs.add(paths) }

// Mkdir makes a folder if it is absent, and removes it again if the set is discarded.
func (s *Set) Mkdir(dir string) error {
	if s.stream != nil {
		return named(dir, ErrSideFiles)
	}
	if info, err := os.Stat(dir); err == nil && info.IsDir() {
		return nil
	}
	parent := filepath.Dir(filepath.Clean(dir))
	if parent != filepath.Clean(dir) {
		if err := s.Mkdir(parent); err != nil {
			return err
		}
	}
	if err := os.Mkdir(dir, 0o777); err != nil {
		if info, absent := os.Stat(dir); absent == nil && info.IsDir() {
			return nil // Another process has just made it.
		}
		return named(dir, err)
	}
	s.dirs = append(s.dirs, dir)
	return nil
}

// Path creates an empty temporary file that will become final, and returns its name.
// If final exists, it keeps its permissions, and if it is a link, it is the linked file that is written.
func (s *Set) Path(final string) (string, error) {
	if s.stream != nil {
		return s.streamPath(final)
	}
	if err := s.inputs.check(final); err != nil {
		return "", err
	}
	target, err := targetOf(final)
	if err != nil {
		return "", named(final, err)
	}
	if s.taken[target] {
		return "", fmt.Errorf("%s: two of the files to be written have this name", final)
	}
	temp := temporary(target)
	f, err := os.OpenFile(temp, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return "", named(final, err)
	}
	s.files, s.taken[target] = append(s.files, file{final, temp, target}), true
	if old, err := os.Stat(target); err == nil {
		_ = f.Chmod(old.Mode().Perm() | 0o600) // Not every file system has permissions.
	}
	return temp, named(final, f.Close())
}

// Write adds the file final with the content that body writes. The writer is
// buffered, keeps its earliest error, and fails once the set's context ends.
func (s *Set) Write(final string, body func(*bufio.Writer) error) error {
	if s.stream != nil {
		return s.streamWrite(final, body)
	}
	return s.WriteAt(final, func(f io.WriterAt) error { return buffered(io.NewOffsetWriter(f, 0), body) })
}

func buffered(to io.Writer, body func(*bufio.Writer) error) error {
	w := bufio.NewWriterSize(to, 1<<18)
	if err := body(w); err != nil {
		return err
	}
	return w.Flush()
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
