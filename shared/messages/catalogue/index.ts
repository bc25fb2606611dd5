// Every message of the product. Reports and journals store codes and parameter names, so released ones never change.
import { GENERAL } from './general';
import { REFUSALS } from './refusals';

export const CATALOGUE = {
  ...GENERAL,
  ...REFUSALS,
};
