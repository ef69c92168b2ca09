package parts

import (
	"bufio"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/dvb/dvb/internal/codec/stage"
)

// An exchange is the folder through which the processes of a run pass values. A file appears there whole.
type exchange string

func (x exchange) path(name string) string { return filepath.Join(string(x), name) }

func (x exchange) has(name string) bool { return exists(x.path(name)) }

func (x exchange) put(ctx context.Context, name string, values ...any) error {
	return stage.Run(ctx, func(set *stage.Set) error {
		return set.Write(x.path(name), func(w *bufio.Writer) error {
			encoder := gob.NewEncoder(w)
			for _, v := range values {
				if err := encoder.Encode(v); err != nil {
					return err
				}
			}
			return nil
		})
	})
}

// get lends read the function that decodes the next of a file's values.
func (x exchange) get(name string, read func(next func(any) error) error) error {
	f, err := os.Open(x.path(name))
	if err != nil {
		return err
	}
	defer f.Close() //nolint:errcheck // It was only read.
	if err := read(gob.NewDecoder(f).Decode); err != nil {
		return fmt.Errorf("%s: %w", x.path(name), err)
	}
	return nil
}

// claim moves the folder aside, for the caller alone. Of several processes that try, only one succeeds.
func (x exchange) claim(rank int) (own exchange, claimed bool, err error) {
	own = exchange(fmt.Sprintf("%s-%d", x, rank))
	own.remove()
	err = os.Rename(string(x), string(own))
	if errors.Is(err, fs.ErrNotExist) {
		return "", false, nil
	}
	return own, err == nil, err
}

func (x exchange) remove() { _ = os.RemoveAll(string(x)) }
