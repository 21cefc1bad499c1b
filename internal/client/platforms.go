package client

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"time"
)

// withPlatformToken signs in with the OIDC token that HCP Terraform or GitHub Actions offers a job, if it does.
func (c Config) withPlatformToken() Config {
	c.OIDCToken = os.Getenv("TFC_WORKLOAD_IDENTITY_TOKEN")
	job := githubJob{url: os.Getenv("ACTIONS_ID_TOKEN_REQUEST_URL"), token: os.Getenv("ACTIONS_ID_TOKEN_REQUEST_TOKEN")}
	if root, err := c.Root(); err == nil && c.OIDCToken == "" && job.url != "" && job.token != "" {
		job.audience = cmp.Or(os.Getenv("MEMBERSHIP_OIDC_AUDIENCE"), root.String())
		c.github = job
	}
	return c
}

// githubJob is how a job of GitHub Actions asks for OIDC tokens.
type githubJob struct{ url, token, audience string }

// githubClient trusts the system's authorities, whatever ca_file says of the server's.
var githubClient = &http.Client{Timeout: 30 * time.Second}

// fetch gets a new token each time, as one lasts only minutes.
func (j githubJob) fetch(ctx context.Context) (string, error) {
	const advice = "GitHub Actions gave no OIDC token (%s); give the job the permission id-token: write, or run it again"
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, with(j.url, "audience", j.audience), nil)
	if err != nil {
		return "", fmt.Errorf(advice, "ACTIONS_ID_TOKEN_REQUEST_URL is no URL")
	}
	request.Header.Set("Authorization", "Bearer "+j.token)
	response, err := githubClient.Do(request)
	if err != nil {
		return "", fmt.Errorf(advice, errors.Unwrap(err).Error())
	}
	defer func() { _ = response.Body.Close() }()
	var answer struct {
		Value string `json:"value"`
	}
	if json.NewDecoder(io.LimitReader(response.Body, 1<<20)).Decode(&answer) != nil || answer.Value == "" {
		return "", fmt.Errorf(advice, response.Status)
	}
	return answer.Value, nil
}
