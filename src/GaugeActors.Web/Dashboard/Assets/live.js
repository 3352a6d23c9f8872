// @ts-check
// The station as it is now, kept up to date from its event stream.
/** @import { Bay, Lock, Pack, Station, Swap } from './types.js' */
import { get, Refusal } from './api.js';

/** @typedef {'connecting'|'live'|'lost'|'locked'} Link */

const RETRY_MS = 2000;
// The station pings at least every 5 s, so this much silence is a dead link that the browser has not noticed.
const SILENCE_MS = 12_000;
// Changes are drawn in batches, so that a thousand busy bays cost a few redraws a second.
const BATCH_MS = 250;

export const live = {
  /** @type {Link} */
  link: 'connecting',
  /** @type {?Station} */
  station: null,
  /** @type {Map<string, Bay>} */
  bays: new Map(),
  /** The packs that are in a bay, by its name. @type {Map<string, Pack>} */
  packsByBay: new Map(),
  /** The swap that is running, or else the last one. @type {?Swap} */
  swap: null,
  /** The locks and doors, by bay. They are not in the stream, so the grid fetches them. @type {Map<string, Lock>} */
  locks: new Map(),
  /** How far the station's clock is ahead of the browser's. */
  aheadMs: 0,
  /** @type {(bays: Set<string>) => void} */
  onChange: () => {},
  /** Told of each pack's change, that of leaving included. @type {(pack: Pack) => void} */
  onPack: () => {},
};

/** The bay of each pack that is present, by its id. @type {Map<string, string>} */
const places = new Map();
/** @type {Set<string>} */
let touched = new Set();
/** @type {?EventSource} */
let stream = null;
let batch = 0, watchdog = 0;

/** @param {Pack} pack */
export const isStale = pack => pack.stale || live.link !== 'live';

/** @param {Bay} bay */
export const packIn = bay => bay.state === 'empty' ? undefined : live.packsByBay.get(bay.name);

export async function connect() {
  try {
    // An EventSource hides its status, so this request is the one that learns of a 401.
    live.station = await get('api/station');
  } catch (error) {
    if (error instanceof Refusal && error.status === 401) setLink('locked');
    else lose();
    return;
  }

  stream = new EventSource('api/events');
  stream.onerror = lose;
  stream.onopen = () => {
    // The stream starts with everything, and the station may have been set up anew.
    setLink('live');
    for (const known of [live.bays, live.packsByBay, places]) known.clear();
    live.swap = null;
  };
  listen(stream, 'bay', seeBay);
  listen(stream, 'pack', seePack);
  listen(stream, 'swap', seeSwap);
  listen(stream, 'ping', ({ now }) => { live.aheadMs = Date.parse(now) - Date.now(); });
  resetWatchdog();
}

/** @param {EventSource} source @param {string} name @param {(data: any) => void} see */
function listen(source, name, see) {
  source.addEventListener(name, event => {
    resetWatchdog();
    see(JSON.parse(event.data));
  });
}

function resetWatchdog() {
  clearTimeout(watchdog);
  watchdog = setTimeout(lose, SILENCE_MS);
}

function lose() {
  stream?.close();
  clearTimeout(watchdog);
  setLink('lost');
  setTimeout(connect, RETRY_MS);
}

/** @param {Bay} bay */
function seeBay(bay) {
  live.bays.set(bay.name, bay);
  touch(bay.name);
}

/** @param {Pack} pack */
function seePack(pack) {
  const left = places.get(pack.id);
  if (left !== undefined && live.packsByBay.get(left)?.id === pack.id) {
    live.packsByBay.delete(left);
    touch(left);
  }

  places.delete(pack.id);
  if (pack.bay !== null) {
    places.set(pack.id, pack.bay);
    live.packsByBay.set(pack.bay, pack);
    touch(pack.bay);
  }

  live.onPack(pack);
}

/** @param {Swap} swap */
function seeSwap(swap) {
  for (const bay of [...live.swap?.openBays ?? [], ...swap.openBays]) touched.add(bay);
  live.swap = swap;
  drawSoon();
}

/** @param {Lock[]} locks */
export function seeLocks(locks) {
  for (const lock of locks) {
    if (JSON.stringify(lock) !== JSON.stringify(live.locks.get(lock.bay))) touch(lock.bay);
    live.locks.set(lock.bay, lock);
  }
}

/** @param {Link} link */
function setLink(link) {
  live.link = link;
  live.bays.forEach(bay => touched.add(bay.name));
  drawSoon();
}

/** @param {string} bay */
function touch(bay) {
  touched.add(bay);
  drawSoon();
}

function drawSoon() {
  batch ||= setTimeout(() => {
    const bays = touched;
    [touched, batch] = [new Set(), 0];
    live.onChange(bays);
  }, BATCH_MS);
}
