CONTIKI_PROJECT = sensor
all: $(CONTIKI_PROJECT)

include ../Makefile.dormouse
