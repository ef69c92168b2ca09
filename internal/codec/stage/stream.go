package stage

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"io"
	"os"
)

// ErrSideFiles is the error for an output to a stream that turns out to be more than one file.
var ErrSideFiles = errors.New("this output is more than one file, so it cannot go to a stream")

// A stream takes the place of the only file of a set.
type stream struct {
	w     io.Writer
	taken bool
}

// Stream is [Run] for an output of one file, whose content goes to w. What is written in
// order goes there at once; the rest goes by way of a file in the system's temporary folder.
func Stream(ctx context.Context, w io.Writer, write func(*Set) error) error {
	s := &Set{ctx: ctx, stream: &stream{w: w}}
	addLive(1)
	defer addLive(-1)
	defer s.discard()
	if err := cmp.Or(write(s), ctx.Err()); err != nil || s.files == nil {
		return err
	}
	f, err := os.Open(s.files[0].temp)
	if err != nil {
		return err
	}
	defer f.Close() //nolint:errcheck // It was only read.
	_, err = io.Copy(cancellableStream{ctx, w}, f)
	return named(s.files[0].name, err)
}

func (t *stream) take(final string) error {
	if t.taken {
		return named(final, ErrSideFiles)
	}
	t.taken = true
	return nil
}

func (s *Set) streamPath(final string) (string, error) {
	if err := s.stream.take(final); err != nil {
		return "", err
	}
	// The folder is private, because a writer may remove its file and make it anew.
	dir, err := os.MkdirTemp("", "dvb-")
	if err != nil {
		return "", err
	}
	temp := dir + string(os.PathSeparator) + "output"
	s.dirs, s.files = append(s.dirs, dir), append(s.files, file{name: final, temp: temp})
	return temp, os.WriteFile(temp, nil, 0o600)
}

func (s *Set) streamWrite(final string, body func(*bufio.Writer) error) error {
	if err := s.stream.take(final); err != nil {
		return err
	}
	return named(final, buffered(cancellableStream{s.ctx, s.stream.w}, body))
}

type cancellableStream struct {
	ctx context.Context
	w   io.Writer
}

func (c cancellableStream) Write(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.w.Write(p)
}
