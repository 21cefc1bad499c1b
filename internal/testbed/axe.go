package testbed

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
)

const (
	axeVersion = "4.14.1"
	axeDigest  = "e6b0ce02b84d892e2e33e403485e7f3d6c29e2be6df65daf44d89ba564139745"
)

// axeSource fetches axe-core, which checks a page's accessibility. No script of the package is run.
var axeSource = sync.OnceValues(func() (string, error) {
	pack := exec.Command("npm", "pack", "--prefer-offline", "--ignore-scripts", "axe-core@"+axeVersion)
	pack.Dir = scratch
	if output, err := pack.CombinedOutput(); err != nil {
		return "", fmt.Errorf("npm could not fetch axe-core: %w\n%s", err, output)
	}
	archive := Must(os.ReadFile(filepath.Join(scratch, "axe-core-"+axeVersion+".tgz")))
	if digest := fmt.Sprintf("%x", sha256.Sum256(archive)); digest != axeDigest {
		panic("axe-core has the unexpected digest " + digest)
	}
	files := tar.NewReader(Must(gzip.NewReader(bytes.NewReader(archive))))
	for Must(files.Next()).Name != "package/axe.min.js" {
		continue
	}
	return string(Must(io.ReadAll(files))), nil
})
