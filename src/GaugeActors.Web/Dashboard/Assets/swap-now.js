// @ts-check
// The swap that is running: what the customer is to do, and how long they have.
import { button } from './actions.js';
import { post, remove, swapPath } from './api.js';
import { el, setText } from './dom.js';
import { live } from './live.js';
import { owedWords, stepWords } from './swap-words.js';

const TICK_MS = 250;

/** @param {string} deadline */
function timeLeft(deadline) {
  const seconds = Math.max(0, Math.ceil((Date.parse(deadline) - Date.now() - live.aheadMs) / 1000));
  return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')} left`;
}

/** @param {{showsEnded: boolean}} options */
export function swapNow({ showsEnded }) {
  const [title, step, countdown, notes] = [el('h2', { className: 'muted' }), el('p', { className: 'step', role: 'status' }), el('p', { role: 'timer' }), el('p', { className: 'alarm' })];
  const cancel = button('Cancel swap', async () => {
    if (live.swap && !live.swap.endedAt) await remove(swapPath(live.swap.id));
  });
  const hand = button('Do it by hand', async () => {
    const { state, openBays = [] } = live.swap ?? {};
    for (const bay of openBays) await post(`api/simulator/${state === 'awaitingPackIn' ? 'insert' : 'pull'}`, { bay });
  });
  const element = el('section', { className: 'panel swap-now', hidden: true }, el('div', {}, title, step, notes), countdown, el('div', { className: 'buttons' }, hand, cancel));
  let timer = 0;

  function update() {
    const { swap } = live;
    const isRunning = live.link === 'live' && swap?.endedAt === null;
    clearTimeout(timer);
    element.hidden = !swap || live.link !== 'live' || !(isRunning || showsEnded);
    if (!swap) return;
    element.classList.toggle('running', isRunning);
    setText(title, `Swap ${swap.number}`);
    setText(step, stepWords(swap));
    setText(notes, [...swap.notes, owedWords(swap)].join('\n').trim());
    setText(countdown, swap.deadline ? timeLeft(swap.deadline) : '');
    cancel.hidden = !isRunning;
    hand.hidden = !live.station?.simulated || swap.openBays.length === 0;
    if (swap.deadline && element.isConnected) timer = setTimeout(update, TICK_MS);
  }

  return { element, update };
}
