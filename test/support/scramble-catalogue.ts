// Gives every message another sentence, so that tests fail if logic reads one. VOXMARK_SCRAMBLE=0 leaves them alone.
import { CATALOGUE } from '../../shared/messages/catalogue';
import type { Definition } from '../../shared/messages/parameters';

if (process.env.VOXMARK_SCRAMBLE !== '0') {
  for (const [code, definition] of Object.entries<Definition>(CATALOGUE)) {
    // The values stay legible, so that a search for leaks still finds them.
    definition.sentence = (values) => `${[...code].reverse().join('')}(${Object.values(values).join('|')})`;
  }
}
