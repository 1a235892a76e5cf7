/* The least that a port adds, so that the link counts the node's state. */
#include "dormouse_node.h"

dn_node node;
