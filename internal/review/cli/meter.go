package cli

import (
	"fmt"
	"io"
	"sync"
	"time"
)

// meterInterval is the time before progress first shows, and between its updates. A short run shows none.
const meterInterval = 500 * time.Millisecond

// meter shows on one line of a terminal what a long run is doing.
type meter struct {
	out    io.Writer
	ticker *time.Ticker
	done   chan struct{}

	mutex   sync.Mutex
	status  status
	drawn   bool
	stopped bool
}

type status struct {
	stage       string
	done, total int
}

// startMeter returns a meter, which shows nothing unless the console has a terminal for it.
func startMeter(console Console) *meter {
	m := &meter{out: console.Err, ticker: time.NewTicker(meterInterval), done: make(chan struct{})}
	if console.ErrTerminal && !console.isDumb() {
		go m.run()
	}
	return m
}

func (m *meter) run() {
	for {
		select {
		case <-m.ticker.C:
			m.draw()
		case <-m.done:
			return
		}
	}
}

func (m *meter) update(stage string, done, total int) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.status = status{stage, done, total}
}

// eraseLine goes back to the start of the line, and clears it.
const eraseLine = "\r\x1b[K"

func (m *meter) draw() {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if m.stopped {
		return
	}
	line := m.status.stage + "..."
	if m.status.total > 0 {
		line += fmt.Sprintf(" %d of %d", m.status.done, m.status.total)
	}
	_, _ = io.WriteString(m.out, eraseLine+line)
	m.drawn = true
}

// stop clears the line. It may be called again.
func (m *meter) stop() {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if m.stopped {
		return
	}
	m.stopped = true
	m.ticker.Stop()
	close(m.done)
	if m.drawn {
		_, _ = io.WriteString(m.out, eraseLine)
	}
}
