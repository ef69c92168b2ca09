//go:build !linux

package huge

func advise(Span) {}

func release(Span) {}
