import { type Code, sameCode, sct } from './code';

/** CID 244. */
const SIDES = ['7771000', '24028007', '51440002', '66459002'].map((value) => sct(value, ''));

export const isSide = (code: Code): boolean => SIDES.some((side) => sameCode(code, side));
