// Package zerotest calls functions, and the methods of zero values, with zero and
// nil arguments, and reports the calls that panic. Reflection cannot list what a
// package exports, so a test in the module's root writes a program that does.
package zerotest

import (
	"context"
	"fmt"
	"io"
	"io/fs"
	"reflect"
	"strings"

	"github.com/tameglob/tameglob/vfs"
)

// A Prober makes the calls.
type Prober struct {
	Module string // the methods of results are called too, if their types are from it
	Calls  int
	Panics []string // one for each function or method at most
}

// Type calls each method of the zero value of a type, through a pointer to it.
func (p *Prober) Type(t reflect.Type) {
	if t.Kind() != reflect.Interface && t.Kind() != reflect.Func {
		p.methods(t.String()+"{}", func() reflect.Value { return reflect.New(t) }, 1)
	}
}

// Func calls a function.
func (p *Prober) Func(name string, f any) {
	p.call(name, func() reflect.Value { return reflect.ValueOf(f) }, 1)
}

func (p *Prober) methods(name string, receiver func() reflect.Value, depth int) {
	t := receiver().Type()
	for i := range t.NumMethod() {
		p.call(name+"."+t.Method(i).Name, func() reflect.Value { return receiver().Method(i) }, depth)
	}
}

// call tries each parameter as zero and as something usable, in every mix, since
// a check of one argument can hide that another has none.
func (p *Prober) call(name string, f func() reflect.Value, depth int) {
	t := f().Type()
	n := t.NumIn()
	if t.IsVariadic() {
		n--
	}
	var shown []string
	defer func() {
		if r := recover(); r != nil {
			p.Panics = append(p.Panics, fmt.Sprintf("%s(%s): %v", name, strings.Join(shown, ", "), r))
		}
	}()
	for mix, before := 0, len(p.Panics); mix < 1<<n && len(p.Panics) == before; mix++ {
		args := make([]reflect.Value, n)
		shown = shown[:0]
		for i := range args {
			if args[i] = reflect.Zero(t.In(i)); mix>>i&1 == 1 || t.In(i) == reflect.TypeFor[context.Context]() {
				args[i] = usable(t.In(i))
			}
			shown = append(shown, map[bool]string{true: "zero ", false: "a "}[args[i].IsZero()]+t.In(i).String())
		}
		p.Calls++
		for _, result := range f().Call(args) {
			p.use(fmt.Sprintf("%s(%s)", name, strings.Join(shown, ", ")), result, depth)
		}
	}
}

// use runs an iterator, and calls the methods of a result from the module.
func (p *Prober) use(name string, result reflect.Value, depth int) {
	t := result.Type()
	switch {
	case result.IsZero():
	case t.Kind() == reflect.Func && t.CanSeq():
		result.Seq()(func(reflect.Value) bool { return true })
	case t.Kind() == reflect.Func && t.CanSeq2():
		result.Seq2()(func(_, _ reflect.Value) bool { return true })
	case t == reflect.TypeFor[error]():
		_ = result.Interface().(error).Error()
	case depth > 0 && t.Kind() == reflect.Pointer && strings.HasPrefix(t.Elem().PkgPath(), p.Module):
		p.methods(name, func() reflect.Value { return result }, depth-1)
	}
}

// usable returns a value of a type that is not its zero, if it knows one. For a
// pointer that is one to a zero value.
func usable(t reflect.Type) reflect.Value {
	switch t.Kind() {
	case reflect.String:
		return reflect.ValueOf("a").Convert(t)
	case reflect.Bool:
		return reflect.ValueOf(true).Convert(t)
	case reflect.Int, reflect.Int64, reflect.Uint8:
		return reflect.ValueOf(1).Convert(t)
	case reflect.Slice:
		return reflect.Append(reflect.Zero(t), usable(t.Elem()))
	case reflect.Pointer:
		if t.Elem().PkgPath() != "database/sql" { // whose own zero values panic
			return reflect.New(t.Elem())
		}
	case reflect.Interface:
		files := vfs.NewMemory(nil)
		if err := files.WriteFile("a", nil, 0o644); err != nil {
			panic(err)
		}
		info, _ := fs.Stat(files, "a")
		for _, v := range []any{context.Background(), files, info, strings.NewReader("a"), io.Discard, io.EOF} {
			if reflect.TypeOf(v).Implements(t) {
				return reflect.ValueOf(v)
			}
		}
	}
	return reflect.Zero(t)
}
