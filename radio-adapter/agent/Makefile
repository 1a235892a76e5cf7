# `make` builds the host program; `make check` is what CI runs.

FLASH_LIMIT := 8192
RAM_LIMIT := 1024
FLASH_LIMIT_WITH_LOG := 9472
RAM_LIMIT_WITH_LOG := 1408
FUZZ_ROUNDS ?= 100000
FUZZ_SEED ?= 1

# From the bottom up, with commas within a layer. A file may call only into the layers below its own.
LAYERS := wire,deadlines knobs,link,measurements documents,report_timing \
  fields,schedule_unification send,settings agent,log,receive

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
ARM_OBJECTS_WITHOUT_LOG := $(filter-out %/log.o,$(ARM_OBJECTS))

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

test: build/agent_test build/log_test
	build/agent_test
	build/log_test

fuzz: build/fuzz
	$< $(FUZZ_SEED) $(FUZZ_ROUNDS)

# Takes an image, its objects, and its limits of flash and RAM.
measure = stack=$$(awk -f test/stack.awk $(2:.o=.ci)) && arm-none-eabi-size build/arm/$(1).elf | \
  awk -v stack=$$stack 'NR == 2 { flash = $$1 + $$2; state = $$2 + $$3; \
    printf "Cortex-M0+, $(1): %d bytes of flash; %d of RAM (%d state, %d stack)\n", \
      flash, state + stack, state, stack; \
    fits = flash <= $(3) && state + stack <= $(4) } END { exit !fits }'

size: build/arm/agent.elf build/arm/agent-with-log.elf
	@$(call measure,agent,$(ARM_OBJECTS_WITHOUT_LOG),$(FLASH_LIMIT),$(RAM_LIMIT))
	@$(call measure,agent-with-log,$(ARM_OBJECTS),$(FLASH_LIMIT_WITH_LOG),$(RAM_LIMIT_WITH_LOG))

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

build/arm/agent.elf: test/size.c $(ARM_OBJECTS_WITHOUT_LOG)
build/arm/agent-with-log.elf: test/size.c $(ARM_OBJECTS)
build/arm/agent-with-log.elf: WITH := -DWITH_LOG

# Linked, so that the library routines count; with no system stubs, so that a heap or OS call fails.
build/arm/%.elf:
	arm-none-eabi-gcc $(M0PLUS) $(WITH) --specs=nano.specs -nostartfiles -Wl,--entry=dm_start $^ -o $@

build/dormouse-node: host/node.c $(HOST_OBJECTS)
	$(CC) $(SANITIZED) $^ -lcrypto -o $@

build/%: test/%.c test/rig.c $(HOST_OBJECTS)
	$(CC) $(SANITIZED) -Isrc $^ -o $@
