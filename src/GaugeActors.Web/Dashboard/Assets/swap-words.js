// @ts-check
// A swap in plain words.
/** @import { ReadyPacks, Swap, SwappedPack } from './types.js' */
import { amount, count, duration, margin } from './format.js';
import { healthWords } from './health-words.js';
import { live } from './live.js';

/** @type {Record<string, string>} */
const STATES = {
  authorised: 'Reserving ready packs…',
  checking: 'Checking the bays…',
  completed: 'Completed',
  cancelled: 'Cancelled',
  timedOut: 'Timed out',
  refused: 'Refused',
  unresolved: 'Unresolved: an operator must look',
};

/** What the customer is to do at an open bay. @type {Record<string, string>} */
const TASKS = { awaitingPackIn: 'Put a pack into', awaitingPackOut: 'Take the pack from', returning: 'Take your own pack back from' };

const list = new Intl.ListFormat('en');
const packs = (/** @type {number} */ number) => `${count(number)} ${number === 1 ? 'pack' : 'packs'}`;

/** @param {Swap} swap */
export function stepWords({ state, openBays, packs: size }) {
  if (size === 0) return 'Written off';
  return TASKS[state] ? `${TASKS[state]} ${openBays.length > 1 ? 'each of bays' : 'bay'} ${list.format(openBays)}` : STATES[state] ?? state;
}

/** @param {Swap} swap */
export const owedWords = ({ endedAt, owed }) => !endedAt || owed === 0 ? ''
  : owed > 0 ? `It left the station owing ${packs(owed)}.` : `It left the customer owing ${packs(-owed)}.`;

/** A margin that reaches below zero is given as a range. @param {SwappedPack} pack */
function energyWords({ remainingWh, marginWh }) {
  const most = (remainingWh ?? 0) + (marginWh ?? 0), digits = most < 100 ? 1 : 0;
  return remainingWh !== null && (marginWh ?? 0) > remainingWh ? `0 to ${amount(most, digits, 'Wh')}` : `${amount(remainingWh, digits, 'Wh')} ${margin(marginWh, digits)}`;
}

/** @param {SwappedPack} pack */
export const packWords = pack => [
  `${amount(pack.socPercent, 0, '%')} ${margin(pack.marginPercent)}`,
  energyWords(pack),
  `health ${healthWords(pack.healthPercent, pack.healthMarginPercent)}`,
].map(figure => figure.trim().replaceAll(' ', '\u00a0')).join(' · ');

/** @param {?ReadyPacks} answer */
export function readyWords(answer) {
  if (!answer || live.link !== 'live') return '';
  const now = answer.ready === 0 ? 'No pack is ready.' : `${packs(answer.ready)} ${answer.ready === 1 ? 'is' : 'are'} ready.`;
  return answer.secondsToNext === null ? now : `${now} The next will be ready in ${duration(answer.secondsToNext)}, in bay ${answer.nextBay}.`;
}

/** What the running swap wants at a bay, or nothing. @param {string} bay */
export const taskAt = bay => live.link === 'live' && live.swap?.openBays.includes(bay) ? `Swap ${live.swap.number}: ${TASKS[live.swap.state].toLowerCase()} this bay` : '';

/** @param {string} bay */
export function lockWords(bay) {
  const { isLocked = null, isDoorShut = null } = (live.link === 'live' && live.locks.get(bay)) || {};
  return [isLocked !== null && (isLocked ? 'Locked' : 'Unlocked'), isDoorShut !== null && (isDoorShut ? 'Door shut' : 'Door open')].filter(Boolean).join(' · ');
}
