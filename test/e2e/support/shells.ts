// Starts the built product through either shell, on a profile of the test's own.
import { _electron, chromium } from '@playwright/test';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { findElectron } from '../../../build/electron-binary.mjs';
import { findBrowser } from '../../../electron/host/browser';
import { ROOT } from '../../support/outside';

// As on a laptop without a graphics card: only WebGL is emulated, and the page is put together by the processor.
const FLAGS = ['--use-gl=angle', '--use-angle=swiftshader', '--disable-gpu-compositing'];
const AS_ROOT = process.getuid?.() === 0 ? ['--no-sandbox'] : [];

export const PROGRAMS = { electron: findElectron(), browser: findBrowser() };

export const ELECTRON_FLAGS = [...FLAGS, ...AS_ROOT, '--ignore-gpu-blocklist'];
const ELECTRON_ARGS = [...ELECTRON_FLAGS, ROOT];

/** As a double-click on a file would while the product is running. Returns the exit status. */
export async function launchAgain(shell, profile, path) {
  const [program, ...args] =
    shell === 'electron' ? [PROGRAMS.electron, ...ELECTRON_ARGS] : [process.execPath, join(ROOT, 'dist/node/host.cjs')];
  const [status] = await once(
    spawn(program, [...args, path], { env: { ...process.env, VOXMARK_PROFILE: profile }, stdio: 'ignore' }),
    'exit',
  );
  return status;
}

async function launchElectron(env, { width, height, density, program = PROGRAMS.electron }) {
  const app = await _electron.launch({
    executablePath: program,
    args: [`--force-device-scale-factor=${density}`, ...ELECTRON_ARGS],
    env,
  });
  const page = await app.firstWindow();
  const child = app.process();
  const ended = once(child, 'exit');
  await app.evaluate(
    ({ BrowserWindow }, size) => BrowserWindow.getAllWindows()[0].setContentSize(...size),
    [width, height],
  );
  const askToClose = () =>
    app.evaluate(({ BrowserWindow }) => void setTimeout(() => BrowserWindow.getAllWindows()[0].close()));
  return {
    page,
    ended,
    askToClose,
    inMain: (work, value) => app.evaluate(work, value),
    /** The system's dialog cannot be driven, so it is told what to answer. */
    async chooseFolder(path, open) {
      await app.evaluate(({ dialog }, path) => {
        dialog.showOpenDialog = async () => ({ canceled: false, filePaths: [path].flat() });
      }, path);
      await open();
    },
    quit: () => askToClose().then(() => ended),
    async kill() {
      child.kill('SIGKILL');
      await ended;
    },
  };
}

export const startHost = (env, ...paths) => startHostIn(process.execPath, env, paths);

async function startHostIn(node, env, paths = []) {
  const child = spawn(node, [join(ROOT, 'dist/node/host.cjs'), '--no-browser', ...paths], {
    env,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const ended = once(child, 'exit');
  const [line] = await Promise.race([once(createInterface(child.stdout), 'line'), ended]);
  return { child, ended, url: /http:\S+/.exec(line)[0] };
}

async function launchBrowser(env, { density, program = process.execPath, ...viewport }) {
  const { child, ended, url } = await startHostIn(program, env);
  const browser = await chromium.launch({
    executablePath: PROGRAMS.browser,
    args: [...FLAGS, '--enable-unsafe-swiftshader', `--force-device-scale-factor=${density}`],
  });
  const page = await (await browser.newContext({ viewport, deviceScaleFactor: density })).newPage();
  await page.goto(url);
  async function stop(signal) {
    // The page will complain of the host's going, if it has the time.
    page.removeAllListeners('console').removeAllListeners('pageerror');
    child.kill(signal);
    await Promise.all([ended, browser.close()]);
  }
  return {
    page,
    ended,
    askToClose: () => page.close({ runBeforeUnload: true }),
    async chooseFolder(path, open) {
      await open();
      const dialog = page.getByRole('dialog').filter({ has: page.getByLabel('Path', { exact: true }) });
      await dialog.getByText(/files? here/).waitFor();
      await dialog.getByLabel('Path').fill(path);
      await dialog.getByRole('button', { name: /^(Open|Save here)$/ }).click();
    },
    quit: () => stop('SIGTERM'),
    kill: () => stop('SIGKILL'),
  };
}

export async function launch(shell, profile, screen = {}) {
  const app = await (shell === 'electron' ? launchElectron : launchBrowser)(
    { ...process.env, VOXMARK_PROFILE: profile },
    { width: 1366, height: 768, density: 1, ...screen },
  );
  const faults = [];
  app.page.on('pageerror', (error) => faults.push(error.message));
  app.page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
  await app.page.getByRole('toolbar').waitFor();
  let hasEnded = false;
  void app.ended.then(() => (hasEnded = true));
  app.page.on('crash', () => (hasEnded = true));
  return { ...app, faults, isRunning: () => !hasEnded && !app.page.isClosed() };
}
