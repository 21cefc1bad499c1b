// Package terminal keeps users' text from acting on a terminal, and adds colour where it is wanted.
package terminal

import (
	"os"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/term"
)

// Plain replaces control and formatting characters with visible escapes.
func Plain(text string) string {
	var plain strings.Builder
	for _, r := range text {
		if unicode.IsGraphic(r) {
			plain.WriteRune(r)
		} else {
			plain.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		}
	}
	return plain.String()
}

// Interactive reports whether a person is watching the file.
func Interactive(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }

// Palette colours text if it is true.
type Palette bool

// PaletteFor colours only on a terminal, and heeds NO_COLOR.
func PaletteFor(f *os.File) Palette {
	return Palette(Interactive(f) && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb")
}

// Colour is an ANSI rendition.
type Colour string

// The colours in use.
const (
	Bold   Colour = "1"
	Red    Colour = "31"
	Green  Colour = "32"
	Yellow Colour = "33"
)

// Paint returns the text made plain, and coloured if the palette is on.
func (p Palette) Paint(colour Colour, text string) string {
	if !p || colour == "" {
		return Plain(text)
	}
	return "\x1b[" + string(colour) + "m" + Plain(text) + "\x1b[0m"
}
