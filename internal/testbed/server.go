package testbed

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"path"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/client"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/service"
)

// Server is the real server, in this process. Its embedded client is the operator's.
type Server struct {
	*client.Client
	T        testing.TB
	URL      string
	Database string
	Service  *service.Service
	Handler  http.Handler
	Logged   *Buffer
	Operator string // a token
}

// Options are what a test may choose about a server.
type Options struct {
	server.Config
	Service  service.Options
	Database string
	Wrap     func(http.Handler) http.Handler
}

// Buffer is a buffer that goroutines can share.
type Buffer struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (b *Buffer) Write(data []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text.Write(data)
}

func (b *Buffer) String() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text.String()
}

// Start starts a server, on a new SQLite database unless it is given one.
func Start(t testing.TB, o Options) *Server {
	t.Helper()
	s := &Server{T: t, Database: cmp.Or(o.Database, SQLite(t)), Logged: &Buffer{}}
	s.Service = Must(o.Service.Open(t.Context(), s.Database))
	o.Log = slog.New(slog.NewJSONHandler(s.Logged, nil))
	o.Version = "test"
	s.Handler = Must(server.New(s.Service, o.Config))
	if o.Wrap != nil {
		s.Handler = o.Wrap(s.Handler)
	}
	listening := httptest.NewServer(s.Handler)
	t.Cleanup(func() {
		listening.Close()
		Check(t, s.Service.Close())
	})
	s.URL = listening.URL
	s.Operator = s.TokenOf("operator")
	s.Client = Must(client.New(client.Config{Endpoint: s.URL, Token: s.Operator}))
	return s
}

// TokenOf makes a token for a subject.
func (s *Server) TokenOf(subject string) string {
	return Must(s.Service.Issue(context.Background(), subject, time.Hour)).AccessToken
}

// As returns a subject's client.
func (s *Server) As(subject string) *client.Client {
	return Must(client.New(client.Config{Endpoint: s.URL, Token: s.TokenOf(subject)}))
}

// ID returns the id of a path.
func (s *Server) ID(node string) access.ID { return Must(s.Locate(context.Background(), node)) }

// Make creates a node at a path.
func (s *Server) Make(kind access.Kind, at string) access.ID {
	parent := access.System
	if dir := path.Dir(at); dir != "." {
		parent = s.ID(dir)
	}
	return Must(
		s.CreateNode(context.Background(), api.NodeInput{Kind: kind, NodePatch: admin.NodePatch{Parent: &parent, Name: new(path.Base(at))}}),
	).ID
}

// Add adds a member, and returns the user's id.
func (s *Server) Add(node, address, policy string) access.ID {
	return Must(s.AddMember(context.Background(), s.ID(node), admin.MemberInput{User: address, Policy: policy})).Subject
}

// Allows asks for one answer.
func (s *Server) Allows(subject, scope, node string) bool {
	return Must(s.Check(context.Background(), subject, scope, node)).Allowed
}

// Answer is a response.
type Answer struct {
	Status int
	Header http.Header
	Body   string
}

// Field returns a value of the JSON body by its dotted path.
func (a Answer) Field(dotted string) string {
	raw := json.RawMessage(a.Body)
	for name := range strings.SplitSeq(dotted, ".") {
		var fields map[string]json.RawMessage
		_ = json.Unmarshal(raw, &fields) // what is not there reads as empty
		raw = fields[name]
	}
	return strings.Trim(string(raw), `"`)
}

// Call makes a request such as "GET /me", under the API's prefix unless the path starts with //.
// Headers come as names and values in turn.
func (s *Server) Call(token, line, body string, headers ...string) Answer {
	method, target, _ := strings.Cut(line, " ")
	if rooted, ok := strings.CutPrefix(target, "//"); ok {
		target = "/" + rooted
	} else {
		target = api.Prefix + target
	}
	request := Must(http.NewRequest(method, s.URL+target, strings.NewReader(body)))
	request.Header.Set("Content-Type", "application/json")
	if token != "" {
		request.Header.Set("Authorization", "Bearer "+token)
	}
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	response, err := http.DefaultClient.Do(request)
	Check(s.T, err)
	defer func() { _ = response.Body.Close() }()
	return Answer{response.StatusCode, response.Header, string(Must(io.ReadAll(response.Body)))}
}

// Expect makes a request as the operator, and checks its status and phrases of its body.
func (s *Server) Expect(status int, line, body string, phrases ...string) Answer {
	s.T.Helper()
	return s.ExpectAs(s.Operator, status, line, body, phrases...)
}

// ExpectAs does the same with another token.
func (s *Server) ExpectAs(token string, status int, line, body string, phrases ...string) Answer {
	s.T.Helper()
	answer := s.Call(token, line, body)
	if answer.Status != status {
		s.T.Errorf("%.200s: got %d, want %d: %s", line, answer.Status, status, answer.Body)
	}
	Contains(s.T, answer.Body, phrases...)
	return answer
}

// Roster returns addresses with one policy, for a bulk write.
func Roster(count int, policy string) map[string]string {
	members := make(map[string]string, count)
	for i := range count {
		members[fmt.Sprintf("user%d@example.com", i)] = policy
	}
	return members
}

// Dump returns every record that the server holds, in a fixed order.
func Dump(s *Server) string {
	var lines []string
	for _, record := range Must(s.Snapshot(context.Background())).Records.All() {
		lines = append(lines, string(Must(json.Marshal(record))))
	}
	slices.Sort(lines)
	return strings.Join(lines, "\n")
}
