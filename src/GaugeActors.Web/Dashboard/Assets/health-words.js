// @ts-check
// A pack's state of health in plain words.
import { amount, margin } from './format.js';

// A gauge may give a figure before it has learned anything, but then with at least this margin.
const UNLEARNED_MARGIN = 20;

/** @param {?number} percent @param {?number} points Its margin. */
export const healthWords = (percent, points) =>
  percent === null || (points ?? 0) >= UNLEARNED_MARGIN ? 'not known yet' : `${amount(percent, 0, '%')} ${margin(points)}`.trim();
