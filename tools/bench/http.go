package main

import (
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

// serveBare decodes the same request and encodes a constant answer.
func serveBare() {
	listener := testbed.Must(net.Listen("tcp", "127.0.0.1:0"))
	fmt.Fprintf(os.Stderr, "http://%s\n", listener.Addr())
	must(http.Serve(listener, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var in struct {
			Subject, Action, Resource struct{ Type, ID, Name string }
		}
		must(json.NewDecoder(r.Body).Decode(&in))
		w.Header().Set("Content-Type", "application/json")
		must(json.NewEncoder(w).Encode(struct {
			Decision bool `json:"decision"`
		}{}))
	})))
}

const connections = 16

var loadClient = &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: connections}}

// send makes a request that must succeed, and returns the body of its response.
func send(method, url, token, body string) string {
	request := testbed.Must(http.NewRequest(method, url, strings.NewReader(body)))
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("Authorization", "Bearer "+token)
	response, err := loadClient.Do(request)
	must(err)
	answer := string(testbed.Must(io.ReadAll(response.Body)))
	must(response.Body.Close())
	verify(response.StatusCode < http.StatusMultipleChoices, answer)
	return answer
}

func (q query) asJSON() string {
	subject := `"subject":{"type":"user","id":"` + q.user + `"}`
	return `{` + subject + `,"action":{"name":"` + q.scope + `"},"resource":{"type":"stack","id":"` + string(q.stack) + `"}}`
}

func (p *process) evaluate(q query) bool {
	return strings.HasPrefix(send(http.MethodPost, p.url+"/access/v1/evaluation", p.token, q.asJSON()), `{"decision":true`)
}

func (p *process) load(queries []query, verified bool) func() time.Duration {
	return func() time.Duration {
		return timed(func() {
			var workers sync.WaitGroup
			for first := range connections {
				workers.Go(func() {
					for i := first; i < len(queries); i += connections {
						verify(p.evaluate(queries[i]) == queries[i].allowed || !verified, queries[i].user)
					}
				})
			}
			workers.Wait()
		})
	}
}

func overHTTP() {
	w := newWorkload(10_000)
	queries := w.queries(30_000)
	bare := launch(testbed.Must(os.Executable()), "bare")
	defer bare.stop()
	postgres, stop, err := testbed.StartPostgres()
	must(err)
	defer stop()
	for _, c := range [][3]string{{"SQLite", newDatabase(), "at least 0.6"}, {"PostgreSQL", postgres, "at least 0.3"}} {
		func() {
			p := w.serve(c[1])
			defer p.stop()
			bare.token = p.token
			a, b := medians(5, p.load(queries, true), bare.load(queries, false))
			rate := func(d time.Duration) string { return fmt.Sprintf("%.0f/s", float64(len(queries))/d.Seconds()) }
			row("AuthZEN evaluations on "+c[0]+", against a bare handler", rate(a), rate(b), float64(b)/float64(a), c[2])
		}()
	}
}
