// The calls that keep the user's own codes and recent choices.
import { InputError } from '../../../shared/errors';
import { message } from '../../../shared/messages/message';
import { choiceKey } from '../../../shared/terminology/choice';
import { sameCode } from '../../../shared/terminology/code';
import { MAX_OWN_CODES, type OwnCode, ownCodeKey } from '../../../shared/terminology/personal';
import { PersonalCodeFile } from '../profile/personal-codes';
import type { Handlers, Parts } from './parts';

const MAX_RECENT = 8;

export function codeHandlers({ profile, places, run }: Parts) {
  const file = new PersonalCodeFile(profile);

  const add = (added: readonly OwnCode[], isReplaced: (code: OwnCode) => boolean) =>
    file.change(({ own, recent }) => {
      const all = [...added, ...own.filter((code) => !isReplaced(code))];
      if (all.length > MAX_OWN_CODES) throw new InputError(message('tooManyOwnCodes', { most: MAX_OWN_CODES }));
      return { own: all, recent };
    });

  return {
    personalCodes: () => file.read(),
    rememberCode: async ({ purpose, choice }) => {
      const { recent } = await file.change(({ own, recent }) => {
        const earlier = recent.filter((one) => one.purpose === purpose && choiceKey(one.choice) !== choiceKey(choice));
        const others = recent.filter((one) => one.purpose !== purpose);
        return { own, recent: [{ purpose, choice }, ...earlier.slice(0, MAX_RECENT - 1), ...others] };
      });
      return recent;
    },
    addCode: (added) => add([added], (code) => ownCodeKey(code) === ownCodeKey(added)),
    async loadTerminology({ handle }) {
      const codes = await run('readTerminology', places.pathOf(handle));
      return add(codes, ({ source }) => source === codes[0]!.source);
    },
    removeCodes: ({ key, source }) =>
      file.change(({ own, recent }) => {
        const goes = (code: OwnCode) => (source === undefined ? ownCodeKey(code) === key : code.source === source);
        const gone = own.filter(goes);
        return {
          own: own.filter((code) => !goes(code)),
          recent: recent.filter((one) => !gone.some(({ choice }) => sameCode(choice.code, one.choice.code))),
        };
      }),
  } satisfies Partial<Handlers>;
}
