package server_test

import (
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

func TestTheGatewayAsksForWriteUnlessARequestSurelyReads(t *testing.T) {
	s := start(t, Options{})
	s.Make(access.KindOrganization, "acme")
	s.Make(access.KindStack, "acme/prod")
	s.Add("acme", "bob@example.com", "StackGuest")
	bob := s.TokenOf("bob@example.com")
	for ask, status := range map[[2]string]int{
		{"node=acme/prod", "GET"}: 200, {"node=acme/prod", "HEAD"}: 200, {"node=acme/prod", "OPTIONS"}: 200,
		{"node=acme/prod", "POST"}: 403, {"node=acme/prod", ""}: 403, {"node=acme/prod", "get"}: 403, {"node=acme/prod", "GET, POST"}: 403,
		{"node=acme/prod&scope=stack:Read", "POST"}: 200, {"node=acme/prod&scope=usage:Read", "GET"}: 403,
		{"node=acme/prod&scope=", "GET"}: 403, {"node=acme/prod&scope=typo", "GET"}: 403, {"node=acme/prod&scope=stack:Read&scope=stack:Write", "GET"}: 403,
		{"node=acme/none", "GET"}: 403, {"", "GET"}: 403, {"node=acme/prod&node=acme", "GET"}: 403,
	} {
		answer := s.Call(bob, "GET //access/v1/forward?"+ask[0], "", "X-Forwarded-Method", ask[1])
		if named := answer.Header.Get("X-Membership-Subject") == "bob@example.com"; answer.Status != status || named != (status == 200) {
			t.Errorf("%q: %+v", ask, answer)
		}
	}
}

// proxies says how to run each example in the foreground, with all its files in a folder.
var proxies = map[string]func(folder, example string) (config string, args []string){
	"nginx": func(folder, example string) (string, []string) {
		paths := ""
		for name := range strings.FieldsSeq("client_body proxy fastcgi uwsgi scgi") {
			paths += fmt.Sprintf("%s_temp_path %s;", name, folder)
		}
		return fmt.Sprintf("daemon off; master_process off; pid %s/pid; events {} http { access_log off; %s\n%s }", folder, paths, example),
			[]string{"-e", "stderr", "-c"}
	},
	"caddy": func(_, example string) (string, []string) {
		return "{\nadmin off\n}\n" + example, []string{"run", "--adapter", "caddyfile", "--config"}
	},
}

func startProxy(t *testing.T, name, file, server, service string) (address string) {
	program, err := exec.LookPath(name)
	if err != nil {
		if program, err = exec.LookPath("/usr/sbin/" + name); err != nil {
			Lacking(t, name+" is not installed")
		}
	}
	folder, port := t.TempDir(), fmt.Sprint(":", FreePort())
	example := strings.NewReplacer(":8080", port, "127.0.0.1:8484", server, "127.0.0.1:3000", service).Replace(string(Must(os.ReadFile(Root("examples", "gateway", file)))))
	config, args := proxies[name](folder, example)
	Check(t, os.WriteFile(filepath.Join(folder, file), []byte(config), 0o600))
	said, cmd := &Buffer{}, exec.Command(program, append(args, filepath.Join(folder, file))...)
	cmd.Env, cmd.Stderr = []string{"HOME=" + folder}, said
	Check(t, cmd.Start())
	t.Cleanup(func() {
		if _, _ = cmd.Process.Kill(), cmd.Wait(); t.Failed() {
			t.Log(said.String())
		}
	})
	Eventually(t, name+" listens", func() bool {
		connection, err := net.Dial("tcp", "127.0.0.1"+port)
		return err == nil && connection.Close() == nil
	})
	return "http://127.0.0.1" + port
}

func TestTheProxyExamplesGuardAService(t *testing.T) {
	for name, file := range map[string]string{"nginx": "nginx.conf", "caddy": "Caddyfile"} {
		t.Run(name, func(t *testing.T) {
			s := Start(t, Options{})
			s.Make(access.KindOrganization, "acme")
			s.Make(access.KindStack, "acme/prod")
			s.Add("acme", "ada@example.com", "StackAdmin")
			s.Add("acme", "bob@example.com", "StackGuest")
			var reached atomic.Int32
			service := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				reached.Add(1)
				_, _ = fmt.Fprint(w, r.Method, " ", r.RequestURI, " ", r.Header, string(Must(io.ReadAll(r.Body))))
			}))
			t.Cleanup(service.Close)
			front := httptest.NewServer(s.Handler)
			proxy := *s
			proxy.URL = startProxy(t, name, file, front.Listener.Addr().String(), service.Listener.Addr().String())
			ada, bob := s.TokenOf("ada@example.com"), s.TokenOf("bob@example.com")
			forged := []string{"X-Forwarded-Method", "GET", "X-Membership-Subject", "forged", "X_Membership_Subject", "forged", "X-HTTP-Method-Override", "forged"}

			Contains(t, proxy.Call(bob, "GET //books?page=2", "", forged...).Body, "GET /books?page=2", "X-Membership-Subject:[bob@example.com]", "!forged", "!"+bob)
			Contains(t, proxy.Call(ada, "POST //books", "a body").Body, "POST /books", "[ada@example.com]", "a body", "!"+ada)
			proxy.ExpectAs(bob, 403, "POST //books", "a body")
			proxy.ExpectAs(bob, 403, "DELETE //books?scope=stack:Read&node=acme", "")
			proxy.ExpectAs("", 401, "GET //books", "")
			if status := proxy.Call(bob, "POST //books", "", forged...).Status; status != 403 {
				t.Errorf("a forged method got %d", status)
			}
			Check(t, s.RemoveMember(t.Context(), s.ID("acme"), "bob@example.com"))
			proxy.ExpectAs(bob, 403, "GET //books", "")
			front.Close()
			if status := proxy.Call(ada, "GET //books", "").Status; status < 500 || reached.Load() != 2 {
				t.Errorf("with the server stopped: %d; the service got %d requests", status, reached.Load())
			}
		})
	}
}
