package notify

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"time"
)

// Timeout bounds one delivery.
const Timeout = 10 * time.Second

// Webhook is where events go. Its URL is a secret, so no error repeats it. The zero value is none.
type Webhook struct{ url string }

// NewWebhook checks a URL, which may be empty.
func NewWebhook(target string) (Webhook, error) {
	target = strings.TrimSpace(target)
	parsed, err := url.Parse(target)
	isWeb := err == nil && parsed.Host != "" && (parsed.Scheme == "https" || parsed.Scheme == "http")
	if target != "" && !isWeb {
		return Webhook{}, errors.New("--notify-url must be a URL such as https://hooks.example.com/services/TOKEN")
	}
	return Webhook{url: target}, nil
}

// IsSet reports whether there is a webhook.
func (w Webhook) IsSet() bool { return w.url != "" }

var poster = &http.Client{
	Timeout:       Timeout,
	CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
}

// Post delivers one event, given as JSON.
func (w Webhook) Post(ctx context.Context, event string) error {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, w.url, strings.NewReader(event))
	if err != nil {
		return errors.New("the webhook's URL cannot be used")
	}
	request.Header.Set("Content-Type", "application/json")
	response, err := poster.Do(request)
	if failed, ok := errors.AsType[*url.Error](err); ok {
		return failed.Err
	}
	defer func() { _ = response.Body.Close() }()
	if response.StatusCode >= http.StatusMultipleChoices {
		return fmt.Errorf("the webhook answered %d", response.StatusCode)
	}
	return nil
}
