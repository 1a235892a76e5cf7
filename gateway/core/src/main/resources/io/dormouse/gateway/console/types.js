// What the gateway's API returns, as far as the console reads it. /api/openapi.json has the rest.

/** @typedef {"good" | "warning" | "critical" | "info" | "neutral"} Tone */
/** @typedef {Record<string, number | string | boolean | {access: string, reservations: unknown[]}>} Settings */

/**
 * @typedef {object} Estimate
 * @property {number} days_left
 * @property {number} days_left_low
 * @property {number} days_left_high
 * @property {string} empty_at
 * @property {string} change_by
 * @property {"gauge" | "voltage" | "accounting"} basis
 */

/**
 * @typedef {object} NodeSummary
 * @property {string} id
 * @property {string | null} name
 * @property {string | null} group
 * @property {string} radio
 * @property {"dormouse" | "stock-xbee"} kind
 * @property {string} last_heard
 * @property {string | null} parent
 * @property {number | null} hops
 * @property {number | null} rssi_dbm
 * @property {number | null} battery_v
 * @property {number | null} battery_percent
 * @property {Estimate | {reason: string}} forecast
 * @property {string[]} schedules
 * @property {number | null} delivery
 * @property {number | null} latency_p95_s
 * @property {Settings} desired
 * @property {Settings} pending
 * @property {Settings} confirmed
 * @property {Settings} pinned
 * @property {Settings} proposed
 */

/**
 * @typedef {object} Explanation
 * @property {Settings} refused
 * @property {Record<string, {by: string, reason: string}>} reasons
 * @property {{rule: string, text: string}[]} remarks
 * @property {number | null} temperature_c
 * @property {{id: string, rssi_dbm: number}[]} neighbours
 * @property {{latency_p95_s: number, delivery: number}} targets
 * @property {string[]} supports
 * @property {Record<string, [number, number]>} ranges
 * @property {StockModule} [module]
 * @property {Record<string, {value: number, unit?: string}>} [readings]
 * @property {number} [values_skipped]
 * @property {string} [battery_hint]
 * @property {Payload} [payload]
 */
/** @typedef {{last: string, unreadable: number, hint?: string, hint_payload?: string, read_since?: boolean}} Payload */

/**
 * @typedef {object} StockModule
 * @property {string} [model]
 * @property {string} protocol
 * @property {string} [identifier]
 * @property {boolean} sketch
 * @property {"unknown" | "regularly" | "on-events"} speaks
 * @property {boolean} answers_when_quiet
 * @property {number} [awake_s]
 * @property {number} [sleep_s]
 */

/** @typedef {NodeSummary & Explanation} NodeDetail */

/**
 * @typedef {object} Status
 * @property {string} gateway
 * @property {string} now
 * @property {number} uptime_s
 * @property {string} policy
 * @property {"observe" | "apply"} mode
 * @property {string[]} policies
 * @property {number} nodes
 * @property {string[]} problems
 * @property {string | null} settings_refused
 * @property {{name: string, up: boolean, detail: string, policy_error: string | null, outlook: Outlook | null}[]} radios
 * @property {{name: string, connected: boolean, error: string | null, backlog: number}[]} sinks
 * @property {{bytes: number, limit_bytes: number, outage_hours_left: number | null, problem: string | null}} journal
 */
/** @typedef {{lifetime_now_days: number, lifetime_planned_days: number, limit: string, targets_met: boolean}} Outlook */

/**
 * @typedef {object} Alert
 * @property {string} id
 * @property {string} kind
 * @property {"warning" | "critical"} severity
 * @property {string} [node]
 * @property {string} message
 * @property {string} since
 * @property {string} [acknowledged_by]
 */

/**
 * @typedef {object} Rollout
 * @property {number} id
 * @property {"running" | "rolling-back" | "done" | "rolled-back"} state
 * @property {string} message
 * @property {string} scope
 * @property {Settings} settings
 * @property {string} by
 * @property {string} started
 * @property {number} wave
 * @property {number} waves
 * @property {number} nodes
 * @property {number} changed
 * @property {number} unconfirmed
 */

/** @typedef {{waves: string[][], skipped: {node: string, reason: string}[]}} DryRun */
/** @typedef {{name: string | null, nodes: number, pinned: Settings}} Group */
/** @typedef {Record<string, {time: string, mean: number}[]>} Series */
/** @typedef {{time: string, stage: string, by: string, reason: string, settings: string}} Decision */
/** @typedef {{time: string, node: string | null, operation: string, who: string, route: string, scope: string, from: string, to: string}} Change */

/**
 * @typedef {object} Replies
 * @property {Status} status
 * @property {NodeSummary[]} nodes
 * @property {NodeDetail} explain
 * @property {Group[]} groups
 * @property {Alert[]} alerts
 * @property {Rollout[]} rollouts
 * @property {{reports: Series, readings: Series}} history
 * @property {Decision[]} decisions
 * @property {(Alert & {time: string, state: string})[]} alert-history
 * @property {Change[]} audit
 * @property {DryRun} start-rollout with `dry_run`
 */

/**
 * What every page may show, polled for all of them.
 *
 * @typedef {object} Site
 * @property {Status} status
 * @property {Alert[]} alerts
 * @property {NodeSummary[]} nodes
 * @property {Map<string, NodeSummary>} byId
 */

/**
 * @typedef {object} Page
 * @property {HTMLElement} element
 * @property {(site: Site) => Promise<void>} [load] fetches what only this page needs
 * @property {(site: Site) => void} draw
 * @property {() => void} [close]
 */

/** @typedef {(route: {id: string, query: URLSearchParams, redraw: () => void}) => Page} PageMaker */

export {};
