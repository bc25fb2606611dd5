// The address of a DICOMweb server, as the user typed it.
import { InputError } from '../errors';
import { type Message, message } from '../messages/message';
import type { Server } from './share';

/** The address is not repeated in messages: a password may have been typed into it. */
export function studiesUrlOf(typed: string): string {
  const address = typed.trim();
  const [, scheme = '', host = '', path = ''] = /^(https?):\/\/([^/?#\s\\]+)([^\s\\]*)$/i.exec(address) ?? [];
  if (!host) throw new InputError('the address must start with https:// or http://, and hold no spaces');
  if (address.includes('@')) throw new InputError('the address may not hold a user or password; give them separately');
  if (/[?#]/.test(path)) throw new InputError('the address may not hold ? or #');
  return `${scheme.toLowerCase()}://${host}${path.replace(/\/+$/, '').replace(/\/studies$/, '')}/studies`;
}

/** Present if what is sent would cross a network in clear. */
export function clearTextWarning({ url, user, token }: Server): Message | undefined {
  if (!/^http:\/\/(?!(localhost|127(\.\d+){3}|\[::1\])(:\d*)?(\/|$))./i.test(url.trim())) return undefined;
  return message('share.clearText', { hasCredentials: Boolean(user || token) });
}
