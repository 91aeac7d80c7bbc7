package input

import (
	"strconv"
	"testing"
)

func TestAppendQuoteAgreesWithStrconv(t *testing.T) {
	for c := range 256 {
		text := "a" + string([]byte{byte(c)}) + "b"
		if got := string(AppendQuote([]byte("x"), text)); got != "x"+strconv.Quote(text) {
			t.Errorf("%q: got %s", text, got)
		}
	}
}
