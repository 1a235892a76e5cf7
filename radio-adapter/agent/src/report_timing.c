/* When to report: each period while something changes, and ever more rarely otherwise. */
#include "internal.h"

#include <string.h>

#define GROWTH 4u
#define MOST_PERIODS 32u
#define LONGEST_QUIET_MS UINT32_C(21600000)
#define BACKLOG_PACKETS 4u
#define TRAFFIC_NOISE 4u
#define RETRY_NOISE 8u
#define NOTABLE_CHARGE_PPM 20000u
#define NOTABLE_MV 50u

uint32_t dm_quiet_ms(const dm_agent *agent, uint32_t periods) {
  uint32_t period_ms = agent->period_ms;
  uint32_t longest_ms = period_ms > LONGEST_QUIET_MS ? period_ms : LONGEST_QUIET_MS;
  return period_ms * periods > longest_ms ? longest_ms : period_ms * periods;
}

static uint32_t since_start(const dm_news *news, int total) {
  return news->now.totals[total] - news->agent->totals[total];
}

/* The share of a count that falls within limit_ms. */
static uint32_t within(uint32_t count, uint32_t over_ms, uint32_t limit_ms) {
  count = count > INT16_MAX ? INT16_MAX : count;
  return limit_ms >= over_ms ? count : count * (limit_ms >> 10) / ((over_ms >> 10) + 1);
}

/* Doubled or halved, by more than chance does to the counts of the shorter interval. */
static bool unlike(const dm_agent *agent, uint32_t told, uint32_t count, uint32_t over_ms,
                   uint32_t noise) {
  uint32_t a = within(told, agent->told_ms, over_ms);
  uint32_t b = within(count, over_ms, agent->told_ms);
  return a > 2 * b + noise || b > 2 * a + noise;
}

static bool apart(uint32_t a, uint32_t b, uint32_t notable) {
  return (a > b ? a - b : b - a) >= notable;
}

static bool strained(const dm_news *news) {
  uint32_t least = news->agent->strained ? 1 : BACKLOG_PACKETS;
  bool backlog = since_start(news, DM_DROPPED) >= least;
  for (int i = 0; i < DM_QUEUE_SAMPLES; i++) {
    backlog |= news->agent->queue[i] >= least;
  }
  return backlog;
}

static bool is_news(const dm_news *news) {
  const dm_agent *agent = news->agent;
  uint32_t sent = since_start(news, DM_PACKETS_SENT);
  if (agent->moved || agent->strained != strained(news) ||
      dm_shape(&news->now, DM_SCHEDULES_ONLY) != agent->schedules_shape ||
      apart(news->now.charge_ppm, agent->charge_ppm, NOTABLE_CHARGE_PPM) ||
      apart(news->now.battery_mv, agent->battery_mv, NOTABLE_MV)) {
    return true;
  }
  /* A backlog is news when it starts and ends. In between, more reports would only feed it. */
  if (agent->strained) {
    return false;
  }
  return unlike(agent, agent->told_sent, sent, news->interval_ms, TRAFFIC_NOISE) ||
         unlike(agent, agent->told_sent, sent - agent->sent_by_then,
                news->interval_ms - agent->looked_at, TRAFFIC_NOISE) ||
         unlike(agent, agent->told_retries, since_start(news, DM_RETRIES), news->interval_ms,
                RETRY_NOISE);
}

void dm_gather(dm_news *news) {
  const dm_agent *agent = news->agent;
  dm_measure(agent, &news->now);
  if (news->now.neighbour_count > DM_MAX_NEIGHBOURS) {
    news->now.neighbour_count = DM_MAX_NEIGHBOURS;
  }
  news->interval_ms = dm_now(agent) - agent->interval_start;
  news->inter_arrival_ms = agent->arrivals < 2 ? 0 : news->interval_ms / agent->arrivals;
  news->with_activity = true;
  uint32_t periods = is_news(news) ? 1 : agent->periods * GROWTH;
  news->next_periods = (uint8_t)(periods > MOST_PERIODS ? MOST_PERIODS : periods);
}

static void restart_interval(dm_agent *agent, const dm_measurements *now) {
  memcpy(agent->totals, now->totals, sizeof agent->totals);
  agent->interval_start = dm_now(agent);
  agent->arrivals = 0;
  agent->looked_at = agent->sent_by_then = 0;
  dm_arm(agent, DM_TIMER_LOOK, agent->period_ms);
  dm_arm(agent, DM_TIMER_SAMPLE, agent->period_ms / DM_QUEUE_SAMPLES);
}

void dm_retuned(dm_agent *agent) {
  dm_measurements now;
  dm_measure(agent, &now);
  agent->retuned = false;
  agent->periods = 1;
  restart_interval(agent, &now);
}

void dm_sample_queue(dm_agent *agent) {
  dm_measurements now;
  dm_measure(agent, &now);
  for (int i = 1; i < DM_QUEUE_SAMPLES; i++) {
    agent->queue[i - 1] = agent->queue[i];
  }
  agent->queue[DM_QUEUE_SAMPLES - 1] = now.queue_length;
  dm_arm(agent, DM_TIMER_SAMPLE, agent->period_ms / DM_QUEUE_SAMPLES);
}

void dm_look(dm_agent *agent) {
  dm_news news = {.agent = agent};
  dm_gather(&news);
  uint32_t quiet_ms = dm_quiet_ms(agent, agent->periods);
  uint32_t wait_ms = agent->period_ms;
  if (news.next_periods == 1 || news.interval_ms >= quiet_ms) {
    dm_tell(agent, DM_FIELD_REPORT);
  } else {
    agent->looked_at = news.interval_ms;
    agent->sent_by_then = since_start(&news, DM_PACKETS_SENT);
    wait_ms = quiet_ms - news.interval_ms < wait_ms ? quiet_ms - news.interval_ms : wait_ms;
  }
  if (agent->floor_doubted) {
    dm_tell(agent, DM_FIELD_FLOOR);
  }
  dm_arm(agent, DM_TIMER_LOOK, wait_ms);
}

void dm_reported(const dm_news *news) {
  dm_agent *agent = news->agent;
  agent->periods = news->next_periods;
  agent->moved = false;
  agent->strained = strained(news);
  agent->schedules_shape = dm_shape(&news->now, DM_SCHEDULES_ONLY);
  agent->charge_ppm = news->now.charge_ppm;
  agent->battery_mv = news->now.battery_mv;
  agent->told_ms = news->interval_ms;
  agent->told_sent = (uint16_t)since_start(news, DM_PACKETS_SENT);
  agent->told_retries = (uint16_t)since_start(news, DM_RETRIES);
  restart_interval(agent, &news->now);
}
