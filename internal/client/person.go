package client

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"path/filepath"
	"strings"
	"time"

	"golang.org/x/oauth2"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/login"
)

// This file is a person's sign-in: the device flow, and the saved login that comes of it.

// Door is a connection to a server before any sign-in.
type Door struct{ c *connection }

// NewDoor takes the endpoint and the certificate authority of a configuration, or else those of the latest login.
func NewDoor(config Config) (Door, error) {
	config = Config{Endpoint: config.Endpoint, CAFile: config.CAFile, Notify: config.Notify}.withSavedLogin()
	c, err := connect(config)
	return Door{c}, errors.Join(config.savedErr, err)
}

// Endpoint is the server's root URL.
func (d Door) Endpoint() string { return d.c.root }

// HasLogin reports whether a login for the server is saved.
func (d Door) HasLogin() bool { return d.c.config.saved }

func (c *connection) oauth(ctx context.Context) (context.Context, *oauth2.Config) {
	under := c.root + api.Prefix + "/oauth/"
	endpoint := oauth2.Endpoint{DeviceAuthURL: under + "device", TokenURL: under + "token", AuthStyle: oauth2.AuthStyleInParams}
	return context.WithValue(ctx, oauth2.HTTPClient, c.http), &oauth2.Config{ClientID: "membership command line", Endpoint: endpoint}
}

// LogIn runs the device flow and saves the login, ending any that it replaces. It calls prompt with the page to open
// and the code to compare.
func (d Door) LogIn(ctx context.Context, prompt func(page, code string)) (c *Client, inKeyring bool, err error) {
	ctx, config := d.c.oauth(ctx)
	device, err := config.DeviceAuth(ctx)
	if err != nil {
		return nil, false, d.c.unreachable(signInError(err, d.c.root))
	}
	prompt(device.VerificationURIComplete, device.UserCode)
	tokens, err := config.DeviceAccessToken(ctx, device)
	if errors.Is(err, context.DeadlineExceeded) {
		return nil, false, errors.New("the code was not approved in time; run `membership login` again")
	}
	if err != nil {
		return nil, false, d.c.unreachable(signInError(err, d.c.root))
	}
	if d.HasLogin() {
		_ = d.revoke(ctx) // if that fails, it ends with its session
	}
	saved := login.Login{Endpoint: d.c.root}
	if d.c.config.CAFile != "" {
		if saved.CAFile, err = filepath.Abs(d.c.config.CAFile); err != nil {
			return nil, false, err
		}
	}
	inKeyring, err = login.Save(ctx, saved, tokens)
	d.c.config.saved = true
	return &Client{connection: d.c}, inKeyring, err
}

// LogOut ends the login on the server, and only then deletes it here. With force it deletes it whatever the server says.
func (d Door) LogOut(ctx context.Context, force bool) error {
	if err := d.revoke(ctx); err != nil && !force {
		return fmt.Errorf("the login could not be ended on the server, so it is kept; try again, or forget it with --force: %w", err)
	}
	return login.Forget(ctx, d.c.root)
}

func (d Door) revoke(ctx context.Context) error {
	_, err := login.Renew(ctx, d.c.root, func(tokens *oauth2.Token) (*oauth2.Token, error) {
		form := strings.NewReader(url.Values{"token": {tokens.RefreshToken}}.Encode())
		request, err := http.NewRequestWithContext(ctx, http.MethodPost, d.c.root+api.Prefix+"/oauth/revoke", form)
		if err != nil {
			return nil, err
		}
		request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
		_, err = d.c.receive(request)
		return tokens, err
	})
	return err
}

// withSavedLogin signs in with the login for the endpoint, or if none is set with the latest. A login never goes to another server.
func (c Config) withSavedLogin() Config {
	endpoint := ""
	if root, err := c.Root(); err != nil {
		return c
	} else if c.Endpoint != "" {
		endpoint = root.String()
	}
	found, err := login.Find(endpoint)
	c.savedErr = err
	if found != nil {
		c.saved = true
		c.Endpoint = found.Endpoint
		c.CAFile = cmp.Or(c.CAFile, found.CAFile)
	}
	return c
}

// renewLogin returns the saved token, which another program may just have renewed, or else renews it.
func (c *connection) renewLogin(ctx context.Context, rejected string) (*oauth2.Token, error) {
	return login.Renew(ctx, c.root, func(tokens *oauth2.Token) (*oauth2.Token, error) {
		if tokens.Valid() && tokens.AccessToken != rejected {
			return tokens, nil
		}
		// An interrupt must not lose the new token once the old one is spent.
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), time.Minute)
		defer cancel()
		ctx, config := c.oauth(ctx)
		renewed, err := config.TokenSource(ctx, &oauth2.Token{RefreshToken: tokens.RefreshToken}).Token()
		if refused, ok := errors.AsType[*oauth2.RetrieveError](err); ok && refused.ErrorCode == "invalid_grant" {
			return nil, fmt.Errorf("your login at %s has ended; run `membership login`", c.root)
		}
		return renewed, signInError(err, c.root)
	})
}

// Bearer returns a token that the server has just accepted.
func (c *Client) Bearer(ctx context.Context) (string, error) {
	if _, err := c.Me(ctx); err != nil {
		return "", err
	}
	return c.bearer(ctx, "")
}

// Endpoint is the server's root URL.
func (c *Client) Endpoint() string { return c.root }
