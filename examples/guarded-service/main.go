// Command guarded-service is a tiny ledger whose endpoints are guarded by stack:Read and stack:Write.
// It passes each caller's own token to the membership server, so it needs no credentials itself.
package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"log"
	"net/http"
	"os"
	"sync/atomic"
	"time"
)

type entity struct {
	Type string `json:"type,omitempty"`
	ID   string `json:"id,omitempty"`
	Name string `json:"name,omitempty"`
}

type guard struct{ endpoint, stack string }

var client = &http.Client{Timeout: 5 * time.Second}

// ask calls the membership server as the caller of r, and reads the answer into out.
func (g guard) ask(r *http.Request, method, path string, body []byte, out any) error {
	request, err := http.NewRequestWithContext(r.Context(), method, g.endpoint+path, bytes.NewReader(body))
	if err != nil {
		return err
	}
	request.Header.Set("Authorization", r.Header.Get("Authorization"))
	request.Header.Set("Content-Type", "application/json")
	response, err := client.Do(request)
	if err != nil {
		return err
	}
	defer func() { _ = response.Body.Close() }()
	if response.StatusCode != http.StatusOK {
		return fmt.Errorf("the membership server answered %s", response.Status)
	}
	return json.NewDecoder(response.Body).Decode(out)
}

func (g guard) allows(r *http.Request, scope string) (bool, error) {
	var me struct{ Data struct{ ID, Kind string } }
	if err := g.ask(r, http.MethodGet, "/api/membership/me", nil, &me); err != nil {
		return false, err
	}
	question, err := json.Marshal(map[string]entity{
		"subject":  {Type: me.Data.Kind, ID: me.Data.ID},
		"action":   {Name: scope},
		"resource": {Type: "stack", ID: g.stack},
	})
	var answer struct{ Decision bool }
	if err == nil {
		err = g.ask(r, http.MethodPost, "/access/v1/evaluation", question, &answer)
	}
	return answer.Decision, err
}

// require fails closed: an error is a denial.
func (g guard) require(scope string, balance func() int64) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if allowed, err := g.allows(r, scope); err != nil || !allowed {
			http.Error(w, "this needs a token that holds "+scope, http.StatusForbidden)
			return
		}
		_, _ = fmt.Fprintln(w, balance())
	}
}

func ledger(g guard) http.Handler {
	var balance atomic.Int64
	mux := http.NewServeMux()
	mux.Handle("GET /balance", g.require("stack:Read", balance.Load))
	mux.Handle("POST /deposit", g.require("stack:Write", func() int64 { return balance.Add(1) }))
	return mux
}

func main() {
	g := guard{cmp.Or(os.Getenv("MEMBERSHIP_ENDPOINT"), "http://127.0.0.1:8484"), cmp.Or(os.Getenv("STACK"), "acme/prod")}
	address := cmp.Or(os.Getenv("LISTEN"), "127.0.0.1:8080")
	server := &http.Server{Addr: address, Handler: ledger(g), ReadHeaderTimeout: 5 * time.Second}
	log.Fatal(server.ListenAndServe())
}
