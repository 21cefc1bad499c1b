// Package client is the typed client of the membership API.
package client

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hashicorp/go-retryablehttp"
	"golang.org/x/oauth2"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// Client calls one server as one caller.
type Client struct {
	*connection
	preview *admin.Preview // set on a client whose writes are dry runs
}

type connection struct {
	config  Config
	root    string
	http    *http.Client
	reached atomic.Bool
	writes  atomic.Int64
	receipt string

	mu    sync.Mutex
	token *oauth2.Token
	// nextSecrets is what the client's own secret may just have been replaced with.
	nextSecrets []string
}

// New checks a configuration and returns its client. It makes no request.
func New(config Config) (*Client, error) {
	c, err := connect(config)
	if err = errors.Join(err, config.checkWays()); err != nil {
		return nil, err
	}
	return &Client{connection: c}, nil
}

func connect(config Config) (*connection, error) {
	root, err := config.Root()
	transport, transportErr := config.transport()
	if err = errors.Join(err, transportErr); err != nil {
		return nil, err
	}
	c := &connection{config: config, root: root.String()}
	stay := func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse } // credentials follow no redirect
	retrying := &retryablehttp.Client{
		HTTPClient:   &http.Client{Transport: wholeResponses{transport}, CheckRedirect: stay},
		RetryMax:     maxRetries,
		RetryWaitMin: 50 * time.Millisecond,
		RetryWaitMax: 5 * time.Second,
		CheckRetry:   c.shouldRetry(),
		Backoff:      c.announcedBackoff,
		ErrorHandler: retryablehttp.PassthroughErrorHandler,
	}
	c.http = &http.Client{Transport: &retryablehttp.RoundTripper{Client: retrying}, CheckRedirect: stay}
	return c, nil
}

// DryRun returns a client whose writes change nothing, return zero values, and fill in preview.
func (c *Client) DryRun(preview *admin.Preview) *Client { return &Client{c.connection, preview} }

// Writes returns a number that changes whenever a write of this client starts or ends.
func (c *Client) Writes() int64 { return c.writes.Load() }

// bearer returns a token, and signs in again when it is about to expire or is the rejected one.
func (c *connection) bearer(ctx context.Context, rejected string) (string, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if !c.token.Valid() || c.token.AccessToken == rejected {
		token, err := c.signIn(ctx, rejected)
		if err != nil {
			return "", c.unreachable(err)
		}
		c.token = token
	}
	return c.token.AccessToken, nil
}

// exchange sends one request. Its retries share one idempotency key, so a write happens once.
func (c *connection) exchange(ctx context.Context, method, target string, body []byte) ([]byte, error) {
	id := rand.Text()
	key := rand.Text()
	token := ""
	for renewed := false; ; renewed = true {
		request, err := http.NewRequestWithContext(ctx, method, c.root+api.Prefix+target, bytes.NewReader(body))
		if err == nil {
			token, err = c.bearer(ctx, token)
		}
		if err != nil {
			return nil, err
		}
		request.Header.Set("Authorization", "Bearer "+token)
		request.Header.Set(api.RequestIDHeader, id)
		if method != http.MethodGet {
			request.Header.Set("Content-Type", "application/json")
			request.Header.Set(api.IdempotencyHeader, key)
			if c.receipt != "" {
				request.Header.Set(api.ReceiptHeader, c.receipt)
			}
		}
		answer, err := c.receive(request)
		if renewed || c.config.Token != "" || CodeOf(err) != refuse.Unauthenticated {
			return answer, err
		}
	}
}

func (c *connection) receive(request *http.Request) ([]byte, error) {
	response, err := c.http.Do(request)
	if err != nil {
		return nil, c.unreachable(err)
	}
	defer func() { _ = response.Body.Close() }()
	answer := response.Body.(wholeBody).Bytes()
	refusal := &Error{Status: response.StatusCode}
	switch {
	case response.Header.Get(api.ServerHeader) == "":
		return nil, notOurServer(c.root, response)
	case response.StatusCode < http.StatusMultipleChoices:
		return answer, nil
	case json.Unmarshal(answer, &refusal.Body) != nil:
		return nil, notOurServer(c.root, response)
	}
	return nil, refusal
}

// Local returns a client whose requests go to a handler in this process.
func Local(handler http.Handler) *Client {
	return &Client{connection: &connection{
		config: Config{Token: "local"},
		root:   "http://local",
		http:   &http.Client{Transport: wholeResponses{inProcess{handler}}},
	}}
}

type inProcess struct{ handler http.Handler }

func (p inProcess) RoundTrip(r *http.Request) (*http.Response, error) {
	recorder := httptest.NewRecorder()
	p.handler.ServeHTTP(recorder, r)
	return recorder.Result(), nil
}

// StartApply makes all the client's later writes one apply, so that what its removals take along can come back.
// It must be called before the client is used.
func (c *Client) StartApply() { c.receipt = rand.Text() }

// ExpectSecret tells the client of a secret that an account is about to get. If that is its own account, and its
// own secret then stops working, it signs in with the new one.
func (c *Client) ExpectSecret(account access.ID, secret string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.preview == nil && c.config.ClientSecret != "" && c.config.ClientID == api.ClientIDPrefix+string(account) {
		c.nextSecrets = append(c.nextSecrets, secret)
	}
}

// signIn tries the newest secret first, as the older one is the likelier to have ended. The caller holds c.mu.
func (c *connection) signIn(ctx context.Context, rejected string) (*oauth2.Token, error) {
	if c.config.saved {
		return c.renewLogin(ctx, rejected)
	}
	tokenURL := c.root + api.Prefix + "/oauth/token"
	for _, secret := range slices.Backward(c.nextSecrets) {
		next := c.config
		next.ClientSecret = secret
		if token, err := next.signIn(ctx, c.http, tokenURL); err == nil {
			return token, nil
		}
	}
	return c.config.signIn(ctx, c.http, tokenURL)
}
