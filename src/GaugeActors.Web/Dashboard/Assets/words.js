// @ts-check
// States, reasons and alarms in plain words.
/** @import { Bay, Pack } from './types.js' */
import { duration, moment } from './format.js';
import { isStale, live } from './live.js';

/** @type {Record<string, string>} */
const CHARGER = {
  on: 'Charger enabled',
  noPack: 'Charger off: no pack',
  awaitingReading: 'Charger off: awaiting a reading',
  stale: 'Charger off: figures are stale',
  noTemperature: 'Charger off: no temperature',
  tooCold: 'Charger off: too cold',
  tooHot: 'Charger off: too hot',
  full: 'Charger off: pack is full',
  quarantined: 'Charger off: quarantined',
  powerBudget: 'Charger off: waiting for power',
  noAdapter: 'Charger off: no adapter',
  shuttingDown: 'Charger off: shutting down',
};

/** The charger's reasons that someone should look into. @type {Record<string, string>} */
const CHARGER_ALARMS = { tooCold: 'Too cold to charge', tooHot: 'Too hot to charge', noTemperature: 'No temperature' };

/** @type {Record<string, string>} */
const FLAGS = {
  fadedCapacity: 'capacity has faded',
  grownResistance: 'resistance has grown',
  fastSelfDischarge: 'fast self-discharge',
  heat: 'overheated',
  deepDischarge: 'deeply discharged',
  duplicateId: 'another pack has its id',
  wiredBackwards: 'its sense resistor seems wired backwards',
};

const BAY_STATES = { starting: 'Starting…', empty: 'No pack', occupied: 'Reading the pack…', faulted: 'Faulted' };

/** @param {Bay} [bay] */
export const chargerWords = bay => !bay?.charger ? '' : live.link === 'live' ? CHARGER[bay.charger] ?? bay.charger : 'Charger unknown';

/** @param {Bay} bay */
export const bayWords = bay => BAY_STATES[bay.state];

/** What the pack is doing. @param {Pack} pack */
export function stateWords(pack) {
  if (isStale(pack)) return pack.measuredAt ? `Last read ${moment(pack.measuredAt)}` : 'Not read yet';
  if (pack.flow === 'charging') return `▲ Charging${pack.secondsToFull ? ` · full in ${duration(pack.secondsToFull)}` : ''}`;
  if (pack.flow === 'discharging') return `▼ Discharging${pack.secondsToEmpty ? ` · ${duration(pack.secondsToEmpty)} left` : ''}`;
  return pack.isFull ? 'Full' : pack.isEmpty ? 'Flat' : 'Resting';
}

/** The one word that matters most for handing it out, which is also its badge's class. @param {Pack} [pack] */
export function standing(pack) {
  if (!pack) return '';
  if (isStale(pack)) return pack.bay === null ? 'away' : 'stale';
  return pack.reservedUntil ? 'reserved' : pack.isReady ? 'ready' : pack.level === 'normal' ? '' : 'low';
}

/** @param {Bay} [bay] @param {Pack} [pack] */
export const alarms = (bay, pack) => [
  bay?.fault,
  bay?.warning,
  CHARGER_ALARMS[bay?.charger ?? ''],
  pack?.quarantine && `Quarantined: ${pack.quarantine}`,
  pack?.flags.length && `Pull it: ${pack.flags.map(flag => FLAGS[flag] ?? flag).join(', ')}`,
  pack?.gaugesDisagree && 'The chip and the model disagree',
].filter(alarm => typeof alarm === 'string');
