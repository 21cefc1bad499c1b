package access

import (
	"iter"
	"maps"
)

// SessionKind is a stage of a person's sign-in.
type SessionKind string

// The kinds of session. A link or the identity provider starts a browser's session, which approves a device code,
// for which a program gets its login.
const (
	Link       SessionKind = "link"
	Browser    SessionKind = "browser"
	DeviceCode SessionKind = "device_code"
	Login      SessionKind = "login"
)

// Session is a secret by which a user is known. It gives no access beyond the user's own.
type Session struct {
	ID   ID          `json:"id"`
	Kind SessionKind `json:"kind"`
	User ID          `json:"userId,omitempty"` // of a device code: whoever approved it
	Hash string      `json:"hash"`
	// Turn is the hash of that part of a login's refresh token which changes at each use.
	Turn string `json:"turn,omitempty"`
	// Parent is the browser's session that approved a device code or a login. They end with it.
	Parent ID `json:"parentId,omitempty"`
	// SigningKey is the key that was current at its start. It ends with that key.
	SigningKey string `json:"signingKey"`
	// Client and Address are what a device code's program calls itself, and where it called from.
	Client  string `json:"client,omitempty"`
	Address string `json:"address,omitempty"`
	// Organization is the one that the program says it will work in, and Expected the user that it expects. Neither gives anything.
	Organization ID   `json:"organizationId,omitempty"`
	Expected     ID   `json:"expected,omitempty"`
	Denied       bool `json:"denied,omitempty"`
	CreatedAt    Time `json:"createdAt"`
	ExpiresAt    Time `json:"expiresAt"`
}

// Key identifies the record.
func (r *Session) Key() Key { return Key{Sessions, string(r.ID)} }

func (r *Session) putIn(s *State)      { s.sessions[r.ID] = r }
func (r *Session) removeFrom(s *State) { delete(s.sessions, r.ID) }

// Session returns a session, even one that has ended, or nil.
func (s *State) Session(id ID) *Session { return s.sessions[id] }

// AllSessions yields every session, in no order.
func (s *State) AllSessions() iter.Seq[*Session] { return maps.Values(s.sessions) }

// Lasts reports whether a session is there and unexpired, and the browser's session behind it too.
func (s *State) Lasts(id ID, now Time) bool {
	session := s.sessions[id]
	return session != nil && !session.ExpiresAt.Passed(now) && (session.Parent == "" || s.Lasts(session.Parent, now))
}
