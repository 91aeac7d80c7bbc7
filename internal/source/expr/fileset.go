package expr

import (
	"errors"
	"io/fs"
	"os"
	"path"
	"strings"

	"github.com/bmatcuk/doublestar/v4"
	"github.com/zclconf/go-cty/cty"
)

func (c call) fileSet() (cty.Value, error) {
	return c.withPath(2, func(string) (cty.Value, error) {
		pattern := c.text(1)
		if !c.isText(1) || c.MadeUp.Holds(pattern) {
			return PendingFrom(c.args[1], Pending(Gap{Reason: "the pattern of fileset is not known", At: c.at})), nil
		}
		if strings.Contains(pattern, "..") {
			return cty.NilVal, errors.New("its pattern may lead out of the modules' folders")
		}
		names, err := folder{module: c.module, dir: c.text(0)}.files(pattern)
		if err != nil {
			return cty.NilVal, err
		}
		if len(names) == 0 {
			return Inherit(cty.SetValEmpty(cty.String), c.args[1].Marks()), nil
		}
		return Inherit(cty.SetVal(names), c.args[1].Marks()), nil
	})
}

// folder is a file system that fails wherever a link leads out of the modules' folders.
type folder struct {
	module Module
	dir    string
}

// files returns the names of the regular files that match a pattern.
func (f folder) files(pattern string) ([]cty.Value, error) {
	relative := path.Join(".", pattern)
	matches, err := doublestar.Glob(f, relative, doublestar.WithFailOnIOErrors())
	if err != nil {
		return nil, err
	}
	var names []cty.Value
	for _, match := range matches {
		info, err := f.Stat(match)
		if err != nil {
			return nil, err
		}
		if info.Mode().IsRegular() {
			names = append(names, cty.StringVal(match))
		}
	}
	return names, nil
}

// Stat implements fs.StatFS.
func (f folder) Stat(name string) (fs.FileInfo, error) {
	onDisk, err := f.module.Locate(path.Join(f.dir, name))
	if err != nil {
		return nil, err
	}
	return os.Stat(onDisk)
}

// ReadDir implements fs.ReadDirFS.
func (f folder) ReadDir(name string) ([]fs.DirEntry, error) {
	onDisk, err := f.module.Locate(path.Join(f.dir, name))
	if err != nil {
		return nil, err
	}
	return os.ReadDir(onDisk)
}

// Open implements fs.FS. A search for names opens nothing.
func (f folder) Open(string) (fs.File, error) { return nil, errors.ErrUnsupported }
