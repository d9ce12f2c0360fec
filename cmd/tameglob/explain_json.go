package main

import (
	"strconv"

	"github.com/tameglob/tameglob/glob"
)

// An object is the members of a JSON object, without the braces. It is for
// answers that have more than paths in them.
type object []byte

// next returns the object with the comma, if any, that goes before another member.
func (o object) next() object {
	if len(o) == 0 {
		return o
	}
	return append(o, ',')
}

func (o object) text(key, value string) object { return appendField(o.next(), field{key, value}) }

// raw adds a member whose value is JSON already.
func (o object) raw(key, value string) object { return append(o.next(), `"`+key+`":`+value...) }

func (o object) number(key string, n int) object { return o.raw(key, strconv.Itoa(n)) }

func (o object) list(key string, items []object) object {
	var all object
	for _, item := range items {
		all = append(all.next(), item.String()...)
	}
	return o.raw(key, "["+string(all)+"]")
}

func (o object) hint(h glob.Hint) object {
	return o.text("kind", string(h.Kind)).number("pos", h.Pos).number("end", h.End).text("message", h.Message)
}

func (o object) String() string { return "{" + string(o) + "}" }

// answer prints the object under --json, and otherwise the lines.
func (a *app) answer(o object, lines ...string) error {
	if a.out.json {
		_, err := a.out.Write([]byte(o.String() + "\n"))
		return err
	}
	for _, line := range lines {
		if err := a.out.path(line); err != nil {
			return err
		}
	}
	return nil
}
