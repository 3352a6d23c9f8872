// @ts-check
// The orders that were given at the hub, and who gave them.
/** @import { View } from './types.js' */
import { el, panel } from './dom.js';
import { pager, redraw, when } from './hub-parts.js';

const PAGE = 50;

/** @param {{at: string, by: ?string, text: string}} order */
const line = order => el('li', {},
  el('time', { className: 'muted', dateTime: order.at }, when(order.at)),
  el('div', {}, el('p', {}, order.text), el('p', { className: 'muted' }, order.by ? `By ${order.by}` : '')));

/** @returns {View} */
export function ordersView() {
  const list = el('ol', { className: 'rows life' });
  const pages = pager(`api/orders?limit=${PAGE}`, 'before', ({ entries }) =>
    redraw(list, entries.length ? entries.map(line) : [el('li', { className: 'muted' }, 'No order has been given yet.')]));
  return {
    title: 'Orders',
    element: el('div', {}, el('h1', {}, 'Orders'), panel('Given at the hub', list, el('div', { className: 'buttons' }, ...pages.buttons))),
    poll: pages.load,
  };
}
