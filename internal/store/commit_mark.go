package store

import (
	"os"
	"runtime"
	"sync"
)

// Mark is the header of SQLite's WAL index. Every commit, by any process, rewrites it before it returns: see "The
// WAL-Index File Format" in SQLite's documentation. So while it is unchanged, the revision is too. Reading it takes one
// system call, where a query takes several and a lock.
type Mark [96]byte

// Mark reads the database's mark, if it has one.
func (s *Store) Mark() (mark Mark, ok bool) {
	if s.index == nil {
		return mark, false
	}
	_, err := s.index.ReadAt(mark[:], 0)
	return mark, err == nil
}

// indexes is never closed. Closing any descriptor of a file drops all of this process's locks on it, SQLite's too.
var indexes struct {
	sync.Mutex
	open []*os.File
}

// openIndex opens the WAL index of a file that a connection is holding open, or returns nil. SQLite writes it through
// a memory map, so this is only for a system on which a read is known to see that at once.
func openIndex(file string) *os.File {
	if runtime.GOOS != "linux" {
		return nil
	}
	indexes.Lock()
	defer indexes.Unlock()
	wanted, err := os.Stat(file + "-shm")
	if err != nil {
		return nil
	}
	for _, index := range indexes.open {
		if info, err := index.Stat(); err == nil && os.SameFile(info, wanted) {
			return index
		}
	}
	index, err := os.Open(file + "-shm")
	if err == nil {
		indexes.open = append(indexes.open, index)
	}
	return index
}
