package auth

import (
	"context"
	"crypto"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"github.com/go-jose/go-jose/v4"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/refuse"
)

// How an outside issuer's keys are kept. The library's own key set never drops a key, and fetches for every bad token.
const (
	longestKeyLife  = 5 * time.Minute
	shortestKeyLife = time.Second // also the pause after a failed fetch
	// unknownKeyPause is the least time between two fetches for a key that the issuer may just have added.
	unknownKeyPause = 10 * time.Second
	issuerTimeout   = 5 * time.Second
	largestKeySet   = 1 << 20
)

var issuerClient = &http.Client{Timeout: issuerTimeout}

// issuer is one outside issuer with its current keys.
type issuer struct {
	url string

	mu           sync.Mutex
	metadata     *issuerMetadata
	keys         *oidc.StaticKeySet
	failure      error
	expires      time.Time
	lookedForKey time.Time
}

type issuerMetadata struct {
	Authorization string   `json:"authorization_endpoint"`
	Token         string   `json:"token_endpoint"`
	Keys          string   `json:"jwks_uri"`
	Algorithms    []string `json:"id_token_signing_alg_values_supported"`
}

// current returns keys that the issuer still publishes. With lookAgain, it fetches them early if it has not just done so.
func (i *issuer) current(ctx context.Context, lookAgain bool) (*oidc.StaticKeySet, *issuerMetadata, error) {
	i.mu.Lock()
	defer i.mu.Unlock()
	now := time.Now()
	expired := !now.Before(i.expires)
	early := lookAgain && now.Sub(i.lookedForKey) >= unknownKeyPause
	if !expired && !early {
		return i.keys, i.metadata, i.failure
	}
	if early {
		i.lookedForKey = now
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), issuerTimeout) // others wait for this fetch too
	defer cancel()
	life, err := i.fetch(ctx)
	if err == nil {
		i.failure = nil
		i.expires = now.Add(life)
		return i.keys, i.metadata, nil
	}
	refusal := refuse.With(
		refuse.Unavailable,
		"the keys of the issuer %s cannot be fetched; try again, and check that the server can reach it",
		i.url,
	)
	err = fmt.Errorf("%w: %w", refusal, err)
	if expired { // otherwise the keys that it has stay good
		i.failure = err
		i.expires = time.Now().Add(shortestKeyLife)
	}
	return nil, nil, err
}

func (i *issuer) fetch(ctx context.Context) (life time.Duration, err error) {
	provider, err := oidc.NewProvider(oidc.ClientContext(ctx, issuerClient), i.url)
	if err != nil {
		return 0, err
	}
	var metadata issuerMetadata
	if err := provider.Claims(&metadata); err != nil {
		return 0, err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, metadata.Keys, nil)
	if err != nil {
		return 0, err
	}
	response, err := issuerClient.Do(request)
	if err != nil {
		return 0, err
	}
	defer func() { _ = response.Body.Close() }()
	if response.StatusCode != http.StatusOK {
		return 0, fmt.Errorf("%s answered %s", metadata.Keys, response.Status)
	}
	keys, err := readKeys(io.LimitReader(response.Body, largestKeySet))
	if err != nil {
		return 0, fmt.Errorf("%s is no key set: %w", metadata.Keys, err)
	}
	i.keys = &oidc.StaticKeySet{PublicKeys: keys}
	i.metadata = &metadata
	return keyLife(response.Header), nil
}

// readKeys passes over the keys that it cannot use, as RFC 7517 asks.
func readKeys(body io.Reader) (keys []crypto.PublicKey, err error) {
	var set struct {
		Keys []json.RawMessage `json:"keys"`
	}
	if err := json.NewDecoder(body).Decode(&set); err != nil {
		return nil, err
	}
	for _, text := range set.Keys {
		var key jose.JSONWebKey
		if key.UnmarshalJSON(text) == nil && key.IsPublic() && key.Use != "enc" {
			keys = append(keys, key.Key)
		}
	}
	return keys, nil
}

// keyLife is how long the response's Cache-Control lets it be kept, within our own bounds.
func keyLife(header http.Header) time.Duration {
	life := longestKeyLife
	age, _ := strconv.ParseUint(header.Get("Age"), 10, 31)
	for directive := range strings.SplitSeq(strings.Join(header.Values("Cache-Control"), ","), ",") {
		name, value, _ := strings.Cut(strings.ToLower(strings.TrimSpace(directive)), "=")
		switch name {
		case "no-store", "no-cache":
			life = 0
		case "max-age":
			seconds, _ := strconv.ParseUint(strings.Trim(value, `"`), 10, 31)
			life = min(life, (time.Duration(seconds)-time.Duration(age))*time.Second)
		}
	}
	return max(life, shortestKeyLife)
}
