// The gateway's operations, and the sign-in that they need.

/** @import {Replies} from "./types.js" */

const PATIENCE_MS = 20_000;

/** Announces `changed` after each change, and `refused` when the token no longer works. */
export const events = new EventTarget();

export class Refusal extends Error {
  /** @param {number} status @param {string} message */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

export function hasToken() {
  return sessionStorage.getItem("token") !== null;
}

/** The token lasts as long as the tab. @param {string} token @param {string} operator */
export function remember(token, operator) {
  sessionStorage.setItem("token", token);
  sessionStorage.setItem("operator", operator);
}

export function signOut() {
  sessionStorage.clear();
  location.reload();
}

export async function isReadOnly() {
  const { role } = await (await request("api/role")).json();
  return role === "reader";
}

/**
 * @template {keyof Replies} T
 * @param {T} operation
 * @param {object} [parameters]
 * @returns {Promise<Replies[T]>}
 */
export function read(operation, parameters = {}) {
  return perform(operation, parameters);
}

/** @param {string} operation @param {object} parameters */
export async function change(operation, parameters) {
  await perform(operation, { ...parameters, by: sessionStorage.getItem("operator") || undefined });
  events.dispatchEvent(new Event("changed"));
}

/** Saves a file. A plain link could not carry the token. @param {string} name */
export async function download(name) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(await (await request(`api/${name}`)).blob());
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), PATIENCE_MS);
}

/** @param {string} operation @param {object} parameters */
async function perform(operation, parameters) {
  return (await request(`api/operations/${operation}`, JSON.stringify(parameters))).json();
}

/** Paths are relative, so that a proxy may serve the console below any prefix.
 * @param {string} path @param {string} [body] */
async function request(path, body) {
  const headers = {
    Authorization: `Bearer ${sessionStorage.getItem("token")}`,
    "Content-Type": "application/json",
  };
  const signal = AbortSignal.timeout(PATIENCE_MS);
  const response = await fetch(path, {
    method: body ? "POST" : "GET",
    headers,
    body,
    signal,
  }).catch((cause) => {
    throw new Error("The gateway does not answer.", { cause });
  });
  if (!response.ok) {
    if (response.status === 401) {
      events.dispatchEvent(new Event("refused"));
    }
    const reply = await response.json().catch(() => ({}));
    throw new Refusal(response.status, reply.error ?? `The gateway answered ${response.status}.`);
  }
  return response;
}
