//go:build !unix

package source

func mapFile(string, int64) (data []byte, release func()) { return nil, nil }
