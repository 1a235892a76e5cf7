/* The least that a port adds, so that the link keeps the whole node and counts its state. */
#include "dormouse_node.h"

dn_node node;
dn_config config;
