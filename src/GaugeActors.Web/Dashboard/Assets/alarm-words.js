// @ts-check
// Alarms, and the reasons to pull a pack, in plain words.

/** @type {Record<string, string>} */
const ALARMS = {
  overVoltage: 'over-voltage',
  underVoltage: 'under-voltage',
  overTemperature: 'too hot',
  underTemperature: 'too cold',
  overCurrent: 'over-current',
  shortCircuit: 'short circuit',
  cellImbalance: 'cells too far apart',
  chargeTimeout: 'charged for too long',
  packFault: 'the pack reports a fault',
  overcharge: 'took more charge than it can hold',
  temperatureRise: 'temperature rising fast',
};

/** @type {Record<string, string>} */
const FLAGS = {
  fadedCapacity: 'capacity has faded',
  grownResistance: 'resistance has grown',
  fastSelfDischarge: 'fast self-discharge',
  heat: 'overheated',
  deepDischarge: 'deeply discharged',
  duplicateId: 'another pack has its id',
  wiredBackwards: 'its sense resistor seems wired backwards',
  alarm: 'lasting alarm',
};

/** @param {string} alarm */
export const alarmWords = alarm => ALARMS[alarm] ?? alarm;

/** @param {string} flag */
export const pullWords = flag => FLAGS[flag] ?? flag;
