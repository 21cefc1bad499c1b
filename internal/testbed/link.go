package testbed

import (
	"bytes"
	"errors"
	"net"
	"net/url"
	"sync"
	"sync/atomic"
	"testing"
)

// Link is a network path to a database that a test can break.
type Link struct {
	URL string

	mu        sync.Mutex
	condition Condition
	trigger   []byte
	open      []*wire
}

// Condition is how a link behaves.
type Condition int

// The conditions of a link.
const (
	Passing  Condition = iota
	Refusing           // connections are closed
	Silent             // connections stay open and pass nothing, ever again
)

type wire struct {
	near, far net.Conn
	silent    atomic.Bool
}

// StartLink returns a link to a PostgreSQL database.
func StartLink(t testing.TB, database string) *Link {
	listener := Must(net.Listen("tcp", "127.0.0.1:0"))
	address := Must(url.Parse(database))
	target := address.Host
	address.Host = listener.Addr().String()
	l := &Link{URL: address.String()}
	t.Cleanup(func() {
		_ = listener.Close()
		l.Set(Refusing)
	})
	go func() {
		for {
			near, err := listener.Accept()
			if err != nil {
				return
			}
			l.connect(near, target)
		}
	}()
	return l
}

func (l *Link) connect(near net.Conn, target string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	far, err := net.Dial("tcp", target)
	if err != nil {
		_ = near.Close()
		return
	}
	w := &wire{near: near, far: far}
	l.open = append(l.open, w)
	w.become(l.condition)
	go l.pass(w, near, far)
	go l.pass(w, far, near)
}

func (w *wire) become(condition Condition) {
	switch condition {
	case Refusing:
		_ = errors.Join(w.near.Close(), w.far.Close())
	case Silent:
		w.silent.Store(true)
	}
}

func (l *Link) pass(w *wire, from, to net.Conn) {
	buffer := make([]byte, 32<<10)
	for {
		n, err := from.Read(buffer)
		if l.triggeredBy(buffer[:n]) {
			w.become(Silent)
		}
		if w.silent.Load() { // not even its closing gets through
			return
		}
		if _, writeErr := to.Write(buffer[:n]); err != nil || writeErr != nil {
			w.become(Refusing)
			return
		}
	}
}

func (l *Link) triggeredBy(data []byte) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.trigger == nil || !bytes.Contains(data, l.trigger) {
		return false
	}
	l.trigger = nil
	return true
}

// Set changes the condition of the open connections and of new ones.
func (l *Link) Set(condition Condition) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.condition = condition
	for _, w := range l.open {
		w.become(condition)
	}
}

// SilenceAt makes the one connection silent that next carries a text.
func (l *Link) SilenceAt(text string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.trigger = []byte(text)
}
