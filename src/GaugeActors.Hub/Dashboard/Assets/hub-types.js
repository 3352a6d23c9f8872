// @ts-check
// What the hub's routes answer, as far as the dashboard uses it.

/**
 * @typedef {object} Station
 * @property {string} name
 * @property {boolean} online
 * @property {?string} heardAt
 * @property {?number} bays
 * @property {?number} packs
 * @property {?number} readyPacks
 * @property {string[]} alarms
 * @property {string[]} problems
 * @property {?string} version
 * @property {'none'|'invited'|'enrolled'|'revoked'} enrolment
 */

/**
 * @typedef {import('./types.js').Pack & {
 *   station: ?string, stays: number, inTwoPlaces: ?{at: string, stations: string[]}
 * }} FleetPack
 */

/**
 * @typedef {object} LifeEntry
 * @property {'stay'|'away'|'twin'|'quarantined'|'released'} kind
 * @property {string} at
 * @property {?string} until
 * @property {boolean} isTimeSure
 * @property {string} text
 * @property {?string} station
 * @property {?string} by
 * @property {?number} countedInAh
 * @property {?number} countedOutAh
 * @property {?number} socPercent
 * @property {string[]} notes
 */

export {};
