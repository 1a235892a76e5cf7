# `make` builds the host program; `make check` is what CI runs.

FLASH_LIMIT := 8192
RAM_LIMIT := 1024
FUZZ_ROUNDS ?= 100000
FUZZ_SEED ?= 1

# From the bottom up, with commas within a layer. A file may call only into the layers below its own.
LAYERS := wire,deadlines knobs,link,measurements documents,report_timing \
  fields,schedule_unification send,settings agent,receive

AGENT := $(wildcard src/*.c)
HEADERS := $(wildcard include/*.h src/*.h test/*.h)
ALL := $(AGENT) $(HEADERS) $(wildcard host/*.c test/*.c)
STRICT := -std=c99 -Iinclude -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wvla \
  -Wstrict-prototypes -Wmissing-prototypes -Wcast-qual -Werror
SANITIZED := $(STRICT) -g -O1 -fsanitize=address,undefined -fno-sanitize-recover=all
M0PLUS := $(STRICT) -mcpu=cortex-m0plus -mthumb -Os -ffunction-sections -fdata-sections
CPPCHECK := cppcheck --quiet --std=c99 --enable=warning,portability --error-exitcode=1 -Iinclude -Isrc
HOST_OBJECTS := $(AGENT:src/%.c=build/host/%.o)
ARM_OBJECTS := $(AGENT:src/%.c=build/arm/%.o)

.PHONY: all check lint layers test fuzz size format clean
.SECONDARY:

all: build/dormouse-node

check: all lint layers test fuzz size

lint:
	clang-format --dry-run --Werror $(ALL)
	$(CPPCHECK) --enable=style src host
	$(CPPCHECK) test

layers: $(HOST_OBJECTS)
	nm -A -P -g $^ | awk -v layers='$(LAYERS)' -f test/layers.awk

test: build/agent_test
	$<

fuzz: build/fuzz
	$< $(FUZZ_SEED) $(FUZZ_ROUNDS)

size: build/arm/agent.elf
	@stack=$$(awk -f test/stack.awk $(ARM_OBJECTS:.o=.ci)) && arm-none-eabi-size $< | \
	  awk -v stack=$$stack 'NR == 2 { flash = $$1 + $$2; state = $$2 + $$3; \
	    printf "Cortex-M0+: %d bytes of flash; %d of RAM (%d state, %d stack)\n", \
	      flash, state + stack, state, stack; \
	    fits = flash <= $(FLASH_LIMIT) && state + stack <= $(RAM_LIMIT) } END { exit !fits }'

format:
	clang-format -i $(ALL)

clean:
	rm -rf build

build/host/%.o: src/%.c $(HEADERS)
	@mkdir -p $(@D)
	$(CC) $(SANITIZED) -c $< -o $@

build/arm/%.o: src/%.c $(HEADERS)
	@mkdir -p $(@D)
	arm-none-eabi-gcc $(M0PLUS) -fcallgraph-info=su -c $< -o $@

# Linked, so that the library routines count; with no system stubs, so that a heap or OS call fails.
build/arm/agent.elf: test/size.c $(ARM_OBJECTS)
	arm-none-eabi-gcc $(M0PLUS) --specs=nano.specs -nostartfiles -Wl,--entry=dm_start $^ -o $@

build/dormouse-node: host/node.c $(HOST_OBJECTS)
	$(CC) $(SANITIZED) $^ -lcrypto -o $@

build/%: test/%.c test/rig.c $(HOST_OBJECTS)
	$(CC) $(SANITIZED) -Isrc $^ -o $@
