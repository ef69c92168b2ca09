package assemble

import "sync"

// Latest keeps the last thing that the steps of a series asked for, such as a geometry that many of them share.
// It may be used from several goroutines.
type Latest[K comparable, V any] struct {
	mu    sync.Mutex
	known bool
	key   K
	value V
}

// Get returns what build made for the key, which it calls unless that key was also the one before.
func (l *Latest[K, V]) Get(key K, build func() (V, error)) (_ V, err error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if !l.known || l.key != key {
		var none V
		l.known, l.value = false, none // The old one can be freed while the new is made.
		l.value, err = build()
		l.known, l.key = err == nil, key
	}
	return l.value, err
}
