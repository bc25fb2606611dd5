import { message, type Message, messageFrom, parametersOf } from './message';
import type { Parameter } from './parameters';

/** Gives a patient's value as it may leave, with its dates shifted. Without it, such values go. */
type KeepValue = (value: string) => string;

const UNSAYABLE = Symbol('The sentence has no form without the value');

function cleanValue(parameter: Parameter, value: unknown, keepValue?: KeepValue): unknown {
  switch (parameter.kind) {
    case 'number':
    case 'oneOf':
      return value;
    case 'message':
      return clean(value as Message, keepValue);
    case 'identifying':
    case 'patientValue':
      if (parameter.kind === 'patientValue' && keepValue && parameter.form.test(value as string))
        return keepValue(value as string);
      if (parameter.harmless?.includes(value as string)) return value;
      return parameter.isOptional || parameter.neutral !== undefined ? undefined : UNSAYABLE;
  }
}

function clean(one: Message, keepValue?: KeepValue): Message | typeof UNSAYABLE {
  const values = parametersOf(one)
    .filter(([, , value]) => value !== undefined)
    .map(([name, parameter, value]) => [name, cleanValue(parameter, value, keepValue)] as const);
  return values.some(([, value]) => value === UNSAYABLE) ? UNSAYABLE : messageFrom(one.code, values);
}

/** The message without its identifying parameters, or else one that says that it was removed. */
export function deidentifyMessage(one: Message, keepValue?: KeepValue): Message {
  const cleaned = clean(one, keepValue);
  return cleaned === UNSAYABLE ? message('removed') : cleaned;
}
