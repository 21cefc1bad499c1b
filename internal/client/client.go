// Package client is the typed client of the membership API.
package client

import (
	"bytes"
	"context"
	"crypto/rand"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	mathrand "math/rand/v2"
	"net"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hashicorp/go-retryablehttp"
	"golang.org/x/oauth2"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
)

// Client calls one server as one caller.
type Client struct {
	*connection
	preview *access.Preview // set on a client whose writes are dry runs
}

type connection struct {
	config  Config
	root    string
	http    *http.Client
	reached atomic.Bool
	writes  atomic.Int64

	mu    sync.Mutex
	token *oauth2.Token
}

const (
	maxRetries = 12
	// A server that has never answered is more likely absent than restarting.
	patienceWithAbsent = time.Second
)

// New checks a configuration and returns its client. It makes no request.
func New(config Config) (*Client, error) {
	root, err := config.root()
	transport, transportErr := config.transport()
	if err = errors.Join(err, transportErr, config.checkWays()); err != nil {
		return nil, err
	}
	c := &connection{config: config, root: root.String()}
	stay := func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse } // credentials follow no redirect
	retrying := &retryablehttp.Client{
		HTTPClient: &http.Client{Transport: wholeResponses{transport}, CheckRedirect: stay, Timeout: 10 * time.Minute},
		RetryMax:   maxRetries, RetryWaitMin: 50 * time.Millisecond, RetryWaitMax: 5 * time.Second,
		CheckRetry: c.shouldRetry(), Backoff: backoff, ErrorHandler: retryablehttp.PassthroughErrorHandler,
	}
	c.http = &http.Client{Transport: &retryablehttp.RoundTripper{Client: retrying}, CheckRedirect: stay}
	return &Client{connection: c}, nil
}

// wholeResponses reads each body before returning, so that a connection lost halfway is retried too.
type wholeResponses struct{ http.RoundTripper }

type readBody struct{ *bytes.Buffer }

func (readBody) Close() error { return nil }

func (t wholeResponses) RoundTrip(r *http.Request) (*http.Response, error) {
	response, err := t.RoundTripper.RoundTrip(r)
	if err != nil {
		return nil, err
	}
	var body bytes.Buffer
	_, err = body.ReadFrom(response.Body)
	if err = errors.Join(err, response.Body.Close()); err != nil {
		return nil, err
	}
	response.Body = readBody{&body}
	return response, nil
}

func (c *connection) shouldRetry() retryablehttp.CheckRetry {
	firstRefusal := sync.OnceValue(time.Now)
	return func(ctx context.Context, response *http.Response, err error) (bool, error) {
		if err == nil {
			c.reached.Store(true)
		} else if dial, ok := errors.AsType[*net.OpError](err); ok && dial.Op == "dial" && !c.reached.Load() && time.Since(firstRefusal()) > patienceWithAbsent {
			return false, nil
		} else if _, plainHTTP := errors.AsType[tls.RecordHeaderError](err); plainHTTP || errors.Is(err, http.ErrSchemeMismatch) {
			return false, nil
		}
		return retryablehttp.DefaultRetryPolicy(ctx, response, err)
	}
}

// backoff honours Retry-After and otherwise doubles, and adds up to half as much again at random.
func backoff(least, most time.Duration, attempt int, response *http.Response) time.Duration {
	wait := retryablehttp.DefaultBackoff(least, most, attempt, response)
	return wait + mathrand.N(min(wait, most)/2+1)
}

// DryRun returns a client whose writes change nothing, return zero values, and fill in preview.
func (c *Client) DryRun(preview *access.Preview) *Client { return &Client{c.connection, preview} }

// Writes returns a number that changes whenever a write of this client starts or ends.
func (c *Client) Writes() int64 { return c.writes.Load() }

// Error is a refusal by the server.
type Error struct {
	Status int
	Body   api.Error
}

func (e *Error) Error() string {
	return fmt.Sprintf("%s (request %s)", e.Body.Message, e.Body.RequestID)
}

// CodeOf returns the code of a refusal by the server, or "" for any other error.
func CodeOf(err error) access.Code {
	if refusal, ok := errors.AsType[*Error](err); ok {
		return refusal.Body.Code
	}
	return ""
}

func notOurServer(address string, response *http.Response) error {
	return fmt.Errorf("%s answered %d but is not a membership server, or is a proxy that cannot reach one; check endpoint or MEMBERSHIP_ENDPOINT", address, response.StatusCode)
}

func (c *connection) unreachable(err error) error {
	failed, ok := errors.AsType[*url.Error](err)
	if !ok || errors.Is(err, context.Canceled) {
		return err
	}
	if _, untrusted := errors.AsType[*tls.CertificateVerificationError](err); untrusted {
		return fmt.Errorf("the certificate of %s is not trusted; set ca_file or MEMBERSHIP_CA_FILE to its authority's: %w", c.root, failed.Err)
	}
	return fmt.Errorf("cannot reach a membership server at %s (%w); start one with `terraform-provider-membership serve`, or correct endpoint or MEMBERSHIP_ENDPOINT", c.root, failed.Err)
}

// bearer returns a token, and signs in again when it is about to expire or is the rejected one.
func (c *connection) bearer(ctx context.Context, rejected string) (string, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if !c.token.Valid() || c.token.AccessToken == rejected {
		token, err := c.config.signIn(ctx, c.http, c.root+api.Prefix+"/oauth/token")
		if err != nil {
			return "", c.unreachable(err)
		}
		c.token = token
	}
	return c.token.AccessToken, nil
}

// exchange sends one request. Its retries share one idempotency key, so a write happens once.
func (c *connection) exchange(ctx context.Context, method, target string, body []byte) ([]byte, error) {
	id, key, token := rand.Text(), rand.Text(), ""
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
		}
		answer, err := c.receive(request)
		if renewed || c.config.Token != "" || CodeOf(err) != api.Unauthenticated {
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
	var answer bytes.Buffer
	refusal := &Error{Status: response.StatusCode}
	switch _, err = io.Copy(&answer, response.Body); {
	case err != nil:
		return nil, err
	case response.Header.Get(api.ServerHeader) == "":
		return nil, notOurServer(c.root, response)
	case response.StatusCode < http.StatusMultipleChoices:
		return answer.Bytes(), nil
	case json.Unmarshal(answer.Bytes(), &refusal.Body) != nil:
		return nil, notOurServer(c.root, response)
	}
	return nil, refusal
}

// at builds a request's target from escaped segments.
func at[S ~string](route string, segments ...S) string {
	for _, segment := range segments {
		escaped := url.PathEscape(string(segment))
		if strings.Trim(escaped, ".") == "" { // "", "." and ".." would change the route
			escaped = "%20" + escaped
		}
		route = strings.Replace(route, "{}", escaped, 1)
	}
	return route
}

func with(target, name, value string) string {
	separator := "?"
	if strings.Contains(target, "?") {
		separator = "&"
	}
	return target + separator + name + "=" + url.QueryEscape(value)
}

func parse[Out any](answer []byte, err error) (out Out, _ error) {
	if err == nil && len(answer) > 0 {
		if err = json.Unmarshal(answer, &out); err != nil {
			err = fmt.Errorf("the server's answer cannot be read; check that it is of the same release: %w", err)
		}
	}
	return out, err
}

func get[Out any](ctx context.Context, c *Client, target string) (Out, error) {
	out, err := parse[api.Data[Out]](c.exchange(ctx, http.MethodGet, target, nil))
	return out.Data, err
}

// all follows a list's pages to the end.
func all[Out any](ctx context.Context, c *Client, target string) (items []Out, _ error) {
	target = with(target, "pageSize", "1000")
	for cursor := ""; ; {
		page, err := parse[api.Page[Out]](c.exchange(ctx, http.MethodGet, with(target, "cursor", cursor), nil))
		if items, cursor = append(items, page.Data...), page.Next; err != nil || cursor == "" {
			return items, err
		}
	}
}

func send[Out, In any](ctx context.Context, c *Client, method, target string, in In) (out Out, _ error) {
	body, err := json.Marshal(in)
	if err != nil {
		return out, err
	}
	if c.preview != nil {
		preview, err := parse[api.Data[access.Preview]](c.exchange(ctx, method, with(target, "dryRun", "true"), body))
		*c.preview = preview.Data
		return out, err
	}
	c.writes.Add(1)
	defer c.writes.Add(1)
	answer, err := parse[api.Data[Out]](c.exchange(ctx, method, target, body))
	return answer.Data, err
}

func act[In any](ctx context.Context, c *Client, method, target string, in In) error {
	_, err := send[api.None](ctx, c, method, target, in)
	return err
}

func remove(ctx context.Context, c *Client, target string) error {
	return act(ctx, c, http.MethodDelete, target, api.None{})
}
