package huge

import (
	"os"
	"syscall"
)

// advise asks for huge pages. A refusal costs only speed.
func advise(s Span) { _ = syscall.Madvise(wholePages(s), syscall.MADV_HUGEPAGE) }

// release gives pages back to the system. They read as zero from then on.
func release(s Span) { _ = syscall.Madvise(wholePages(s), syscall.MADV_DONTNEED) }

// wholePages returns the pages that lie entirely inside s.
func wholePages(s Span) Span {
	start, end := s.bounds()
	page := uintptr(os.Getpagesize())
	head, tail := int(-start%page), int(end%page)
	if head+tail >= len(s) {
		return nil
	}
	return s[head : len(s)-tail]
}
