package service

import (
	"crypto/sha256"
	"sync"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/auth"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// directoryTokens remembers the last right token of each directory, as the stored hash is too slow to work out for each request.
type directoryTokens struct {
	mu      sync.Mutex
	proven  map[access.ID][sha256.Size]byte
	guesses auth.Throttle
}

var (
	errDirectoryToken = refuse.With(refuse.Unauthenticated,
		"the token is not that of a directory at this URL; check both against the membership_directory")
	errGuessing = refuse.With(refuse.Throttled, "there have been too many wrong tokens; check the token, and try again in a minute")
)

// ByDirectoryToken signs a directory in.
func (s *Service) ByDirectoryToken(id access.ID, token, peer string) (auth.Identity, error) {
	d, err := Read(s, Operator, func(v *admin.View) (*access.Directory, error) {
		if roll := v.State().Roll(id); roll != nil {
			return roll.Directory, nil
		}
		return nil, errDirectoryToken
	})
	if err == nil {
		err = s.directories.check(d, token, peer)
	}
	if err != nil {
		return auth.Identity{}, err
	}
	return auth.Identity{Subject: d.ID, Rotation: d.Rotation}, nil
}

func (t *directoryTokens) check(d *access.Directory, token, peer string) error {
	if auth.CheckSecret(token) != nil {
		return errDirectoryToken
	}
	proof := sha256.Sum256([]byte(d.Hash + token))
	t.mu.Lock()
	right := t.proven[d.ID] == proof
	t.mu.Unlock()
	if right {
		return nil
	}
	wait := t.guesses.Attempt(string(d.ID)+peer, func() (failed bool) {
		right = auth.SecretMatches(token, d.Hash)
		return !right
	})
	switch {
	case wait > 0:
		return errGuessing
	case !right:
		return errDirectoryToken
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.proven == nil {
		t.proven = map[access.ID][sha256.Size]byte{}
	}
	t.proven[d.ID] = proof
	return nil
}
