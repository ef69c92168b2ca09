// Package source gives the readers a file's bytes, whether it is plain, gzipped or a pipe.
package source

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/klauspost/compress/gzip"

	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/limits"
	"github.com/dvb/dvb/internal/par"
)

// headSize is how much of a file is searched for the signs of its format.
const headSize = 64 << 10

// StreamName stands for the path in errors about a stream.
const StreamName = "input"

// A File is an input whose opening has been read. It holds no open handle.
type File struct {
	// Path is empty for a stream.
	Path string
	// Size is the length of the content, after any decompression.
	Size int64
	// Head is the opening of the content, and Text is the same decoded, without leading space.
	Head, Text []byte
	// InMemory tells that the content came through gzip or a pipe, so Path does not lead to it.
	InMemory bool
	// Unwanted has the fields that a reader may leave out.
	Unwanted Unwanted
	data     []byte
	// IsFolder tells that Path is a folder, so there is no content.
	IsFolder bool

	info fs.FileInfo
	// parent is the file that includes this one. The top file has none, and keeps the account of includes.
	parent   *File
	includes includes
}

// Open reads the opening of the file at path.
func Open(ctx context.Context, path string) (*File, error) {
	h, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer h.Close() //nolint:errcheck // Nothing was written.
	info, err := h.Stat()
	if err != nil {
		return nil, err
	}
	f := &File{Path: path, Size: info.Size(), info: info}
	switch {
	case info.Mode().IsRegular():
		f.Head = make([]byte, min(f.Size, headSize))
		_, err = h.ReadAt(f.Head, 0) // /dev/stdin may share its position with another process.
	case info.Mode()&fs.ModeNamedPipe != 0:
		err = f.readAll(ctx, h, func() int64 { return limits.MaxDatasetBytes })
	case info.IsDir():
		err = NotAFile(path)
	default:
		err = &fs.PathError{Op: "read", Path: path, Err: errors.New("is not a regular file")}
	}
	if err != nil {
		return nil, err
	}
	return f.opened(ctx)
}

// FromReader returns all that r gives, as a file without a path.
func FromReader(ctx context.Context, r io.Reader) (*File, error) {
	if r == nil {
		return nil, Unsupportedf("there is no stream to read from")
	}
	f := new(File)
	if err := f.readAll(ctx, r, func() int64 { return limits.MaxDatasetBytes }); err != nil {
		return nil, &fs.PathError{Op: "read", Path: StreamName, Err: err}
	}
	return f.opened(ctx)
}

// opened unpacks and decodes the head.
func (f *File) opened(ctx context.Context) (*File, error) {
	if bytes.HasPrefix(f.Head, []byte("\x1f\x8b\x08")) {
		if err := f.gunzip(ctx); err != nil {
			return nil, err
		}
	}
	decoded, _ := text.Narrow(f.Head) // The head may end inside a character.
	f.Text = bytes.TrimLeft(text.Newlines(decoded), " \t\r\n\v\f")
	return f, nil
}

// ReadFile returns the content of the file at path.
func ReadFile(ctx context.Context, path string) ([]byte, error) {
	f, err := Open(ctx, path)
	if err != nil {
		return nil, err
	}
	return f.Bytes(ctx)
}

// Bytes returns the whole content.
func (f *File) Bytes(ctx context.Context) ([]byte, error) {
	if f.InMemory {
		return f.data, nil
	}
	if err := limits.AtMost("bytes in one file", f.Size, limits.MaxFileBytes); err != nil {
		return nil, err
	}
	h, err := os.Open(f.Path)
	if err != nil {
		return nil, err
	}
	defer h.Close() //nolint:errcheck // Nothing was written.
	data := make([]byte, f.Size)
	return data, par.For(ctx, len(data), 4<<20, func(lo, hi int) error {
		_, err := h.ReadAt(data[lo:hi], int64(lo))
		if errors.Is(err, io.EOF) {
			return errShrank
		}
		return err
	})
}

func (f *File) gunzip(ctx context.Context) error {
	packed, err := f.Bytes(ctx)
	if err != nil {
		return err
	}
	rest := bytes.NewReader(packed)
	r, err := gzip.NewReader(rest)
	if err == nil {
		err = f.readAll(ctx, r, func() int64 { return limits.FileExpanded(len(packed) - rest.Len()) })
	}
	if err != nil {
		return fmt.Errorf("gzip: %w", err)
	}
	return nil
}

// readAll makes the content all that r gives, as long as that stays within the limit of the moment.
func (f *File) readAll(ctx context.Context, r io.Reader, limit func() int64) error {
	var content bytes.Buffer
	for {
		_, err := io.CopyN(&content, r, 1<<20)
		if errors.Is(err, io.EOF) {
			break
		}
		if err := cmp.Or(err, ctx.Err(), limits.AtMost("bytes of content", content.Len(), limit())); err != nil {
			return err
		}
	}
	f.data, f.InMemory = content.Bytes(), true
	f.Size, f.Head = int64(len(f.data)), f.data[:min(len(f.data), headSize)]
	return nil
}
