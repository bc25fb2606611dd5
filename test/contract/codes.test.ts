import { cpSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../support/outside';
import { connect, makeDesk } from './client';

test('codes that version 1 stored still open, and removing a terminology leaves the rest', async () => {
  const { profile } = makeDesk();
  cpSync(join(ROOT, 'test/fixtures/stored-codes/1'), profile, { recursive: true });
  const client = await connect(profile);
  expect((await client.call('personalCodes', {})).own).toMatchObject([{ choice: { code: { meaning: 'Graft bed' } } }]);
  expect(await client.call('removeCodes', { source: 'Trial sites' })).toMatchObject({
    own: [],
    recent: [{ purpose: 244 }],
  });
  await client.close();
});

test('codes from a later version are kept aside', async () => {
  const { profile } = makeDesk();
  mkdirSync(profile, { recursive: true });
  writeFileSync(join(profile, 'codes.json'), '{"version": 99}');
  const client = await connect(profile);
  expect(await client.call('personalCodes', {})).toMatchObject({
    own: [],
    warning: expect.objectContaining({ code: 'profile.codesDamaged' }),
  });
  expect(readdirSync(profile).filter((name) => name.endsWith('.unread'))).toHaveLength(1);
  await client.close();
});
