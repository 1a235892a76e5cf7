/* The least that firmware adds, so that the link keeps the whole agent and counts its state. */
#include "dormouse.h"

dm_agent agent;
#ifdef WITH_LOG
dm_log reading_log;
#endif
