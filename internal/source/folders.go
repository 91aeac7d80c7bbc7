package source

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"terraform-provider-policy/internal/source/config"
)

// folders reads each module's folder once, and knows which files belong to the modules.
type folders struct {
	workDir  string
	openTofu bool
	// installed holds the folder of each module call, by the calls' names joined with dots.
	installed map[string]string
	loaded    map[string]loadedFolder
	// readable holds the real paths of the folders whose files an expression may read.
	readable map[string]bool
	// unchecked holds the modules' folders that are not in readable yet. Most plans read no file.
	unchecked []string
}

type loadedFolder struct {
	module *config.Module
	err    error
}

func newFolders(workDir string, installed map[string]string, openTofu bool) *folders {
	return &folders{
		workDir:   workDir,
		openTofu:  openTofu,
		installed: installed,
		loaded:    map[string]loadedFolder{},
		readable:  map[string]bool{},
		unchecked: append(slices.Collect(maps.Values(installed)), "."),
	}
}

func (f *folders) load(dir string) (*config.Module, error) {
	folder, done := f.loaded[dir]
	if !done {
		folder.module, folder.err = config.Load(f.workDir, dir, f.openTofu)
		f.loaded[dir] = folder
		f.unchecked = append(f.unchecked, dir)
	}
	return folder.module, folder.err
}

// allow makes a folder readable if it really holds a module.
func (f *folders) allow(dir string) {
	resolved, err := realPath(config.Within(f.workDir, dir))
	if err == nil && config.HasSource(resolved) {
		f.readable[resolved] = true
	}
}

func (f *folders) sameFolder(a, b string) bool {
	first, firstErr := os.Stat(config.Within(f.workDir, a))
	second, secondErr := os.Stat(config.Within(f.workDir, b))
	return firstErr == nil && secondErr == nil && os.SameFile(first, second)
}

// locateFile returns where on disk a path is, if that is in a module's folder once links are followed.
func (f *folders) locateFile(path string) (string, error) {
	for _, dir := range f.unchecked {
		f.allow(dir)
	}
	f.unchecked = nil
	onDisk := config.Within(f.workDir, path)
	resolved, err := realPath(onDisk)
	if err != nil {
		return "", err
	}
	inHome := strings.HasPrefix(path, "~") // Terraform expands it
	for dir := resolved; !inHome; dir = filepath.Dir(dir) {
		if f.readable[dir] {
			return onDisk, nil
		}
		if dir == filepath.Dir(dir) {
			break
		}
	}
	return "", fmt.Errorf("%s is outside the modules' folders", path)
}

// installedUnder returns the part of the root module's manifest that is about the calls of the module in a folder.
// It is empty if several calls share the folder, since theirs may have been given different versions.
func installedUnder(installed map[string]string, dir string) map[string]string {
	if dir == "." {
		return installed
	}
	var callers []string
	for key, folder := range installed {
		if folder == dir {
			callers = append(callers, key)
		}
	}
	under := map[string]string{}
	if len(callers) != 1 {
		return under
	}
	for key, folder := range installed {
		if rest, isUnder := strings.CutPrefix(key, callers[0]+"."); isUnder {
			under[rest] = folder
		}
	}
	return under
}

// realPath returns a path made absolute, with its links followed as far as it exists.
func realPath(path string) (string, error) {
	resolved, err := filepath.EvalSymlinks(path)
	if errors.Is(err, fs.ErrNotExist) {
		parent, name := filepath.Split(strings.TrimRight(filepath.ToSlash(path), "/"))
		if name == "" || path == "." {
			return "", err
		}
		resolved, err = realPath(cmp.Or(parent, "."))
		return filepath.Join(resolved, name), err
	}
	if err != nil || filepath.IsAbs(resolved) {
		return resolved, err
	}
	// The working directory may itself be reached through a link.
	here, err := filepath.Abs(".")
	if err != nil {
		return "", err
	}
	here, err = filepath.EvalSymlinks(here)
	return filepath.Join(here, resolved), err
}
