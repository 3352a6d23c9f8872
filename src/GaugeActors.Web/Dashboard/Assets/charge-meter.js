// @ts-check
// A pack's charge as a figure and a bar, each with its margin.
/** @import { Pack } from './types.js' */
import { el, setText } from './dom.js';
import { amount, margin } from './format.js';

export function chargeMeter() {
  const [figure, doubt, fill, band] = [el('strong'), el('span', { className: 'muted' }), el('i', { className: 'fill' }), el('i', { className: 'band' })];
  return {
    element: el('div', { className: 'meter' }, el('p', {}, figure, ' ', doubt), el('div', { className: 'bar', ariaHidden: 'true' }, fill, band)),

    /** @param {Pack} pack */
    show(pack) {
      const [soc, points] = [pack.socPercent ?? 0, pack.marginPercent ?? 0];
      const [least, most] = [Math.max(0, soc - points), Math.min(100, soc + points)];
      setText(figure, amount(pack.socPercent, 0, '%'));
      setText(doubt, margin(pack.marginPercent));
      fill.style.width = band.style.left = `${least}%`;
      band.style.width = `${most - least}%`;
    },
  };
}
