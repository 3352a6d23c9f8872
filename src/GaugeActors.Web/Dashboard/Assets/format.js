// @ts-check
// Numbers and times as people read them. Unknown is a dash, never zero.

/** @param {?number|undefined} value @param {number} digits @param {string} [unit] */
export function amount(value, digits, unit = '') {
  if (value == null) return '–';
  // Through Number, so that a small negative value does not show as −0.00.
  const text = Number(value.toFixed(digits)).toFixed(digits).replace('-', '−');
  return unit ? `${text}\u00a0${unit}` : text;
}

/** Rounded up, so that it never claims more than is known. @param {?number|undefined} size @param {number} [digits] */
export const margin = (size, digits = 0) => size == null ? '' : `±\u00a0${(Math.ceil(Number((size * 10 ** digits).toPrecision(6))) / 10 ** digits).toFixed(digits)}`;

/** @param {number} seconds */
export function duration(seconds) {
  const minutes = Math.max(1, Math.round(seconds / 60));
  return minutes < 60 ? `${minutes}\u00a0min` : `${Math.floor(minutes / 60)}\u00a0h\u00a0${minutes % 60}\u00a0min`;
}

const timeOfDay = new Intl.DateTimeFormat(undefined, { timeStyle: 'medium', hourCycle: 'h23' });
const dayAndTime = new Intl.DateTimeFormat(undefined, { month: 'short', day: 'numeric', hour: '2-digit', minute: '2-digit', hourCycle: 'h23' });

/** In the browser's zone, with the date unless that is today. @param {string|number} at */
export function moment(at) {
  const date = new Date(at);
  return (date.toDateString() === new Date().toDateString() ? timeOfDay : dayAndTime).format(date);
}

/** @param {number} value */
export const count = value => value.toLocaleString('en');
