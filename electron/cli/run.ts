// Finds the command that the words name, runs it, and turns its outcome into an exit status.
import { InputError } from '../../shared/errors';
import { PRODUCT } from '../../shared/product';
import { commandHelp, overview, parseArguments } from './arguments';
import { UsageError } from './command';
import { type CommandEntry, COMMANDS } from './commands';
import type { Terminal } from './terminal';

const EXIT = { done: 0, badInput: 1, badUsage: 2, ownFault: 70 } as const;

function findCommand(words: readonly string[]): CommandEntry | undefined {
  return COMMANDS.find(({ name }) => name.split(' ').every((part, index) => words[index] === part));
}

function asksForHelp(words: readonly string[]): boolean {
  const options = words.includes('--') ? words.slice(0, words.indexOf('--')) : words;
  return options.includes('--help') || options.includes('-h');
}

function runWithoutCommand(words: readonly string[], terminal: Terminal): void {
  const [first, second = ''] = words;
  const family = COMMANDS.filter(({ name }) => name.startsWith(`${first} `));
  if (first === '--version' || first === '-V') return terminal.print(`voxmark ${PRODUCT.version}`);
  if (first === '--help' || first === '-h') return terminal.print(...overview(COMMANDS));
  if (family.length > 0 && asksForHelp([second])) return terminal.print(...overview(family));
  const unknown = family.length > 0 ? `${first} ${second}`.trim() : first;
  const known = (family.length > 0 ? family : COMMANDS).map(({ name }) => name).join(', ');
  throw new UsageError(
    `${unknown === undefined ? 'a command is missing' : `no command "${unknown}"`}; there are: ${known}`,
  );
}

export async function runCommandLine(given: readonly string[], terminal: Terminal): Promise<number> {
  const words = given[0] === 'help' ? [...given.slice(1), '--help'] : given;
  const entry = findCommand(words);
  try {
    if (!entry) runWithoutCommand(words, terminal);
    else {
      const { command } = await entry.load();
      if (asksForHelp(words)) terminal.print(...commandHelp(entry.name, command));
      else await command.run(parseArguments(command, words.slice(entry.name.split(' ').length)), terminal);
    }
    return EXIT.done;
  } catch (error) {
    if (error instanceof UsageError) {
      terminal.fail(`${error.message}\nSee "voxmark ${entry ? `${entry.name} ` : ''}--help".`);
      return EXIT.badUsage;
    }
    if (error instanceof InputError) {
      terminal.fail(error.message);
      return EXIT.badInput;
    }
    terminal.fail(`internal error: ${error instanceof Error ? error.stack : String(error)}`);
    return EXIT.ownFault;
  }
}
