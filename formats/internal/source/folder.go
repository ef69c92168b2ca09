package source

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// OpenInput is [Open] for what a user names, which may be a folder.
func OpenInput(ctx context.Context, path string) (*File, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return Folder(path), nil
	}
	return Open(ctx, path)
}

// Folder returns the input that is the folder at path. It has no content but its side files.
func Folder(path string) *File { return &File{Path: path, IsFolder: true} }

// SidePath returns the path of a file in the folder f, or beside the file f. It is confined as by [Confine].
func (f *File) SidePath(name string) (string, error) {
	if f.IsFolder {
		return Confine(f.Path, f.Path+string(filepath.Separator), name)
	}
	return Confine(f.Path, f.Path, name)
}

// ViewSide is [File.View] for the file at [File.SidePath], which it returns. An error names that file.
// Unlike [File.Include] it keeps no account, so steps may call it at any time and from any goroutine.
func (f *File) ViewSide(ctx context.Context, name string, read func(data []byte) error) (path string, err error) {
	if path, err = f.SidePath(name); err != nil {
		return "", err
	}
	side, err := Open(ctx, path)
	if err == nil {
		err = side.View(ctx, read)
	}
	if err != nil {
		return path, fmt.Errorf("%s: %w", name, err)
	}
	return path, nil
}

// NotAFile returns the error for a folder that is in no format.
func NotAFile(path string) error {
	return &fs.PathError{Op: "read", Path: path, Err: errors.New("is a folder, not a mesh file")}
}
