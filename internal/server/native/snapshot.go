package native

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/url"

	"github.com/terraform-provider-membership/terraform-provider-membership/internal/access"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/admin"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/api"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/server/route"
	"github.com/terraform-provider-membership/terraform-provider-membership/internal/service"
)

// snapshotRoute sends its answer in pieces. Encoded whole, a snapshot takes as much memory as the state itself.
func (s Server) snapshotRoute() route.Route {
	read := func(c *route.Call, v *admin.View) (*access.Snapshot, error) {
		snapshot := snapshotFor(c.Query, v)
		if v.ManagesAccounts() {
			snapshot.Issuers = s.Issuers
		}
		return snapshot, nil
	}
	r := route.Get("/snapshot", "Read all that the caller may read, or what of it bears on some subjects", read, service.AsIs).
		Taking("aboutSubject", "aboutGroup", "aboutNode")
	r.Serve = func(c *route.Call) error {
		snapshot, err := route.View(c, read)
		if err == nil {
			c.StartJSON(http.StatusOK)
			_ = writeSnapshot(c.Writer, *snapshot) // fails only if the client has gone
		}
		return err
	}
	return r
}

func snapshotFor(query url.Values, v *admin.View) *access.Snapshot {
	if !query.Has("aboutSubject") {
		return v.Snapshot()
	}
	return v.SnapshotAbout(query["aboutSubject"], query["aboutGroup"], query["aboutNode"])
}

// writeSnapshot encodes all but the two long lists at once, and sends those ahead of the other records.
// There always are other records: the counters.
func writeSnapshot(w io.Writer, s access.Snapshot) error {
	subjects := s.Records.Subjects
	bindings := s.Records.Bindings
	s.Records.Subjects = nil
	s.Records.Bindings = nil
	rest, err := json.Marshal(api.Data[access.Snapshot]{Data: s})
	if err != nil {
		return err
	}
	const opening = `"records":{`
	head, tail, _ := bytes.Cut(rest, []byte(opening))
	out := bufio.NewWriterSize(w, 64<<10)
	if err := writeList(out, string(head)+opening+`"subjects":`, subjects); err != nil {
		return err
	}
	if err := writeList(out, `,"bindings":`, bindings); err != nil {
		return err
	}
	_, _ = fmt.Fprintf(out, ",%s\n", tail) // Flush reports a failed write
	return out.Flush()
}

// writeList checks only some writes: after one fails, a bufio.Writer fails all.
func writeList[T access.Record](out *bufio.Writer, prefix string, records []T) error {
	_, _ = out.WriteString(prefix + "[")
	encoder := json.NewEncoder(out)
	for i, record := range records {
		if i > 0 {
			_ = out.WriteByte(',')
		}
		if err := encoder.Encode(record); err != nil {
			return err
		}
	}
	return out.WriteByte(']')
}
