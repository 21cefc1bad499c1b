package server

import (
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"slices"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/service"
)

// snapshotRoute sends its answer in pieces. Encoded whole, a snapshot takes as much memory as the state itself.
func snapshotRoute() route {
	read := func(_ *call, v *access.View) (*access.Snapshot, error) { return v.Snapshot(), nil }
	r := get("/snapshot", "Read all that the caller may read", read, service.AsIs)
	r.serve = func(c *call) error {
		snapshot, err := view(c, read)
		if err == nil {
			c.startJSON(http.StatusOK)
			_ = writeSnapshot(c.w, *snapshot) // fails only if the client has gone
		}
		return err
	}
	return r
}

// writeSnapshot encodes all but the two long lists at once, and sends those ahead of the other records.
// There always are other records: the counters.
func writeSnapshot(w io.Writer, s access.Snapshot) error {
	subjects, bindings := s.Records.Subjects, s.Records.Bindings
	s.Records.Subjects, s.Records.Bindings = nil, nil
	rest, err := json.Marshal(api.Data[access.Snapshot]{Data: s})
	if err != nil {
		return err
	}
	const opening = `"records":{`
	head, tail, _ := bytes.Cut(rest, []byte(opening))
	if err := writeList(w, string(head)+opening+`"subjects":`, subjects); err != nil {
		return err
	}
	if err := writeList(w, `,"bindings":`, bindings); err != nil {
		return err
	}
	_, err = w.Write(slices.Concat([]byte(","), tail, []byte("\n")))
	return err
}

func writeList[T access.Record](w io.Writer, prefix string, records []T) error {
	const pieceSize = 64 << 10
	piece := bytes.NewBufferString(prefix + "[")
	encoder := json.NewEncoder(piece)
	for i, record := range records {
		if i > 0 {
			piece.WriteByte(',')
		}
		err := encoder.Encode(record)
		if err == nil && piece.Len() >= pieceSize {
			_, err = piece.WriteTo(w)
		}
		if err != nil {
			return err
		}
	}
	piece.WriteByte(']')
	_, err := piece.WriteTo(w)
	return err
}
