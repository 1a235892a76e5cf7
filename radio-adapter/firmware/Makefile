# `make ns-3` builds the simulator's harness; `make check` is what CI runs.

FLASH_LIMIT := 24576
RAM_LIMIT := 6144
FUZZ_ROUNDS ?= 12000
FUZZ_SEED ?= 1

# From the bottom up, with commas within a layer. A file may call only into the layers below its own.
LAYERS := basics clock,radio,frame,queue,windows,events,search neighbours,slots \
  answers,sync,hooks,listening,exchange schedules,routing access,sender,receiver node

AGENT := ../agent
vpath %.c src $(AGENT)/src
NODE_NAMES := $(notdir $(basename $(wildcard src/*.c)))
NAMES := $(NODE_NAMES) $(notdir $(basename $(wildcard $(AGENT)/src/*.c)))
HEADERS := $(wildcard include/*.h src/*.h $(AGENT)/include/*.h $(AGENT)/src/*.h)
HARNESS := $(wildcard ns-3/*.cc)
OURS := $(wildcard include/*.h src/*.[ch] test/*.[ch] ns-3/*.h contiki-ng/*.[ch] \
  contiki-ng/*/*.[ch]) $(HARNESS)

INCLUDES := -DDM_CHILDREN=0 -Iinclude -I$(AGENT)/include
STRICT := -std=c99 $(INCLUDES) -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wvla \
  -Wstrict-prototypes -Wmissing-prototypes -Wcast-qual -Werror
SANITIZED := $(STRICT) -g -O1 -fsanitize=address,undefined -fno-sanitize-recover=all
M3 := $(STRICT) -mcpu=cortex-m3 -mthumb -Os -ffunction-sections -fdata-sections
KEEP_THE_API := -Wl,--gc-sections,--entry=dn_start \
  $(addprefix -u ,node dn_defaults dn_run dn_receive dn_sent dn_read)
CPPCHECK := cppcheck --quiet --enable=warning,portability --error-exitcode=1 $(INCLUDES)
NS3_LIBRARIES := $(addprefix -lns3-,lr-wpan spectrum network core) -lcrypto
HOST_OBJECTS := $(NAMES:%=build/host/%.o)
ARM_OBJECTS := $(NAMES:%=build/arm/%.o)

.PHONY: ns-3 check lint layers test frames fuzz size format clean
.SECONDARY:
.DELETE_ON_ERROR:

ns-3: build/dormouse-ns3

check: lint layers test frames fuzz size

lint:
	clang-format --dry-run --Werror $(OURS)
	$(CPPCHECK) --std=c99 --enable=style src
	$(CPPCHECK) --std=c99 -Isrc test
	$(CPPCHECK) --std=c++17 --language=c++ -Isrc ns-3

layers: $(NODE_NAMES:%=build/host/%.o)
	nm -A -P -g $^ | awk -v layers='$(LAYERS)' -f $(AGENT)/test/layers.awk

test: build/node_test
	$<

# Wireshark must take every frame of a busy chain for sound IEEE 802.15.4, of all three types.
frames: build/node_test
	$< build/air.pcap
	tshark -r build/air.pcap $(addprefix --disable-protocol ,6lowpan zbee_nwk zbee_nwk_gp lwm) \
	  -T fields -e wpan.frame_type -e _ws.expert 2>/dev/null | sort -u | xargs | \
	  grep -x '0x0000 0x0001 0x0002'

fuzz: build/fuzz
	$< $(FUZZ_SEED) $(FUZZ_ROUNDS)

size: build/arm/node.elf
	@stack=$$(cat $(ARM_OBJECTS:.o=.ci) | awk -f test/hooks.awk | awk -f $(AGENT)/test/stack.awk) && \
	  arm-none-eabi-size $< | awk -v stack=$$stack 'NR == 2 { flash = $$1 + $$2; state = $$2 + $$3; \
	    printf "Cortex-M3, node: %d bytes of flash; %d of RAM (%d state, %d stack)\n", \
	      flash, state + stack, state, stack; \
	    fits = flash <= $(FLASH_LIMIT) && state + stack <= $(RAM_LIMIT) } END { exit !fits }'

format:
	clang-format -i $(OURS)

clean:
	rm -rf build

build/host/%.o: %.c $(HEADERS)
	@mkdir -p $(@D)
	$(CC) $(SANITIZED) -c $< -o $@

build/arm/%.o: %.c $(HEADERS)
	@mkdir -p $(@D)
	arm-none-eabi-gcc $(M3) -fcallgraph-info=su -c $< -o $@

# Linked, so that the library routines count; with no system stubs, so that a heap or OS call fails.
build/arm/node.elf: test/size.c $(ARM_OBJECTS)
	arm-none-eabi-gcc $(M3) --specs=nano.specs -nostartfiles $(KEEP_THE_API) $^ -o $@

build/node_test build/fuzz: build/%: test/%.c $(wildcard test/rig.[ch]) $(HOST_OBJECTS)
	$(CC) $(SANITIZED) -Isrc $(filter-out %.h,$^) -o $@

# Users build this with whatever compiler they have, so a new warning must not stop it.
build/ns-3/%.o: %.c $(HEADERS)
	@mkdir -p $(@D)
	$(CC) -std=c99 $(INCLUDES) -O2 $(HARNESS_FLAGS) -c $< -o $@

build/ns-3/%.cc.o: ns-3/%.cc $(HEADERS) $(wildcard ns-3/*.h)
	@mkdir -p $(@D)
	$(CXX) -std=c++17 $(INCLUDES) -O2 -Wall -Wextra $(HARNESS_FLAGS) -c $< -o $@

build/dormouse-ns3: $(HARNESS:%=build/%.o) $(NAMES:%=build/ns-3/%.o)
	$(CXX) $(HARNESS_FLAGS) $^ $(NS3_LIBRARIES) -o $@

# The Contiki-NG port, as far as it can be checked without Contiki-NG.
.PHONY: lint-contiki test-contiki
lint: lint-contiki
test: test-contiki

lint-contiki:
	$(CPPCHECK) --std=c11 -Icontiki-ng -DSYS_CTRL_OSC32K_USE_XTAL=1 '-DCOOJA_PRE_TICK_ACTION(a,b)=' \
	  '-DPROCESS_THREAD(name,ev,data)=int name(int ev, void *data)' $(filter contiki-ng/%.c,$(OURS))

test-contiki: build/contiki_test
	$<

build/contiki_test: test/contiki_test.c contiki-ng/identity.c contiki-ng/store.c \
  $(filter contiki-ng/%.h,$(OURS))
	@mkdir -p $(@D)
	$(CC) $(SANITIZED) -Icontiki-ng $< contiki-ng/identity.c contiki-ng/store.c -o $@
