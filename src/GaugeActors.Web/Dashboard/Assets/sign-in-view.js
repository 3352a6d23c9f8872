// @ts-check
// Trades the station's token for a cookie. The page keeps no copy of the token.
/** @import { View } from './types.js' */
import { form } from './actions.js';
import { post } from './api.js';
import { el, field, panel } from './dom.js';
import { connect } from './live.js';

/** @returns {View} */
export function signInView() {
  const token = el('input', { name: 'token', type: 'password', required: true, autocomplete: 'current-password' });
  const signIn = form('Sign in', [field('Token', token)], () => post('api/session', { token: token.value }).then(connect));
  return { title: 'Sign in', element: el('div', { className: 'narrow' }, el('h1', {}, 'Sign in'), panel('This station needs its token', signIn)) };
}
