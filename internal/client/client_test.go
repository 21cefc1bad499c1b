package client

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
)

func against(t *testing.T, handler http.HandlerFunc) *Client {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set(api.ServerHeader, "test")
		handler(w, r)
	}))
	t.Cleanup(server.Close)
	c, err := New(Config{Endpoint: server.URL, Token: "t"})
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestRetriesKeepOneIdempotencyKey(t *testing.T) {
	keys := make(chan string, 10)
	c := against(t, func(w http.ResponseWriter, r *http.Request) {
		switch keys <- r.Header.Get(api.IdempotencyHeader); len(keys) {
		case 1:
			w.WriteHeader(http.StatusTooManyRequests)
		case 2:
			w.WriteHeader(http.StatusBadGateway)
		case 3: // the connection is lost halfway through the body
			w.Header().Set("Content-Length", "100")
			_, _ = fmt.Fprint(w, "{")
		}
	})
	if err := c.Unbind(t.Context(), "bnd_x"); err != nil || len(keys) != 4 {
		t.Fatalf("%v after %d requests", err, len(keys))
	}
	if first := <-keys; first == "" || first != <-keys || first != <-keys || first != <-keys {
		t.Error("the key changed")
	}
}

func TestBackoffHonoursRetryAfterAndJitters(t *testing.T) {
	told := &http.Response{StatusCode: http.StatusTooManyRequests, Header: http.Header{"Retry-After": {"7"}}}
	waits := map[time.Duration]bool{}
	for range 20 {
		waits[backoff(time.Second, time.Minute, 0, nil)] = true
		if wait := backoff(time.Millisecond, time.Second, 0, told); wait < 7*time.Second || wait > 8*time.Second {
			t.Fatalf("waits %s", wait)
		}
	}
	if len(waits) < 10 {
		t.Errorf("only %d different waits", len(waits))
	}
}

func TestCancellingStopsTheRetries(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	var requests atomic.Int32
	c := against(t, func(w http.ResponseWriter, _ *http.Request) {
		requests.Add(1)
		cancel()
		w.WriteHeader(http.StatusServiceUnavailable)
	})
	if _, err := c.Me(ctx); !errors.Is(err, context.Canceled) || requests.Load() != 1 {
		t.Errorf("%v after %d requests", err, requests.Load())
	}
}

func TestListsFollowPages(t *testing.T) {
	c := against(t, func(w http.ResponseWriter, r *http.Request) {
		cursor := r.URL.Query().Get("cursor")
		_, _ = fmt.Fprintf(w, `{"data": [{"name": %q}], "next": %q}`, cursor, map[string]string{"": "a", "a": "b"}[cursor])
	})
	if nodes, err := c.Nodes(t.Context(), "system", ""); err != nil || len(nodes) != 3 || nodes[2].Name != "b" {
		t.Errorf("%v %v", nodes, err)
	}
}

func TestPlainHTTPWarnsOnlyOffLoopback(t *testing.T) {
	for endpoint, warns := range map[string]bool{"": false, "http://localhost:1": false, "http://[::1]:1": false, "https://example.com": false, "http://example.com": true} {
		if warning := (Config{Endpoint: endpoint}).Warning(); strings.Contains(warning, "plain HTTP") != warns {
			t.Errorf("%s: %q", endpoint, warning)
		}
	}
}

func TestAProxysAnswerIsNamedForWhatItIs(t *testing.T) {
	for status, want := range map[int]string{413: "too large", 302: "redirects to https://sso.example.com/login,", 503: "a wait of 1h0m0s"} {
		c := against(t, func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Del(api.ServerHeader)
			w.Header().Set("Location", "https://sso.example.com/login?state=secret")
			w.Header().Set("Retry-After", "3600")
			w.WriteHeader(status)
		})
		if _, err := c.Me(t.Context()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%d: %v", status, err)
		}
	}
}

func TestALongWaitIsAnnounced(t *testing.T) {
	c := against(t, func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Retry-After", "30")
		w.WriteHeader(http.StatusTooManyRequests)
	})
	ctx, cancel := context.WithCancel(t.Context())
	var told string
	c.config.Notify = func(message string) { told = message; cancel() }
	if _, err := c.Me(ctx); err == nil || !strings.Contains(told, "answered 429; trying again in 3") {
		t.Errorf("%v after %q", err, told)
	}
}

func TestATokenFileMayBeUTF16(t *testing.T) {
	c := against(t, func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		_, _ = fmt.Fprintf(w, `{"access_token": %q}`, r.FormValue("subject_token"))
	})
	file := filepath.Join(t.TempDir(), "token")
	c.config = Config{OIDCTokenFile: file}
	if err := os.WriteFile(file, []byte("\xff\xfea\x00.\x00b\x00\r\x00\n\x00"), 0o600); err != nil {
		t.Fatal(err)
	}
	if token, err := c.bearer(t.Context(), ""); token != "a.b" {
		t.Errorf("%q %v", token, err)
	}
}
