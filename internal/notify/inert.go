package notify

import (
	"regexp"
	"slices"
	"strings"
)

// Slack reads &, < and > as the start of a mention or a link. It also makes links of whatever looks like a URL or
// a domain, whatever a webhook's parse says, and other chat servers act on a bare @channel.

// joiner is invisible, and keeps what stands on its two sides from being read as one word.
const joiner = "\u2060"

var (
	entities = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;")
	address  = regexp.MustCompile(`^[\w.+-]+@[\w.-]+[,:]?$`)
	domain   = regexp.MustCompile(`([.。])([\pL\pN])`)
	scheme   = regexp.MustCompile(`(\pL:)([^\s\pN])`)
	sigils   = strings.NewReplacer("@", "@"+joiner, "#", "#"+joiner, "](", "]"+joiner+"(")
)

// inert keeps text from mentioning anyone or linking anywhere. It leaves alone the given addresses, which are the server's own words.
func inert(text string, addresses ...string) string {
	words := strings.Split(text, " ")
	for i, word := range words {
		if address.MatchString(word) && slices.Contains(addresses, strings.TrimRight(word, ".,:")) {
			continue
		}
		word = domain.ReplaceAllString(word, "${1}"+joiner+"${2}")
		word = scheme.ReplaceAllString(word, "${1}"+joiner+"${2}")
		words[i] = sigils.Replace(word)
	}
	return entities.Replace(strings.Join(words, " "))
}
