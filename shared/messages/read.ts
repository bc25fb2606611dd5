import { CATALOGUE } from './catalogue';
import { type Message, type MessageCode, messageFrom, parametersOf } from './message';
import type { Parameter } from './parameters';

const MAX_DEPTH = 8;

/** Undefined if the value is not of the parameter's kind. */
function readValue(parameter: Parameter, value: unknown, depth: number): unknown {
  switch (parameter.kind) {
    case 'number':
      return Number.isFinite(value) ? value : undefined;
    case 'oneOf':
      return parameter.values.includes(value) ? value : undefined;
    case 'identifying':
    case 'patientValue':
      return typeof value === 'string' ? value : undefined;
    case 'message':
      return readMessage(value, depth + 1);
  }
}

/** Checks data from a file against the catalogue, and copies only what its code defines. */
export function readMessage(data: unknown, depth = 0): Message | undefined {
  if (depth > MAX_DEPTH || typeof data !== 'object' || !data || !('code' in data)) return undefined;
  if (typeof data.code !== 'string' || !Object.hasOwn(CATALOGUE, data.code)) return undefined;
  const stated = data as { code: MessageCode };
  const values: [string, unknown][] = [];
  for (const [name, parameter, value] of parametersOf(stated)) {
    if (value === undefined && (parameter.isOptional || 'neutral' in parameter)) continue;
    const checked = readValue(parameter, value, depth);
    if (checked === undefined) return undefined;
    values.push([name, checked]);
  }
  return messageFrom(stated.code, values);
}

export function parseMessage(json: string): Message | undefined {
  try {
    return readMessage(JSON.parse(json));
  } catch {
    return undefined;
  }
}
