package source

import (
	"bytes"
	"context"
	"errors"

	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/par"
)

const (
	// pieceSize is the number of bytes in one piece of parallel work.
	pieceSize = 128 << 10
	// batch is the number of records that are not worth cutting up.
	batch = 4096
)

// A piece holds the records [lo, hi) in the bytes [from, to).
type piece struct{ lo, hi, from, to int }

// Records reads the n records at s and returns, in order, what parse makes of each
// run [lo, hi) of them. In binary a record has size bytes, or any length if size is 0.
//
// Text is read in parallel on the guess that each record has a line of its own.
// If that fails it is read again in order, so parse may see a record twice.
func Records[T any](ctx context.Context, s *text.Scanner, n, size int, parse func(s *text.Scanner, lo, hi int) T) []T {
	var pieces []piece
	switch {
	case n <= batch:
	case !s.Binary:
		pieces = cutLines(s, n)
	case size > 0 && n <= s.Remaining()/size:
		for lo, step := 0, max(pieceSize/size, 1); lo < n; lo += step {
			hi := min(lo+step, n)
			pieces = append(pieces, piece{lo, hi, s.Pos + lo*size, s.Pos + hi*size})
		}
	}
	if pieces != nil {
		if results, err := parsePieces(ctx, s, pieces, parse); err == nil {
			s.Pos = pieces[len(pieces)-1].to
			return results
		}
	}
	results := make([]T, 0, par.Chunks(n, batch))
	for lo := 0; lo < n && s.Check(ctx.Err()); lo += batch {
		results = append(results, parse(s, lo, min(lo+batch, n)))
	}
	return results
}

// Fill is [Records] for a parse that stores what it reads.
func Fill(ctx context.Context, s *text.Scanner, n, size int, parse func(s *text.Scanner, lo, hi int)) {
	Records(ctx, s, n, size, func(s *text.Scanner, lo, hi int) struct{} {
		parse(s, lo, hi)
		return struct{}{}
	})
}

func parsePieces[T any](
	ctx context.Context, s *text.Scanner, pieces []piece, parse func(*text.Scanner, int, int) T,
) ([]T, error) {
	results := make([]T, len(pieces))
	body := func(first, last int) error {
		for i, p := range pieces[first:last] {
			part := text.Scanner{Data: s.Data[p.from:p.to], Binary: s.Binary}
			results[first+i] = parse(&part, p.lo, p.hi)
			if part.Err() != nil || part.More() {
				return errors.New("the records do not fill their piece")
			}
		}
		return nil
	}
	// Neighbouring pieces fill the same pages, so each goroutine takes several.
	return results, Workers(ctx, len(pieces), min(1+len(pieces)/16, 8), func() func(int, int) error { return body })
}

// cutLines cuts the next n lines into pieces. It returns nil if they are too few or too long.
func cutLines(s *text.Scanner, n int) []piece {
	s.More()
	var pieces []piece
	for lo, from := 0, s.Pos; lo < n; {
		window := s.Data[from:min(from+pieceSize, len(s.Data))]
		lines := bytes.Count(window, []byte{'\n'})
		if lines == 0 {
			return nil
		}
		length := bytes.LastIndexByte(window, '\n') + 1
		if lines > n-lo {
			lines, length = n-lo, 0
			for range lines {
				length += bytes.IndexByte(window[length:], '\n') + 1
			}
		}
		pieces = append(pieces, piece{lo, lo + lines, from, from + length})
		lo, from = lo+lines, from+length
	}
	return pieces
}
