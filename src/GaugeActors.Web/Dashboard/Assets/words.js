// @ts-check
// States, reasons and alarms in plain words.
/** @import { Bay, Pack } from './types.js' */
import { alarmWords, pullWords } from './alarm-words.js';
import { amount, duration, moment } from './format.js';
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
  alarm: 'Charger off: alarm',
  flagged: 'Charger off: waiting for an operator',
  packRefuses: 'Charger off: the pack refuses charge',
  cellHigh: 'Charger off: a cell is high',
  atTarget: 'Charger off: at its target',
  chargerFault: 'Charger not responding',
};

/** The charger's reasons that someone should look into. @type {Record<string, string>} */
const CHARGER_ALARMS = { tooCold: 'Too cold to charge', tooHot: 'Too hot to charge', noTemperature: 'No temperature', chargerFault: 'The charger has a fault' };

const WEAK_CELL = {
  unknown: 'A charge or discharge will tell whether balancing would help.',
  imbalance: 'It is only low, so balancing would help.',
  lostCapacity: 'It has lost capacity, so balancing would not help.',
};

const FLAGS_THAT_STOP_CHARGING = ['heat', 'deepDischarge', 'wiredBackwards', 'alarm'];

const BAY_STATES = { starting: 'Starting…', empty: 'No pack', occupied: 'Reading the pack…', faulted: 'Faulted' };

/** @param {Pack} pack */
const mayCharge = pack => pack.charging.allowed && !pack.flags.some(flag => FLAGS_THAT_STOP_CHARGING.includes(flag));

/** What the bay's charger does, or, if it has none of ours, what any charger may do. @param {Bay} [bay] @param {Pack} [pack] */
export function chargerWords(bay, pack) {
  if (live.link !== 'live') return bay?.charger ? 'Charger unknown' : '';
  if (!bay?.charger) return !bay || !pack ? '' : mayCharge(pack) ? 'Charging allowed' : 'Charging not allowed';
  // A bay and its pack come as separate events, so they can disagree for a moment.
  if (bay.charger === 'on' && pack && !mayCharge(pack)) return 'Charger switching…';
  return CHARGER[bay.charger] ?? bay.charger;
}

/** Why the pack may not be charged, or how hard it may be. @param {Pack} [pack] */
export function chargingWords(pack) {
  if (!pack || pack.bay === null || live.link !== 'live') return '';
  const { reason, limitA, limitV, limitedBy } = pack.charging;
  if (!mayCharge(pack)) return (reason ?? '').replace(/(\d) (?=(V|A|Ah|°C|%)(\W|$))/g, '$1\u00a0');
  // That a charger gives no more than it can goes without saying.
  return `Up to ${amount(limitA, 2, 'A')} and ${amount(limitV, 2, 'V')}${limitedBy && limitedBy !== 'the charger' ? `, limited by ${limitedBy}` : ''}.`;
}

/** @param {Pack} pack */
export const weakCellWords = ({ weakCell }) => !weakCell ? ''
  : `Cell ${weakCell.number} is weak, and costs ${amount(weakCell.lossPercent, 0, '%')} of the pack's charge. ${WEAK_CELL[weakCell.cause]}`;

/** The range of its sensors, or its one temperature. @param {Pack} pack */
export function temperatureWords({ temperaturesC, temperatureC }) {
  if (!temperaturesC?.length) return amount(temperatureC, 0, '°C');
  const [least, most] = [Math.min(...temperaturesC), Math.max(...temperaturesC)];
  return `${amount(least, 0) === amount(most, 0) ? '' : `${amount(least, 0)} to `}${amount(most, 0, '°C')}`;
}

/** @param {Bay} bay */
export const bayWords = bay => BAY_STATES[bay.state];

/** What the pack is doing. @param {Pack} pack */
export function stateWords(pack) {
  if (isStale(pack)) return pack.measuredAt ? `Last read ${moment(pack.measuredAt)}` : 'Not read yet';
  if (pack.flow === 'charging' && pack.secondsToReady) return `▲ Charging · ready in ${duration(pack.secondsToReady)}`;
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

/** @param {string} flag @param {Pack} pack */
const flagWords = (flag, pack) => flag === 'alarm' ? `lasting alarm (${pack.lastingAlarms.map(alarmWords).join(', ')})` : pullWords(flag);

/** @param {Bay} [bay] @param {Pack} [pack] */
export const alarms = (bay, pack) => [
  bay?.fault,
  bay?.warning,
  CHARGER_ALARMS[bay?.charger ?? ''],
  pack?.alarms.length && `Alarm: ${pack.alarms.map(alarmWords).join(', ')}`,
  pack?.quarantine && `Quarantined: ${pack.quarantine}`,
  pack?.flags.length && `Pull it: ${pack.flags.map(flag => flagWords(flag, pack)).join(', ')}`,
  pack?.gaugesDisagree && 'The chip and the model disagree',
].filter(alarm => typeof alarm === 'string');
