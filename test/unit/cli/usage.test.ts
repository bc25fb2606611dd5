import { expect, test } from 'vitest';
import { parseArguments } from '../../../electron/cli/arguments';
import { COMMANDS } from '../../../electron/cli/commands';
import { voxmark } from './support';

test.each(COMMANDS)('$name has help, with an example that it accepts', async ({ name, load }) => {
  const { command } = await load();
  const { status, stdout } = await voxmark(...name.split(' '), '--help');
  expect([status, stdout]).toEqual([0, expect.stringContaining(command.example)]);
  expect((await voxmark('--help')).stdout).toContain(`  ${name}  `);
  expect(() => parseArguments(command, command.example.replace(`voxmark ${name} `, '').split(' '))).not.toThrow();
});

test('options take negative numbers, several words and repeats', async () => {
  const { command } = await COMMANDS.find(({ name }) => name === 'probe')!.load();
  const args = parseArguments(command, ['--at', '-1,2,3', '-.5,0,0', '--at=4,5,6', '--json', '--', '--odd name']);
  expect([args.values('at'), args.operands]).toEqual([['-1,2,3', '-.5,0,0', '4,5,6'], ['--odd name']]);
});

test.each([
  ['convert', '-1 -o=-v.nii --stack=2', 'output', ['-v.nii'], ['-1']],
  ['convert', '--output=--json -- -o=a', 'output', ['--json'], ['-o=a']],
  ['probe', '--at=1,2,3 - --at 4,5,6', 'at', ['1,2,3', '4,5,6'], ['-']],
  ['open', 'a --no-browser b', 'no-browser', [], ['a', 'b']],
])('%s %s is read word for word', async (name, line, option, values, operands) => {
  const { command } = await COMMANDS.find((entry) => entry.name === name)!.load();
  const args = parseArguments(command, line.split(' '));
  expect([args.has(option), args.values(option), args.operands]).toEqual([true, values, operands]);
});

test.each([
  ['', 'a command is missing'],
  ['paint', 'no command "paint"'],
  ['seg', 'there are: seg info, seg read, seg write'],
  ['scan', "missing required argument 'PATH'"],
  ['scan a --deep', "unknown option '--deep'"],
  ['scan a --json=no', 'Did you mean --json?'],
  ['convert a', "required option '-o, --output <FILE>'"],
  ['convert a b -o v.nii', 'too many arguments'],
  ['convert a -o', '-o needs its FILE'],
  ['convert a -o --json', '-o needs its FILE'],
  ['convert a --output=', '-o needs its FILE'],
  ['convert a -o v.nii -o w.nii', 'given twice'],
  ['convert a -o v.png', 'must end in .nrrd'],
  ['probe a --at=1,,3', 'three numbers'],
  ['probe a --at=1,2,3 --stack 0', 'whole number from 1'],
  ['probe a --at=1,2,3 --weight 70', '--weight needs --suv'],
  ['probe a --at=1,2,3 --suv --weight 70000', 'from 0.005 to 700 kg'],
  ['probe a --at=1,2,3 --suv --injected noon', 'a time such as 09:30'],
  ['seg write --source a --labels b -o c --type height', '--type takes one of binary, fractional, labelmap'],
  ['seg write --source a --labels b -o c --syntax jpeg-ls', '--syntax jpeg-ls cannot hold the 1-bit frames'],
  ['measure --source a --seg b -o c --csv ./c', 'the same file'],
])('"%s" is bad usage: %s', async (line, message) => {
  const result = await voxmark(...line.split(' ').filter(Boolean));
  expect(result).toEqual({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
});
