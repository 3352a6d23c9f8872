// @ts-check
// The parts of the API's JSON that the dashboard reads. Null is unknown.

/**
 * @typedef {object} Pack
 * @property {string} id
 * @property {?string} bay
 * @property {boolean} stale
 * @property {?string} measuredAt
 * @property {?number} socPercent
 * @property {?number} marginPercent
 * @property {?number} remainingAh
 * @property {?number} fullAh
 * @property {?number} fullMarginAh
 * @property {?number} designCapacityAh
 * @property {?number} voltageV
 * @property {?number} currentA
 * @property {?number} temperatureC
 * @property {?number} capacityHealthPercent
 * @property {?number} resistanceHealthPercent
 * @property {?number} reportedSocPercent
 * @property {?number} secondsToFull
 * @property {?number} secondsToReady
 * @property {?number} secondsToEmpty
 * @property {number} cycleCount
 * @property {number} chargedAh
 * @property {number} dischargedAh
 * @property {?string} chip
 * @property {'resting'|'charging'|'discharging'} flow
 * @property {'normal'|'low'|'critical'} level
 * @property {boolean} isFull
 * @property {boolean} isEmpty
 * @property {boolean} isReady
 * @property {boolean} isProvisional
 * @property {boolean} gaugesDisagree
 * @property {?string} whyNotReady
 * @property {?string} quarantine
 * @property {string[]} flags
 * @property {string[]} alarms
 * @property {string[]} lastingAlarms
 * @property {?number[]} cellVoltagesV
 * @property {?number[]} temperaturesC
 * @property {?{number: number, cause: 'unknown'|'imbalance'|'lostCapacity', lossPercent: number}} weakCell
 * @property {{allowed: boolean, reason: ?string, limitA: number, limitV: number, state: string, limitedBy: ?string}} charging
 * @property {?string} reservedUntil
 * @property {?string} reservedFor
 */

/**
 * @typedef {object} Bay
 * @property {string} name
 * @property {string} bus
 * @property {'starting'|'empty'|'occupied'|'faulted'} state
 * @property {?string} packId
 * @property {?string} fault
 * @property {?string} warning
 * @property {?string} charger
 * @property {boolean} takesName
 */

/**
 * @typedef {object} Swap
 * @property {string} id
 * @property {number} number
 * @property {string} state
 * @property {?string} customer
 * @property {number} packs
 * @property {string} startedAt
 * @property {?string} endedAt
 * @property {?string} deadline
 * @property {string[]} openBays
 * @property {SwappedPack[]} packsIn
 * @property {SwappedPack[]} packsOut
 * @property {SwappedPack[]} returned
 * @property {SwappedPack[]} refused
 * @property {number} owed
 * @property {?number} settles
 * @property {string[]} notes
 */

/** @typedef {{packId: string, bay: string} & Record<'socPercent'|'marginPercent'|'remainingWh'|'marginWh'|'healthPercent'|'healthMarginPercent', ?number>} SwappedPack */
/** @typedef {{at: string, kind: 'swap'|'health'|'charging', text: string}} Activity */
/** @typedef {{ready: number, secondsToNext: ?number, nextBay: ?string}} ReadyPacks */
/** @typedef {{bay: string, isLocked: ?boolean, isDoorShut: ?boolean}} Lock */
/** @typedef {{name: string, kind: string, transactions: number, glitches: number, failures: number, fault: ?string}} Bus */
/** @typedef {{budgetW: ?number, inUseW: number}} PowerBudget */
/** @typedef {{simulated: boolean, now: string, health: {faults: string[]}}} Station */
/** @typedef {'socPercent'|'marginPercent'|'voltageV'|'currentA'|'temperatureC'} Figure */
/** @typedef {{sequence: number, at: string, kind: string, text: ?string} & Record<Figure, ?number>} Entry */
/** @typedef {{entries: Entry[], nextBefore: ?number}} HistoryPage */
/** @typedef {{cycle: number, capacityAh: ?number}} Cycle */
/** @typedef {{at: string, capacityAh: number, marginAh: ?number}} Visit */
/** @typedef {{packId: string, bay: string, socPercent: number, usableWh: number, marginWh: number, sureWh: number}} Offer */
/** @typedef {{packId: string, bay: string, token: string, holder: ?string, expiresAt: string}} Reservation */

/**
 * One screen.
 * @typedef {object} View
 * @property {string} title
 * @property {HTMLElement} element
 * @property {(bays: Set<string>) => void} [update] Shows live changes; it is told which bays they touched.
 * @property {() => Promise<void>} [poll] Fetches what the event stream does not carry, at first and every few seconds.
 */

export {};
