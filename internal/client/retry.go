package client

import (
	"bytes"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	mathrand "math/rand/v2"
	"net"
	"net/http"
	"sync"
	"time"

	"github.com/hashicorp/go-retryablehttp"
)

const (
	maxRetries     = 12
	attemptTimeout = 10 * time.Minute
	// A server that has never answered is more likely absent than restarting.
	patienceWithAbsent = time.Second
	// longestRetryAfter covers the server's own lock-out. A longer wait is the user's to choose.
	longestRetryAfter = 90 * time.Second
	// longestSilence is the longest wait of which nobody is told.
	longestSilence = 2 * time.Second
)

// wholeResponses reads each body before returning, so that a connection lost halfway is retried too.
type wholeResponses struct{ http.RoundTripper }

// wholeBody lets a reader take the bytes without a copy.
type wholeBody struct{ *bytes.Buffer }

func (wholeBody) Close() error { return nil }

func (t wholeResponses) RoundTrip(r *http.Request) (*http.Response, error) {
	ctx, cancel := context.WithTimeout(r.Context(), attemptTimeout) // an http.Client's own timeout would wrap the body
	defer cancel()
	response, err := t.RoundTripper.RoundTrip(r.WithContext(ctx))
	if err != nil {
		return nil, err
	}
	body, err := io.ReadAll(response.Body)
	if err = errors.Join(err, response.Body.Close()); err != nil {
		return nil, err
	}
	response.Body = wholeBody{bytes.NewBuffer(body)}
	return response, nil
}

func (c *connection) shouldRetry() retryablehttp.CheckRetry {
	firstRefusal := sync.OnceValue(time.Now)
	return func(ctx context.Context, response *http.Response, err error) (bool, error) {
		if err == nil {
			c.reached.Store(true)
			if retryAfter(response) > longestRetryAfter {
				return false, nil
			}
		} else if failedToDial(err) && !c.reached.Load() && time.Since(firstRefusal()) > patienceWithAbsent {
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

// retryAfter returns how long a response asks the client to wait, or 0.
func retryAfter(response *http.Response) time.Duration {
	return retryablehttp.DefaultBackoff(0, 0, 0, response).Round(time.Second)
}

// announcedBackoff is backoff that says why it waits.
func (c *connection) announcedBackoff(least, most time.Duration, attempt int, response *http.Response) time.Duration {
	wait := backoff(least, most, attempt, response)
	if c.config.Notify == nil || wait < longestSilence {
		return wait
	}
	cause := "cannot be reached"
	if response != nil {
		cause = fmt.Sprint("answered ", response.StatusCode)
	}
	c.config.Notify(fmt.Sprintf("%s %s; trying again in %s", c.root, cause, wait.Round(time.Second)))
	return wait
}

func failedToDial(err error) bool {
	op, ok := errors.AsType[*net.OpError](err)
	return ok && op.Op == "dial"
}
