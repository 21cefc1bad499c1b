// Package login keeps a person's sign-ins between commands: one for each server, with its tokens in the system's
// keyring, or else in a file that only the user can read.
package login

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/gofrs/flock"
	"github.com/zalando/go-keyring"
	"golang.org/x/oauth2"
)

const keyringService = "membership"

// Login is a sign-in at one server.
type Login struct {
	Endpoint string `json:"endpoint"`
	CAFile   string `json:"caFile,omitempty"`
	// Tokens is nil if the keyring has them.
	Tokens *oauth2.Token `json:"tokens,omitempty"`
}

// Path returns the file that lists the logins, the latest first.
func Path() (string, error) {
	folder, err := os.UserConfigDir()
	if chosen := os.Getenv("XDG_CONFIG_HOME"); filepath.IsAbs(chosen) {
		folder = chosen
	} else if err != nil {
		return "", errors.New("there is no home directory to keep a login in; set HOME")
	}
	return filepath.Join(folder, "membership", "logins.json"), nil
}

func read(path string) (all []Login, err error) {
	data, err := os.ReadFile(path)
	if errors.Is(err, os.ErrNotExist) {
		return nil, nil
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read the saved logins: %w", err)
	}
	if json.Unmarshal(data, &all) != nil { // its error could quote a token
		return nil, fmt.Errorf("%s is damaged; delete it, and run `membership login`", path)
	}
	return all, nil
}

func write(path string, all []Login) error {
	data, err := json.MarshalIndent(all, "", "  ")
	if err != nil {
		return err
	}
	temporary, err := os.CreateTemp(filepath.Dir(path), ".logins-*") // for its owner alone
	if err != nil {
		return fmt.Errorf("cannot save the login: %w", err)
	}
	_, err = temporary.Write(data)
	if err = errors.Join(err, temporary.Close()); err == nil {
		err = os.Rename(temporary.Name(), path)
	}
	if err != nil {
		return errors.Join(fmt.Errorf("cannot save the login: %w", err), os.Remove(temporary.Name()))
	}
	return nil
}

func indexOf(all []Login, endpoint string) int {
	return slices.IndexFunc(all, func(l Login) bool { return l.Endpoint == endpoint })
}

// Find returns the login for an endpoint, or with none the latest. It returns nil if there is no such login.
func Find(endpoint string) (*Login, error) {
	path, err := Path()
	if err != nil {
		return nil, nil // nowhere to have saved one
	}
	all, err := read(path)
	for _, l := range all {
		if endpoint == "" || l.Endpoint == endpoint {
			return &l, nil
		}
	}
	return nil, err
}

// edit changes the list under a lock. A refresh token works once, so two programs must never present the same one.
func edit(ctx context.Context, change func([]Login) ([]Login, error)) error {
	path, err := Path()
	if err == nil {
		err = os.MkdirAll(filepath.Dir(path), 0o700)
	}
	if err != nil {
		return err
	}
	lock := flock.New(path + ".lock")
	if _, err := lock.TryLockContext(ctx, 20*time.Millisecond); err != nil {
		return fmt.Errorf("cannot lock the saved logins: %w", err)
	}
	defer func() { _ = lock.Unlock() }()
	all, err := read(path)
	if err != nil {
		return err
	}
	if all, err = change(all); err != nil {
		return err
	}
	return write(path, all)
}

func (l *Login) keep(tokens *oauth2.Token) {
	data, err := json.Marshal(tokens)
	l.Tokens = nil
	if err != nil || os.Getenv("MEMBERSHIP_KEYRING") == "off" || keyring.Set(keyringService, l.Endpoint, string(data)) != nil {
		l.Tokens = tokens
	}
}

func (l *Login) tokens() (*oauth2.Token, error) {
	if l.Tokens != nil {
		return l.Tokens, nil
	}
	var tokens oauth2.Token
	data, err := keyring.Get(keyringService, l.Endpoint)
	if err != nil || json.Unmarshal([]byte(data), &tokens) != nil {
		return nil, fmt.Errorf("the system's keyring does not give the login for %s; unlock it, or run `membership login`", l.Endpoint)
	}
	return &tokens, nil
}

// Save makes a login the latest, in place of any other for its endpoint. It reports whether the keyring took the tokens.
func Save(ctx context.Context, l Login, tokens *oauth2.Token) (inKeyring bool, err error) {
	err = edit(ctx, func(all []Login) ([]Login, error) {
		l.keep(tokens)
		return append([]Login{l}, slices.DeleteFunc(all, func(other Login) bool { return other.Endpoint == l.Endpoint })...), nil
	})
	return l.Tokens == nil, err
}

// Renew passes a login's tokens to a function, and keeps those that it returns.
func Renew(ctx context.Context, endpoint string, renew func(*oauth2.Token) (*oauth2.Token, error)) (renewed *oauth2.Token, err error) {
	err = edit(ctx, func(all []Login) ([]Login, error) {
		i := indexOf(all, endpoint)
		if i < 0 {
			return nil, fmt.Errorf("you have signed out of %s; run `membership login`", endpoint)
		}
		tokens, err := all[i].tokens()
		if err == nil {
			renewed, err = renew(tokens)
		}
		if err == nil && renewed != tokens {
			all[i].keep(renewed)
		}
		return all, err
	})
	return renewed, err
}

// Forget deletes a login.
func Forget(ctx context.Context, endpoint string) error {
	return edit(ctx, func(all []Login) ([]Login, error) {
		i := indexOf(all, endpoint)
		if i < 0 {
			return all, nil
		}
		if all[i].Tokens == nil {
			_ = keyring.Delete(keyringService, endpoint) // it may be locked, or have lost the entry
		}
		return slices.Delete(all, i, i+1), nil
	})
}
