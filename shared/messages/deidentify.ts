import { message, messageFrom, parametersOf, type Message } from './message';
import type { Parameter } from './parameters';

const UNSAYABLE = Symbol('The sentence has no form without the value');

function cleanValue(parameter: Parameter, value: unknown, keepsPatientValues: boolean): unknown {
  switch (parameter.kind) {
    case 'number':
    case 'oneOf':
      return value;
    case 'message':
      return clean(value as Message, keepsPatientValues);
    case 'messages': {
      const list = (value as Message[]).map((one) => clean(one, keepsPatientValues));
      return list.includes(UNSAYABLE) ? UNSAYABLE : list;
    }
    case 'identifying':
    case 'patientValue':
      if (parameter.kind === 'patientValue' && keepsPatientValues) return value;
      if (parameter.harmless?.includes(value as string)) return value;
      return parameter.isOptional || parameter.neutral !== undefined ? undefined : UNSAYABLE;
  }
}

function clean(one: Message, keepsPatientValues: boolean): Message | typeof UNSAYABLE {
  const values = parametersOf(one)
    .filter(([, , value]) => value !== undefined)
    .map(([name, parameter, value]) => [name, cleanValue(parameter, value, keepsPatientValues)] as const);
  return values.some(([, value]) => value === UNSAYABLE) ? UNSAYABLE : messageFrom(one.code, values);
}

/** The message without its identifying parameters, or else one that says that it was removed. */
export function deidentifyMessage(one: Message, keepsPatientValues: boolean): Message {
  const cleaned = clean(one, keepsPatientValues);
  return cleaned === UNSAYABLE ? message('removed') : cleaned;
}
