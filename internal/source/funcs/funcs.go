// Package funcs holds those of Terraform's functions whose result depends on their arguments alone.
//
// Most come from go-cty and its companion libraries, which Terraform uses too. The rest are written here, and all are
// tested against `terraform console`. Functions that read files or catch errors are in package expr.
package funcs

import (
	"github.com/hashicorp/go-cty-funcs/cidr"
	"github.com/hashicorp/go-cty-funcs/collection"
	"github.com/hashicorp/go-cty-funcs/crypto"
	"github.com/hashicorp/go-cty-funcs/encoding"
	"github.com/hashicorp/go-cty-funcs/uuid"
	yaml "github.com/zclconf/go-cty-yaml"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/function"
	"github.com/zclconf/go-cty/cty/function/stdlib"
)

// Use says what a function does with the strings in its arguments.
type Use int

// The uses of strings.
const (
	// Reads is for a function whose result may depend on any character.
	Reads Use = iota
	// Carries is for a function that compares whole strings, or puts them whole into its result.
	Carries
	// Searches is for a function that depends on the characters only for some arguments.
	Searches
)

// Function is a function with what it depends on.
type Function struct {
	function.Function
	Use Use
	// AnyOrder is set if another order of a list in the arguments changes at most the order within the result.
	AnyOrder bool
	// Stricter is set if Terraform's own function accepts some arguments that this one refuses.
	Stricter bool
}

func reads(f function.Function) Function    { return Function{Function: f, Use: Reads} }
func searches(f function.Function) Function { return Function{Function: f, Use: Searches} }
func picks(f function.Function) Function    { return Function{Function: f, Use: Carries} }
func carries(f function.Function) Function {
	return Function{Function: f, Use: Carries, AnyOrder: true}
}

// Table holds the functions by name.
var Table = map[string]Function{
	"abs":             reads(stdlib.AbsoluteFunc),
	"alltrue":         carries(allTrue),
	"anytrue":         carries(anyTrue),
	"base64decode":    reads(base64Decode),
	"base64encode":    reads(encoding.Base64EncodeFunc),
	"base64sha256":    reads(base64Digest("sha256")),
	"base64sha512":    reads(base64Digest("sha512")),
	"basename":        picks(baseName),
	"ceil":            reads(stdlib.CeilFunc),
	"chomp":           carries(stdlib.ChompFunc),
	"chunklist":       picks(stdlib.ChunklistFunc),
	"cidrhost":        {Function: cidr.HostFunc, Stricter: true},
	"cidrnetmask":     {Function: netmask, Stricter: true},
	"cidrsubnet":      {Function: cidr.SubnetFunc, Stricter: true},
	"cidrsubnets":     {Function: cidr.SubnetsFunc, Stricter: true},
	"coalesce":        carries(collection.CoalesceFunc),
	"coalescelist":    carries(stdlib.CoalesceListFunc),
	"compact":         carries(stdlib.CompactFunc),
	"concat":          carries(stdlib.ConcatFunc),
	"contains":        carries(stdlib.ContainsFunc),
	"csvdecode":       picks(stdlib.CSVDecodeFunc),
	"dirname":         picks(dirName),
	"distinct":        carries(stdlib.DistinctFunc),
	"element":         picks(stdlib.ElementFunc),
	"endswith":        searches(endsWith),
	"flatten":         carries(stdlib.FlattenFunc),
	"floor":           reads(stdlib.FloorFunc),
	"format":          {Function: stdlib.FormatFunc, Use: Searches, AnyOrder: true},
	"formatdate":      reads(stdlib.FormatDateFunc),
	"formatlist":      {Function: stdlib.FormatListFunc, Use: Searches, AnyOrder: true},
	"indent":          carries(stdlib.IndentFunc),
	"index":           picks(indexOf),
	"join":            carries(stdlib.JoinFunc),
	"jsondecode":      carries(stdlib.JSONDecodeFunc),
	"jsonencode":      carries(stdlib.JSONEncodeFunc),
	"keys":            carries(stdlib.KeysFunc),
	"length":          {Function: length, Use: Searches, AnyOrder: true},
	"log":             reads(stdlib.LogFunc),
	"lower":           searches(stdlib.LowerFunc),
	"matchkeys":       picks(matchKeys),
	"max":             reads(stdlib.MaxFunc),
	"md5":             reads(crypto.Md5Func),
	"merge":           carries(stdlib.MergeFunc),
	"min":             reads(stdlib.MinFunc),
	"one":             carries(one),
	"parseint":        reads(stdlib.ParseIntFunc),
	"pow":             reads(stdlib.PowFunc),
	"range":           reads(stdlib.RangeFunc),
	"regex":           searches(stdlib.RegexFunc),
	"regexall":        searches(stdlib.RegexAllFunc),
	"replace":         searches(replace),
	"reverse":         carries(stdlib.ReverseListFunc),
	"setintersection": carries(stdlib.SetIntersectionFunc),
	"setproduct":      carries(stdlib.SetProductFunc),
	"setsubtract":     carries(stdlib.SetSubtractFunc),
	"setunion":        carries(stdlib.SetUnionFunc),
	"sha1":            reads(crypto.Sha1Func),
	"sha256":          reads(crypto.Sha256Func),
	"sha512":          reads(crypto.Sha512Func),
	"signum":          reads(stdlib.SignumFunc),
	"slice":           picks(stdlib.SliceFunc),
	"sort":            carries(stdlib.SortFunc),
	"split":           searches(stdlib.SplitFunc),
	"startswith":      searches(startsWith),
	"strcontains":     searches(strContains),
	"strrev":          reads(stdlib.ReverseFunc),
	"substr":          searches(stdlib.SubstrFunc),
	"sum":             reads(sum),
	"timeadd":         reads(stdlib.TimeAddFunc),
	"timecmp":         reads(timeCompare),
	"title":           reads(stdlib.TitleFunc),
	"tobool":          reads(stdlib.MakeToFunc(cty.Bool)),
	"tolist":          carries(stdlib.MakeToFunc(cty.List(cty.DynamicPseudoType))),
	"tomap":           carries(stdlib.MakeToFunc(cty.Map(cty.DynamicPseudoType))),
	"tonumber":        reads(stdlib.MakeToFunc(cty.Number)),
	"toset":           carries(stdlib.MakeToFunc(cty.Set(cty.DynamicPseudoType))),
	"tostring":        carries(stdlib.MakeToFunc(cty.String)),
	"transpose":       reads(transpose),
	"trim":            searches(stdlib.TrimFunc),
	"trimprefix":      searches(stdlib.TrimPrefixFunc),
	"trimspace":       carries(stdlib.TrimSpaceFunc),
	"trimsuffix":      searches(stdlib.TrimSuffixFunc),
	"upper":           searches(stdlib.UpperFunc),
	"urlencode":       picks(encoding.URLEncodeFunc),
	"uuidv5":          reads(uuid.V5Func),
	"values":          carries(stdlib.ValuesFunc),
	"yamldecode":      carries(yaml.YAMLDecodeFunc),
	"yamlencode":      carries(yaml.YAMLEncodeFunc),
	"zipmap":          picks(stdlib.ZipmapFunc),
}

// define returns a function whose result is unknown unless all of its arguments are wholly known.
func define(result cty.Type, params []cty.Type, body func(args []cty.Value) (cty.Value, error)) function.Function {
	spec := &function.Spec{
		Type: function.StaticReturnType(result),
		Impl: func(args []cty.Value, _ cty.Type) (cty.Value, error) {
			if !cty.TupleVal(args).IsWhollyKnown() {
				return cty.UnknownVal(result), nil
			}
			return body(args)
		},
	}
	for _, param := range params {
		spec.Params = append(spec.Params, function.Parameter{Name: "value", Type: param})
	}
	return function.New(spec)
}
