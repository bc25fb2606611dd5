import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseEntries } from '../../shared/suv/entries';
import { meaningsOfNumber } from '../../shared/typed-number';

test.each([
  ['1,250', [1.25, 1250]],
  ['−1,024', [-1.024, -1024]],
  ['1.250', [1.25]],
  [' 4,5 ', [4.5]],
  ['0,125', [0.125]],
  ['1234,567', [1234.567]],
  ['1,250.5', [1250.5]],
  ['1.250,5', [1250.5]],
  ['1\u202f250', [1250]],
  ['1,250,000', [1250000]],
  ['１２．５', [12.5]],
  ['.5', [0.5]],
  ['1e-3', [0.001]],
  ...['', '1,25,0', '1 25', '0x10', '12 kg', '1e999', 'Infinity', '1,250,5'].map((text) => [text, []]),
])('"%s" can mean %j', (text, meanings) => expect(meaningsOfNumber(text)).toEqual(meanings));

test('whatever a locale writes, the number that was meant is among the readings', () => {
  const locales = fc.constantFrom('en-US', 'de-DE', 'fr-FR', 'de-CH');
  const holds = (locale, thousandths) => {
    const text = (thousandths / 1000).toLocaleString(locale);
    expect(meaningsOfNumber(text, locale === 'de-DE' ? '.' : ',')).toContain(thousandths / 1000);
  };
  const values = fc.oneof(
    fc.integer({ min: -2e9, max: 2e9 }),
    fc.nat(2e6).map((whole) => whole * 1000),
    fc.nat(2e6),
  );
  fc.assert(fc.property(locales, values, holds), { seed: 13, numRuns: 500 });
});

test('an ambiguous SUV entry is refused with both meanings', () => {
  expect(() => parseEntries({ doseMbq: '1,250' })).toThrow('dose "1,250" can mean 1.25 or 1250');
  expect(parseEntries({ weightKg: '70,5', halfLifeSeconds: '6,586.2' })).toEqual({
    weightKg: 70.5,
    halfLifeSeconds: 6586.2,
  });
});
