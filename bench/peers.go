//go:build linux

package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"net"
	"net/http"
	"os"

	"github.com/gin-gonic/gin"
	"gorm.io/driver/postgres"
	"gorm.io/gorm"
	"gorm.io/gorm/logger"
)

// peerVariable makes this program a peer, which thus has a process to itself as amf-mrl does.
const peerVariable = "AMF_MRL_BENCH_PEER"

// peer is a gin handler that returns Size fixed bytes, after one gorm read if there is a Database.
type peer struct {
	Size     int
	Database string
}

func (p peer) start(ctx context.Context) (*server, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	config, err := json.Marshal(p)
	if err != nil {
		return nil, err
	}
	return start(command(ctx, self, []string{peerVariable + "=" + string(config)}))
}

func servePeer(config string) error {
	var p peer
	if err := json.Unmarshal([]byte(config), &p); err != nil {
		return err
	}
	body := bytes.Repeat([]byte("x"), p.Size)
	handle := func(c *gin.Context) { c.Data(http.StatusOK, "application/json", body) }
	if p.Database != "" {
		db, err := openPool(p.Database)
		if err != nil {
			return err
		}
		respond := handle
		handle = func(c *gin.Context) {
			var row struct{ Body string }
			if db.Table("subscriptions").Where("supi = ?", c.Param("supi")).Take(&row).Error != nil {
				c.Status(http.StatusInternalServerError)
				return
			}
			respond(c)
		}
	}
	gin.SetMode(gin.ReleaseMode)
	engine := gin.New()
	engine.GET("/v1/subscriptions/:supi/restriction-list", handle)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return err
	}
	fmt.Printf("listening on http://%s\n", listener.Addr())
	return engine.RunListener(listener)
}

// openPool gives gorm its best case: prepared statements, and a connection for each client.
func openPool(url string) (*gorm.DB, error) {
	db, err := gorm.Open(postgres.Open(url), &gorm.Config{PrepareStmt: true, Logger: logger.Discard})
	if err != nil {
		return nil, err
	}
	pool, err := db.DB()
	if err != nil {
		return nil, err
	}
	pool.SetMaxOpenConns(connections)
	pool.SetMaxIdleConns(connections)
	return db, nil
}
