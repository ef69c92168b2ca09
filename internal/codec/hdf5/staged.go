package hdf5

import (
	"context"
	"fmt"

	"github.com/dvb/dvb/internal/codec/stage"
)

// Stage adds to s the file that body describes. An error in writing it names final.
func Stage(ctx context.Context, s *stage.Set, final string, body func(*Writer)) error {
	temp, err := s.Path(final)
	if err != nil {
		return err
	}
	if err := Create(ctx, temp, body); err != nil {
		return fmt.Errorf("%s: %w", final, err)
	}
	return nil
}
