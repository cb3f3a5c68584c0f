# make check                 builds the libraries, then builds and runs the examples
# make check RUN=valgrind    runs them under another program
# make install PREFIX=DIR    installs the header, both libraries and limitgate.pc
# make bench                 times a call from C
# make header                rewrites include/limitgate.h

PREFIX ?= /usr/local
TARGET := $(abspath $(or $(CARGO_TARGET_DIR),../../target))
STAGE := $(TARGET)/capi
VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' ../../Cargo.toml)
WARNINGS := -O2 -g -Wall -Wextra -Werror
PKG := PKG_CONFIG_PATH=$(STAGE)/lib/pkgconfig pkg-config limitgate
STATIC := $$($(PKG) --cflags) $(STAGE)/lib/liblimitgate_c.a -lpthread -ldl -lm

.PHONY: all install stage check bench header

all:
	CARGO_TARGET_DIR=$(TARGET) cargo build --release -p limitgate-capi

install: all
	install -d $(DESTDIR)$(PREFIX)/include $(DESTDIR)$(PREFIX)/lib/pkgconfig
	install -m 644 include/limitgate.h $(DESTDIR)$(PREFIX)/include
	install -m 644 $(TARGET)/release/liblimitgate_c.a $(TARGET)/release/liblimitgate_c.so $(DESTDIR)$(PREFIX)/lib
	sed 's|@PREFIX@|$(PREFIX)|; s|@VERSION@|$(VERSION)|' limitgate.pc.in >$(DESTDIR)$(PREFIX)/lib/pkgconfig/limitgate.pc

stage:
	$(MAKE) install PREFIX=$(STAGE) DESTDIR=

check: stage
	$(CC) -std=c11 $(WARNINGS) examples/gate.c $(STATIC) -o $(STAGE)/gate
	$(CXX) -std=c++17 $(WARNINGS) -pthread examples/threads.cpp $$($(PKG) --cflags --libs) -Wl,-rpath,$(STAGE)/lib -o $(STAGE)/threads
	$(RUN) $(STAGE)/gate
	$(RUN) $(STAGE)/threads

bench: stage
	$(CC) $(WARNINGS) examples/cost.c $(STATIC) -o $(STAGE)/cost
	$(STAGE)/cost

header:
	WRITE_HEADER=1 cargo test -p limitgate-capi --test header
