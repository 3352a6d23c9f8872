// @ts-check
// Starts a swap, follows it, and lists the past ones.
/** @import { ReadyPacks, Swap, View } from './types.js' */
import { form, guarded } from './actions.js';
import { get, post, Refusal } from './api.js';
import { el, field, panel, setText } from './dom.js';
import { live } from './live.js';
import { swapList } from './swap-list.js';
import { swapNow } from './swap-now.js';
import { readyWords } from './swap-words.js';

const CUSTOMER_PATH = 'api/simulator/customer';
const ORDERS = { '': 'As usual', inThenOut: 'In, then out', outThenIn: 'Out, then in' };

// Not randomUUID, which a page that is served over plain HTTP lacks.
const newId = () => `dashboard-${[...crypto.getRandomValues(new Uint32Array(3))].map(word => word.toString(36)).join('')}`;

/** @returns {View} */
export function swapsView() {
  const customer = el('input', { name: 'customer', maxLength: 255, autocomplete: 'off' });
  const packs = el('input', { name: 'packs', type: 'number', min: '1', max: '16', value: '1', required: true });
  const order = el('select', { name: 'order' }, ...Object.entries(ORDERS).map(([value, words]) => el('option', { value }, words)));
  const acts = el('input', { name: 'acts', type: 'checkbox', onchange: guarded(async () => { await post(CUSTOMER_PATH, { acts: acts.checked }); }) });
  const simulated = el('label', { className: 'check', hidden: true }, acts, 'A simulated customer acts on each swap');
  const [now, past, readiness] = [swapNow({ showsEnded: true }), swapList(), el('p', { className: 'readiness' })];
  /** @type {?ReadyPacks} */
  let ready = null;
  /** The latest swap when the list was last loaded. @type {?Swap|undefined} */
  let listed;
  let id = newId();

  // The id is kept until the station has said yes or no, so that pressing again after a lost answer starts no second swap.
  async function start() {
    try {
      const swap = await post('api/swaps', { id, customer: customer.value.trim() || undefined, packs: packs.valueAsNumber, order: order.value || undefined });
      [id, customer.value] = [newId(), ''];
      return `Swap ${swap.number} has started.`;
    } catch (error) {
      if (error instanceof Refusal && error.status < 500) id = newId();
      throw error;
    }
  }

  async function refreshList() {
    if (listed === live.swap) return;
    listed = live.swap;
    await past.load().catch(error => {
      listed = undefined;
      throw error;
    });
  }

  function update() {
    now.update();
    setText(readiness, readyWords(ready));
    // A failure here is met again, and shown, by the next poll.
    if (live.link === 'live') refreshList().catch(() => {});
  }

  async function poll() {
    ready = await get('api/ready');
    // A host's own simulated rig has no customer.
    const behaviour = live.station?.simulated ? await get(CUSTOMER_PATH).catch(() => null) : null;
    [simulated.hidden, acts.checked] = [!behaviour, behaviour?.acts];
    await refreshList();
    update();
  }

  const element = el('div', {}, el('h1', {}, 'Swaps'), now.element,
    panel('Start a swap', readiness, form('Start swap', [field('Customer (optional)', customer), field('Packs', packs), field('Order', order)], start), simulated),
    past.element);
  return { title: 'Swaps', element, update, poll };
}
