// @ts-check
// Picks the hub's view for the address, and refreshes it.
/** @import { View } from './types.js' */
import { get, Refusal } from './api.js';
import { setText } from './dom.js';
import { healthView } from './hub-health-view.js';
import { ordersView } from './hub-orders-view.js';
import { packView } from './hub-pack-view.js';
import { packsView } from './hub-packs-view.js';
import { stationView } from './hub-station-view.js';
import { stationsView } from './hub-stations-view.js';
import { signInView } from './sign-in-view.js';

const POLL_MS = 3000;

const [main, banner, link] = ['main', '#banner', '#link'].map(selector => /** @type {HTMLElement} */ (document.querySelector(selector)));
/** @type {View} */
let view;
let locked = false, turn = 0, timer = 0;

/** @returns {[tab: string, view: View]} */
function choose() {
  const [path, query] = location.hash.slice(2).split('?');
  const [section, name] = path.split('/');
  try {
    if (locked) return ['', signInView(refresh)];
    if (section === 'packs') return ['#/packs', name ? packView(decodeURIComponent(name)) : packsView(new URLSearchParams(query))];
    if (section === 'stations' && name) return ['#/', stationView(decodeURIComponent(name))];
    if (section === 'health') return ['#/health', healthView()];
    if (section === 'orders') return ['#/orders', ordersView()];
  } catch (error) {
    if (!(error instanceof URIError)) throw error;
  }

  return ['#/', stationsView()];
}

function show() {
  const [address, chosen] = choose();
  view = chosen;
  document.title = `${view.title} · GaugeActors hub`;
  for (const tab of document.querySelectorAll('nav a')) tab.ariaCurrent = tab.getAttribute('href') === address ? 'page' : null;
  main.replaceChildren(view.element);
  if (locked) main.querySelector('input')?.focus();
}

/** @param {boolean} isLocked */
function lock(isLocked) {
  if (locked === isLocked) return;
  locked = isLocked;
  show();
}

async function refresh() {
  const mine = ++turn;
  let state = '○ Offline', trouble = '', stale = false;
  clearTimeout(timer);
  try {
    const hub = await get('api/hub');
    lock(false);
    document.body.classList.toggle('viewer', !hub.mayAct);
    state = [hub.speed !== 1 && `Simulated time, ${hub.speed}×`, hub.user, !hub.mayAct && 'viewer', '● Live'].filter(Boolean).join(' · ');
    trouble = hub.health.faults.join(' ');
    await view.poll?.();
  } catch (error) {
    if (error instanceof Refusal && error.status === 401) lock(true);
    else [trouble, stale] = [`This view can't be refreshed. ${/** @type {Error} */ (error).message}`, true];
  }

  if (mine !== turn) return;
  setText(link, locked ? 'Signed out' : state);
  setText(banner, trouble);
  main.classList.toggle('stale', stale);
  if (!locked && !document.hidden) timer = setTimeout(refresh, POLL_MS);
}

addEventListener('hashchange', () => {
  show();
  main.focus({ preventScroll: true });
  scrollTo(0, 0);
  refresh();
});
document.addEventListener('visibilitychange', () => document.hidden || refresh());
show();
refresh();
