import { ROLES } from '../../../shared/terminology/choice';
import { findConcept } from '../../../shared/terminology/context-groups';
import { findChoices } from '../../../shared/terminology/find';
import { readTerminologyFile } from '../../services/profile/terminology-file';
import { type Command, JSON_OPTION, UsageError } from '../command';
import { tableLines } from '../terminal';

const DEFAULT_LIMIT = 20;

export const command: Command = {
  operand: 'WORDS...',
  description:
    "Finds codes of the standard's context groups by the first letters of their words, or by value; the best first.\n" +
    'The words may name a side and a site as well as a type.',
  options: {
    cid: { value: 'N', help: 'search this context group only; with * for the words, list it' },
    for: { value: 'ROLE', help: `search what suits a finding's ${ROLES.slice(0, 3).join(', ')}` },
    terminology: { value: 'FILE', help: 'search a dcmqi or 3D Slicer terminology too, and put its codes first' },
    limit: { value: 'N', help: `print at most N codes; by default ${DEFAULT_LIMIT}` },
    ...JSON_OPTION,
  },
  example: 'voxmark codes find liv met',
  run(args, terminal) {
    const [cid, words, path] = [args.ordinal('cid'), args.operands.join(' '), args.value('terminology')];
    const role = ROLES.find((one) => one === (args.value('for') ?? 'any').toLowerCase());
    if (!role) throw new UsageError(`--for takes one of ${ROLES.join(', ')}`);
    if (cid && args.has('for')) throw new UsageError('give --cid or --for, not both');
    const limit = args.ordinal('limit') ?? (words === '*' ? Infinity : DEFAULT_LIMIT);
    const personal = { own: path ? readTerminologyFile(path) : [], recent: [] };
    const choices = findChoices(words === '*' ? '' : words, cid ?? role, limit, personal);
    if (args.has('json')) {
      const codes = choices.map(({ code, ...rest }) => ({ ...code, ...rest, cids: findConcept(code)?.cids ?? [] }));
      return terminal.printJson({ codes });
    }
    if (choices.length === 0) return terminal.print('No code has those words.');
    const rows = choices.map(({ code, site, laterality }) => [
      `${code.scheme}:${code.value}`,
      code.meaning,
      [site, laterality].flatMap((one) => (one ? `${one.meaning} (${one.scheme}:${one.value})` : [])).join(', '),
    ]);
    terminal.print(...tableLines(rows));
  },
};
