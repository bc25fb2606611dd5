import { defineStore } from 'pinia';
import { shallowRef } from 'vue';
import { type Message, word } from '../../shared/messages/message';

export interface Notice {
  readonly id: number;
  readonly kind: 'info' | 'warning' | 'error';
  readonly text: string;
}

const INFO_MS = 6000;
const MAX_NOTICES = 4;

export const useNotices = defineStore('notices', () => {
  const notices = shallowRef<readonly Notice[]>([]);
  let lastId = 0;

  function dismiss(id: number): void {
    notices.value = notices.value.filter((notice) => notice.id !== id);
  }

  /** Warnings and errors stay until they are dismissed. */
  function show(kind: Notice['kind'], message: string): void {
    const notice = { id: ++lastId, kind, text: message.charAt(0).toUpperCase() + message.slice(1) };
    notices.value = [...notices.value.filter(({ text }) => text !== notice.text), notice].slice(-MAX_NOTICES);
    if (kind === 'info') setTimeout(() => dismiss(notice.id), INFO_MS);
  }

  return {
    notices,
    dismiss,
    tell: (text: string) => show('info', text),
    warn: (warning: Message | string) => show('warning', typeof warning === 'string' ? warning : word(warning)),
    fail: (text: string) => show('error', text),
  };
});
