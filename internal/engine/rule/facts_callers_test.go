package rule

import (
	"strings"
	"testing"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
)

var (
	callerType = testSlots.Add(Var{Name: "type", Optional: true})
	callerName = testSlots.Add(Var{Name: "name", Optional: true})
	callerID   = testSlots.Add(Var{Name: "id", Optional: true})

	callerFields = map[request.Field]*Var{
		request.PrincipalType: callerType,
		request.PrincipalName: callerName,
		request.PrincipalID:   callerID,
	}
)

func known(text string) input.Text { return input.Text{S: text, Set: true} }

// principal returns the row of a caller. Its names and IDs are words, and it is in one group.
func principal(kind, names, ids, group string) *Row {
	label := strings.Join(strings.Fields(kind+" "+names+" "+ids), " ")
	row := &Row{Key: known(label), Label: label, Type: kind, Cells: []Cell{Says(groups, Strs([]string{group}))}}
	row.Names = append(row.Names, strings.Fields(names)...)
	row.IDs = append(row.IDs, strings.Fields(ids)...)
	return row
}

func bindCaller(req *request.Request, env *Env) error {
	for f, v := range callerFields {
		switch req.State(f) {
		case request.Given:
			env.Set(v, Str(req.Text(f)))
		case request.Pending:
			env.Set(v, pending)
		case request.LeftOut:
		}
	}
	return nil
}

func withCallers(rows ...*Row) *Program {
	p := newProgram()
	p.Fields = callerFields
	p.Bind = bindCaller
	p.Tables = []*Table{Callers(p.Catalog, rows)}
	return p.Seal()
}

// asCaller returns a request by a caller. A field that is "" is left out, and one that is "?" is pending.
func asCaller(kind, name, id string) *request.Request {
	req := &request.Request{Principal: request.Given}
	given := map[request.Field]string{request.PrincipalType: kind, request.PrincipalName: name, request.PrincipalID: id}
	for f, text := range given {
		if text == "?" {
			req.Put(f, request.Value{State: request.Pending})
		} else if text != "" {
			req.Set(f, text)
		}
	}
	return req
}

// describe says what a variable is, in a word.
func describe(env *Env, v *Var, f *Frame) string {
	value, _ := env.Lookup(v, f)
	return map[State]string{Known: value.First(), Absent: "absent", LeftOut: "left out", Pending: "pending"}[value.State]
}

func TestFindingACaller(t *testing.T) {
	p := withCallers(
		principal("user", "ann annie", "u1", "dev"),
		principal("user", "bo", "u2", "ops"),
		principal("robot", "bo", "r1", "jobs"),
		principal("user", "cy", "", "named"),
		principal("user", "", "u4", "numbered"),
	)
	for _, c := range []struct{ kind, name, id, want string }{
		{"", "ann", "", "dev"},
		{"", "annie", "u1", "dev"},
		{"", "u1", "", "dev"},
		{"robot", "bo", "", "jobs"},
		{"", "bo", "u2", "ops"},
		{"user", "cy", "another", "named"},
		{"user", "another", "u4", "numbered"},
		{"robot", "ann", "x", "left out"},
		{"user", "stranger", "x", "left out"},
		{"?", "ann", "", "pending"},
		{"user", "?", "", "pending"},
		{"user", "", "?", "pending"},
		{"user", "ann", "?", "dev"},
		{"", "bo", "", "fits several"},
		{"", "cy", "u4", "does not say that they are one"},
		{"", "cy", "u1", "give one of them"},
		{"", "ann", "u4", "give one of them"},
		{"", "stranger", "u1", "leave the name out"},
		{"", "ann", "x", "leave the ID out"},
	} {
		env := &Env{}
		err := p.Bind(asCaller(c.kind, c.name, c.id), env)
		if err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v: %v", c, err)
		}
		if got := describe(env, groups, nil); err == nil && got != c.want {
			t.Errorf("%+v: the group is %s", c, got)
		}
	}
}

func TestACallerIsIdentifiedByWhatFindsItAlone(t *testing.T) {
	rows := []*Row{
		principal("user", "ann", "u1", "dev"),
		principal("user", "bo", "u2", "dev"),
		principal("user", "bo", "u3", "dev"),
		principal("user", "", "u4", "dev"),
		principal("user", "cy", "", "dev"),
		principal("user", "cy", "", "ops"),
		principal("user", "", "", "dev"),
	}
	table := withCallers(rows...).Tables[0]
	for i, want := range []string{"ann/", "/u2", "/u3", "/u4", "cy/", "cy/", "/"} {
		req := &request.Request{}
		table.Identify(rows[i], req)
		if got := req.Text(request.PrincipalName) + "/" + req.Text(request.PrincipalID); got != want {
			t.Errorf("row %d is identified as %s, want %s", i, got, want)
		}
	}
	if table.Row("user cy") != rows[4] || table.Row("user cy #2") != rows[5] {
		t.Error("two principals of one name do not each have a row")
	}
}

func TestAMemberWhoComesAtApplyMayBeAnyoneWhoSignsIn(t *testing.T) {
	member := &Row{Key: input.Text{Set: true, Pending: true}, Cells: []Cell{PendingCell(groups, nil)}}
	p := withCallers(member, principal("user", "ann", "", "dev"))
	for _, c := range []struct{ kind, name, want string }{
		{"user", "ann", "dev"},
		{"user", "stranger", "pending"},
		{"anonymous", "", "left out"},
	} {
		env := &Env{}
		err := p.Bind(asCaller(c.kind, c.name, ""), env)
		if got := describe(env, groups, nil); err != nil || got != c.want {
			t.Errorf("%+v: the group is %s, %v", c, got, err)
		}
	}
}

func TestAStrangerHasNoNameOfTheStack(t *testing.T) {
	member := &Row{Key: input.Text{Set: true, Pending: true}}
	p := withCallers(member, principal("user", "ann", "", "dev"), principal("robot", "bo", "", "dev"))
	for _, c := range []struct {
		kind, name string
		possible   Truth
	}{
		{"user", "ann", No},
		{"robot", "bo", No},
		{"robot", "ann", Yes},
		{"user", "cy", Yes},
	} {
		stranger := values{callerType: Str(c.kind), callerName: Str(c.name), p.Tables[0].Key: None()}
		if got := evaluator(p, stranger).Eval(p.FactLemmas()[0].Holds, nil); got != c.possible {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}
