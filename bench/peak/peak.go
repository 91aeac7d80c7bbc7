// Package peak passes the peak memory of the programs that the benchmark starts back to it, through a file in their
// working folder.
package peak

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
)

const fileName = "peaks"

// Note appends the peak memory of this process to the file.
func Note() error {
	file, err := os.OpenFile(fileName, os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o600)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintln(file, kibibytes())
	return errors.Join(err, file.Close())
}

// kibibytes is the largest resident set where the system reports one, and otherwise what Go has reserved.
func kibibytes() string {
	status, err := os.ReadFile("/proc/self/status")
	if err != nil {
		var stats runtime.MemStats
		runtime.ReadMemStats(&stats)
		return strconv.FormatUint(stats.Sys/1024, 10)
	}
	_, rest, _ := strings.Cut(string(status), "VmHWM:")
	number, _, _ := strings.Cut(rest, "kB")
	return number
}

// Megabytes returns the highest peak that has been noted in a folder.
func Megabytes(dir string) (float64, error) {
	notes, err := os.ReadFile(filepath.Join(dir, fileName))
	if err != nil {
		return 0, err
	}
	var highest float64
	for note := range strings.FieldsSeq(string(notes)) {
		size, err := strconv.ParseFloat(note, 64)
		if err != nil {
			return 0, err
		}
		highest = max(highest, size*1024/1e6)
	}
	return highest, nil
}
