// @ts-check
// Picks the view for the address, and keeps it and the banner fed.
/** @import { View } from './types.js' */
import { get } from './api.js';
import { baysView } from './bays-view.js';
import { busesView } from './buses-view.js';
import { setText } from './dom.js';
import { handOutView } from './hand-out-view.js';
import { connect, live } from './live.js';
import { packView } from './pack-view.js';
import { signInView } from './sign-in-view.js';
import { swapsView } from './swaps-view.js';

const POLL_MS = 3000;
const PACK_PREFIX = '#/packs/';
const LINK_WORDS = { connecting: 'Connecting…', live: '● Live', lost: '○ Offline', locked: 'Signed out' };

const [main, banner, link] = ['main', '#banner', '#link'].map(selector => /** @type {HTMLElement} */ (document.querySelector(selector)));
// The grid is kept, so that its filter survives a visit to a pack.
const bays = baysView();
/** @type {View} */
let view = bays;
let locked = false, polling = false, pollTrouble = '', shownLink = live.link;

function choose() {
  const { hash } = location;
  if (locked) return signInView(connect);
  if (hash === '#/hand-out') return handOutView();
  if (hash === '#/swaps') return swapsView();
  if (hash === '#/buses') return busesView();
  try {
    return hash.startsWith(PACK_PREFIX) ? packView(decodeURIComponent(hash.slice(PACK_PREFIX.length))) : bays;
  } catch (error) {
    if (error instanceof URIError) return bays;
    throw error;
  }
}

function show() {
  live.onPack = () => {};
  view = choose();
  document.title = `${view.title} · GaugeActors`;
  for (const tab of document.querySelectorAll('nav a'))
    tab.ariaCurrent = tab.getAttribute('href') === (location.hash || '#/') ? 'page' : null;
  main.replaceChildren(view.element);
  view.update?.(new Set(live.bays.keys()));
  // A failure here is met again, and shown, by the next poll.
  if (!locked && live.link !== 'connecting') view.poll?.().catch(() => {});
}

function showBanner() {
  setText(link, `${live.station?.simulated ? 'Simulated station · ' : ''}${LINK_WORDS[live.link]}`);
  setText(banner, live.link === 'lost'
    ? 'The connection to the station is lost, so every figure is stale. Trying again…'
    : [...live.station?.health.faults ?? [], pollTrouble].join(' ').trim());
}

async function poll() {
  if (polling || document.hidden || live.link !== 'live') return;
  polling = true;
  try {
    live.station = await get('api/station');
    await view.poll?.();
    pollTrouble = '';
  } catch (error) {
    pollTrouble = `This view can't be refreshed. ${/** @type {Error} */ (error).message}`;
  }

  polling = false;
  showBanner();
}

live.onChange = touched => {
  showBanner();
  if (locked !== (live.link === 'locked')) {
    locked = !locked;
    show();
    main.querySelector('input')?.focus();
  }

  view.update?.(touched);
  if (shownLink !== live.link) poll();
  shownLink = live.link;
};
addEventListener('hashchange', () => {
  show();
  main.focus({ preventScroll: true });
  scrollTo(0, 0);
});
setInterval(poll, POLL_MS);
showBanner();
show();
connect();
