// @ts-check
// Calls the station, or the hub. Every address is relative, so the dashboard works under a path prefix.

const TIMEOUT_MS = 15_000;

/** What serves this page. */
export const SERVER = document.documentElement.dataset.server ?? 'station';

/** The server answered, and said no. */
export class Refusal extends Error {
  /** @param {number} status @param {string} reason */
  constructor(status, reason) {
    super(reason);
    this.status = status;
  }
}

/** @param {string} path */
export const get = path => call(path, {});

/** @param {string} path @param {object} [body] */
export const post = (path, body = {}) =>
  call(path, { method: 'POST', headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(body) });

/** @param {string} path */
export const remove = path => call(path, { method: 'DELETE' });

/** @param {string} id */
export const swapPath = id => `api/swaps/${encodeURIComponent(id)}`;

/** @param {string} id */
export const packPath = id => `api/packs/${encodeURIComponent(id)}`;

/** The address of a pack's page. @param {string} id */
export const packLink = id => `#/packs/${encodeURIComponent(id)}`;

/** @param {string} path @param {RequestInit} request @returns {Promise<any>} */
async function call(path, request) {
  const response = await fetch(path, { ...request, signal: AbortSignal.timeout(TIMEOUT_MS) })
    .catch(() => { throw new Error(`The ${SERVER} does not answer.`); });
  if (response.ok) return response.status === 204 ? null : response.json();
  const problem = await response.json().catch(() => ({}));
  throw new Refusal(response.status, problem.detail ?? problem.title ?? `The ${SERVER} answered ${response.status}.`);
}
