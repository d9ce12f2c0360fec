module github.com/tameglob/tameglob/examples/shell

go 1.26.0

require (
	github.com/tameglob/tameglob v0.0.0
	github.com/stretchr/testify v1.12.1
)

require (
	github.com/dlclark/regexp2/v2 v2.13.3 // indirect
	go.yaml.in/yaml/v3 v3.0.5 // indirect
	golang.org/x/sys v0.50.0 // indirect
	golang.org/x/term v0.48.0 // indirect
	mvdan.cc/sh/v3 v3.15.0
)

replace github.com/tameglob/tameglob => ../..
