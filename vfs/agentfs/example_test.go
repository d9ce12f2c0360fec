package agentfs_test

import (
	"context"
	"database/sql"
	"fmt"
	"log"
	"os"
	"path/filepath"

	_ "github.com/ncruces/go-sqlite3/driver"

	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/vfs/agentfs"
)

func Example() {
	ctx := context.Background()
	dir, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()

	db, err := sql.Open("sqlite3", agentfs.DSN(filepath.Join(dir, "agent.db"), agentfs.ReadWriteCreate))
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = db.Close() }()
	fsys, err := agentfs.Create(ctx, db, nil) // or Open, for one that exists
	if err != nil {
		log.Fatal(err)
	}

	if err := fsys.WriteFile("out/report.md", []byte("# Done\n"), 0o644); err != nil {
		log.Fatal(err)
	}
	fmt.Println(expand.Glob(ctx, fsys, "**/*.md", nil))
	// Output: [out/report.md] <nil>
}

func ExampleDSN() {
	fmt.Println(agentfs.DSN("why?#100%.db", agentfs.ReadOnly))
	// Output: file:.%2Fwhy%3F%23100%25.db?mode=ro&_pragma=busy_timeout(2000)
}
