// @ts-check
// Which pack to hand out: the ranking at a stated load, and this tab's reservations.
/** @import { Offer, Reservation, View } from './types.js' */
import { button, form } from './actions.js';
import { get, packLink, packPath, post } from './api.js';
import { el, field, panel, setText, table } from './dom.js';
import { amount, count, moment } from './format.js';
import { live } from './live.js';

const MOST_SHOWN = 20;
// Only its token cancels a reservation, so the tokens must outlast a reload.
const KEY = `reservations ${location.pathname}`;

/** @returns {Reservation[]} */
const held = () => JSON.parse(sessionStorage.getItem(KEY) ?? '[]');
/** @param {Reservation[]} reservations */
const hold = reservations => sessionStorage.setItem(KEY, JSON.stringify(reservations));

/** @returns {View} */
export function handOutView() {
  const load = el('input', { name: 'load', type: 'number', min: '0.001', step: 'any', value: '1', required: true, oninput: () => rank().catch(explain) });
  const holder = el('input', { name: 'holder', maxLength: 200, autocomplete: 'off' });
  const [offers, caption, list] = [el('tbody'), el('p', { className: 'muted' }), el('ul', { className: 'rows reservations' })];

  /** @param {Error} error */
  function explain(error) {
    offers.replaceChildren();
    setText(caption, error.message);
  }

  async function rank() {
    const loadA = load.valueAsNumber;
    if (!load.validity.valid) return explain(new Error('State a load above zero.'));
    /** @type {Offer[]} */
    const ranked = await get(`api/hand-out?loadA=${encodeURIComponent(loadA)}`);
    if (loadA !== load.valueAsNumber) return;
    setText(caption, ranked.length ? `${count(ranked.length)} ready, ranked by usable energy at ${loadA} A, less its margin.` : 'No pack is ready.');
    const focused = offers.querySelector('a:focus')?.textContent;
    offers.replaceChildren(...ranked.slice(0, MOST_SHOWN).map(offerRow));
    [...offers.querySelectorAll('a')].find(link => link.textContent === focused)?.focus();
  }

  async function reserve() {
    /** @type {Reservation} */
    const made = await post('api/reservations', { loadA: load.valueAsNumber, holder: holder.value.trim() || undefined });
    hold([...held(), made]);
    list.prepend(reservationRow(made));
    rank().catch(explain);
    return `Reserved the pack in bay ${made.bay}.`;
  }

  /** @param {string} token */
  function forget(token) {
    hold(held().filter(other => other.token !== token));
    [...list.querySelectorAll('li')].find(row => row.dataset.token === token)?.remove();
  }

  /** @param {Reservation} reservation */
  function reservationRow({ packId, bay, token, holder: whom, expiresAt }) {
    const row = el('li', {},
      el('span', {}, el('strong', {}, `Bay ${bay}`), ` · ${packId}${whom ? ` · for ${whom}` : ''} · until ${moment(expiresAt)}`),
      button('Cancel', async () => {
        await post(`${packPath(packId)}/cancel-reservation`, { token });
        forget(token);
        holder.focus();
        return `The pack in bay ${bay} is free again.`;
      }));
    row.dataset.token = token;
    return row;
  }

  async function poll() {
    await rank().catch(explain);
    for (const { packId, token, expiresAt } of held())
      if (Date.parse(expiresAt) < Date.parse(live.station?.now ?? '') || !(await get(packPath(packId))).reservedUntil) forget(token);
  }

  list.append(...held().reverse().map(reservationRow));
  const element = el('div', { className: 'offers' }, el('h1', {}, 'Hand out'),
    panel('Reserve a pack', form('Reserve the best', [field('Load (A)', load), field('For whom (optional)', holder)], reserve), list),
    panel('Ready packs', caption, table(['Bay', 'Pack', 'Sure of', 'Usable', 'Charge'], offers)));
  return { title: 'Hand out', element, poll, update: () => element.classList.toggle('stale', live.link !== 'live') };
}

/** @param {Offer} offer */
const offerRow = offer => el('tr', {},
  el('th', { scope: 'row' }, offer.bay),
  el('td', {}, el('a', { href: packLink(offer.packId) }, offer.packId)),
  ...[amount(offer.sureWh, 2, 'Wh'), `${amount(offer.usableWh, 2)} ± ${amount(offer.marginWh, 2, 'Wh')}`, amount(offer.socPercent, 0, '%')]
    .map(text => el('td', {}, text)));
