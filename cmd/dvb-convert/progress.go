package main

import (
	"context"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/dvb/dvb/internal/progress"
)

// patience is how long a task runs before it shows a bar.
const patience = 300 * time.Millisecond

// withProgress shows long tasks on standard error, if that is a terminal.
func withProgress(ctx context.Context) context.Context {
	if !term.IsTerminal(int(os.Stderr.Fd())) {
		return ctx
	}
	return progress.With(ctx, func(label string, total int) progress.Meter {
		return &meter{label: label, total: total, start: time.Now()}
	})
}

type meter struct {
	label string
	total int
	start time.Time

	mu   sync.Mutex
	done int
	bar  *progressbar.ProgressBar
}

func (m *meter) Add(n int) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.done += n
	if m.bar == nil && m.done < m.total && time.Since(m.start) > patience {
		m.bar = progressbar.NewOptions(m.total,
			progressbar.OptionSetDescription(m.label), progressbar.OptionSetWriter(os.Stderr),
			progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionClearOnFinish())
	}
	if m.bar != nil {
		_ = m.bar.Set(min(m.done, m.total))
	}
}

func (m *meter) Done() {
	if m.bar != nil {
		_ = m.bar.Clear()
	}
}
