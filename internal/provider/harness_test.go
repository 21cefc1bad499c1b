package provider_test

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-framework/providerserver"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/plancheck"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/provider"
	. "github.com/terraform-provider-membership/terraform-provider-membership/internal/testbed"
)

// TestMain serves the provider at its real address. The test framework's default is one that OpenTofu refuses.
func TestMain(m *testing.M) {
	address := strings.Split(api.ProviderAddress, "/")
	if err := errors.Join(os.Setenv(resource.EnvTfAccProviderHost, address[0]), os.Setenv(resource.EnvTfAccProviderNamespace, address[1])); err != nil {
		panic(err)
	}
	Main(m)
}

type step = resource.TestStep

var factories = map[string]func() (tfprotov6.ProviderServer, error){"membership": providerserver.NewProtocol6WithError(provider.New("test"))}

func signedIn(endpoint, token string) string {
	return fmt.Sprintf("provider \"membership\" {\n endpoint = %q\n token = %q\n}\n", endpoint, token)
}

// play runs steps with real Terraform, as the operator unless a step configures the provider itself.
// After each apply, the next plan must be empty.
func play(t *testing.T, s *Server, steps ...step) {
	t.Helper()
	for i, one := range steps {
		if one.Config != "" && !strings.Contains(one.Config, `provider "membership"`) {
			steps[i].Config = signedIn(s.URL+"/api/membership/", s.Operator) + one.Config
		}
		if one.Config != "" {
			steps[i].Config = Requirements + steps[i].Config
		}
	}
	resource.UnitTest(t, resource.TestCase{ProtoV6ProviderFactories: factories, Steps: steps})
}

func started(t *testing.T) *Server {
	t.Parallel()
	return Start(t, Options{})
}

// says matches a message however Terraform wraps it.
func says(words string) *regexp.Regexp {
	return regexp.MustCompile(strings.ReplaceAll(regexp.QuoteMeta(words), " ", `\s+`))
}

func plans(address string, action plancheck.ResourceActionType) resource.ConfigPlanChecks {
	return resource.ConfigPlanChecks{PreApply: []plancheck.PlanCheck{plancheck.ExpectResourceAction("membership_"+address, action)}}
}

// block writes a resource from "type.name" and its arguments, in which @type.name is that resource's id.
func block(address string, arguments ...string) string {
	kind, name, _ := strings.Cut(address, ".")
	body := regexp.MustCompile(`(^|[ (\[])@(\w+\.\w+)`).ReplaceAllString(strings.Join(arguments, "\n"), "${1}membership_$2.id")
	return fmt.Sprintf("resource \"membership_%s\" %q {\n%s\n}\n", kind, name, body)
}

const inAcme = "organization_id = @organization.acme"

var acme = block("organization.acme", `name = "acme"`)

func user(email, policy string) string {
	return block("organization_user.ada", inAcme, fmt.Sprintf("email = %q", email), "policy = "+policy)
}
