// @ts-check
// Trades a token for a cookie. The page keeps no copy of the token.
/** @import { View } from './types.js' */
import { form } from './actions.js';
import { post, SERVER } from './api.js';
import { el, field, panel } from './dom.js';

/** @param {() => void} signedIn @returns {View} */
export function signInView(signedIn) {
  const token = el('input', { name: 'token', type: 'password', required: true, autocomplete: 'current-password' });
  const signIn = form('Sign in', [field('Token', token)], () => post('api/session', { token: token.value }).then(signedIn));
  return { title: 'Sign in', element: el('div', { className: 'narrow' }, el('h1', {}, 'Sign in'), panel(`This ${SERVER} needs a token`, signIn)) };
}
