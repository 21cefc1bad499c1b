package testbed

import (
	"crypto/rand"
	"crypto/rsa"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/go-jose/go-jose/v4/jwt"
)

// Issuer is an OIDC issuer such as a CI platform or a company runs.
type Issuer struct {
	URL      string
	Key      jose.SigningKey
	Requests *atomic.Int64
	// Answer, once set, serves the key set in place of the usual handler.
	Answer *atomic.Pointer[http.HandlerFunc]
}

var issuerKey = sync.OnceValue(func() *rsa.PrivateKey { return Must(rsa.GenerateKey(rand.Reader, 2048)) })

// StartIssuer starts an issuer on loopback.
func StartIssuer(t testing.TB) Issuer {
	requests := &atomic.Int64{}
	answer := &atomic.Pointer[http.HandlerFunc]{}
	listening := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		requests.Add(1)
		if other := answer.Load(); other != nil && r.URL.Path == "/keys" {
			(*other)(w, r)
			return
		}
		w.Header().Set("Content-Type", "application/json")
		if r.URL.Path == "/keys" {
			_ = json.NewEncoder(w).Encode(jose.JSONWebKeySet{Keys: []jose.JSONWebKey{{Key: &issuerKey().PublicKey, Algorithm: "RS256"}}})
			return
		}
		_, _ = fmt.Fprintf(
			w,
			`{"issuer": "http://%s", "jwks_uri": "http://%[1]s/keys", "id_token_signing_alg_values_supported": ["RS256"]}`,
			r.Host,
		)
	}))
	t.Cleanup(listening.Close)
	return Issuer{listening.URL, jose.SigningKey{Algorithm: jose.RS256, Key: issuerKey()}, requests, answer}
}

// Token signs a token for the audience "membership", with claims in JSON laid over the usual ones.
func (i Issuer) Token(claims string) string {
	all := map[string]any{"iss": i.URL, "aud": "membership", "sub": "repo:example/access", "exp": time.Now().Add(time.Hour).Unix()}
	if err := json.Unmarshal([]byte(claims), &all); err != nil {
		panic(err)
	}
	return Must(jwt.Signed(Must(jose.NewSigner(i.Key, nil))).Claims(all).Serialize())
}
