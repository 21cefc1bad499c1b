package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

// serveBare decodes the same request and encodes a constant answer. To a GET it only says 200.
func serveBare() {
	listener := testbed.Must(net.Listen("tcp", "127.0.0.1:0"))
	fmt.Fprintf(os.Stderr, "http://%s\n", listener.Addr())
	must(http.Serve(listener, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodGet {
			return
		}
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

// inParallel measures so many calls, over all connections.
func inParallel(calls int, call func(i int)) func() time.Duration {
	return func() time.Duration {
		return timed(func() {
			var workers sync.WaitGroup
			for first := range connections {
				workers.Go(func() {
					for i := first; i < calls; i += connections {
						call(i)
					}
				})
			}
			workers.Wait()
		})
	}
}

func (p *process) load(queries []query, verified bool) func() time.Duration {
	return inParallel(len(queries), func(i int) { verify(p.evaluate(queries[i]) == queries[i].allowed || !verified, queries[i].user) })
}

const batchSize = 100

func (p *process) batches(queries []query) func() time.Duration {
	return inParallel(len(queries)/batchSize, func(i int) {
		batch := queries[i*batchSize:][:batchSize]
		items := make([]string, batchSize)
		for j, q := range batch {
			items[j] = q.asJSON()
		}
		answer := send(http.MethodPost, p.url+"/access/v1/evaluations", p.token, `{"evaluations":[`+strings.Join(items, ",")+`]}`)
		for _, q := range batch {
			_, answer, _ = strings.Cut(answer, `{"decision":`)
			verify(answer != "" && strings.HasPrefix(answer, "true") == q.allowed, q.user)
		}
	})
}

// forwards asks as a proxy would about requests that are all to be let through.
func (p *process) forwards(token string, count int, stacks int) func() time.Duration {
	return inParallel(count, func(i int) {
		send(http.MethodGet, fmt.Sprint(p.url, "/access/v1/forward?node=acme/s", i%stacks), token, "")
	})
}

func compareRates(measure, target string, count int, ours, baseline func() time.Duration) {
	a, b := medians(7, ours, baseline)
	rate := func(d time.Duration) string { return fmt.Sprintf("%.0f/s", float64(count)/d.Seconds()) }
	row(measure, rate(a), rate(b), float64(b)/float64(a), target)
}

func overHTTP() {
	s := newSized(10_000)
	defer s.stop()
	queries := s.queries(30_000)
	count := len(queries)
	bare := launch(testbed.Must(os.Executable()), "bare")
	defer bare.stop()
	bare.token = s.token
	compareRates(
		"AuthZEN evaluations on SQLite, against a bare handler",
		"at least 0.8",
		count,
		s.load(queries, true),
		bare.load(queries, false),
	)
	compareRates("Decisions in batches of 100, against single requests", "at least 15", count, s.batches(queries), s.load(queries, true))
	testbed.Must(s.AddMember(context.Background(), s.org, admin.MemberInput{User: "editor@example.com", Policy: "Editor"}))
	forwards := func(p *process) func() time.Duration {
		return p.forwards(s.tokenOf("editor@example.com"), count, len(s.stacks))
	}
	compareRates(
		"`/access/v1/forward`, against a bare handler that reads no body",
		"at least 0.75",
		count,
		forwards(s.process),
		forwards(bare),
	)

	postgres, stop, err := testbed.StartPostgres()
	must(err)
	defer stop()
	p := s.useFeatures(s.serve(postgres))
	defer p.stop()
	compareRates(
		"AuthZEN evaluations on PostgreSQL, against a bare handler",
		"at least 0.7",
		count,
		p.load(queries, true),
		bare.load(queries, false),
	)
}
