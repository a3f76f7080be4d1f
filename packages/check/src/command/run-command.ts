import { Session } from '../checking/session.js';
import { CannotCheck } from '../project/cannot-check.js';
import { asJson, shortMessage } from '../report/as-json.js';
import { asText } from '../report/as-text.js';
import { exitStatusOf } from '../report/report.js';
import { readArguments, USAGE, type CheckOptions } from './arguments.js';
import { watch } from './watch.js';

/** Where the command prints. */
export interface Terminal {
  readonly isInteractive: boolean;
  readonly hasColors: boolean;
  print(text: string): void;
  printError(text: string): void;
}

const CLEAR_SCREEN = '\x1b[2J\x1b[3J\x1b[H';

/** Runs the command line, and gives its exit status. A watch ends when the signal aborts. */
export async function runCommand(args: readonly string[], terminal: Terminal, signal?: AbortSignal): Promise<number> {
  try {
    const options = readArguments(args);
    if (!options) {
      terminal.print(USAGE);
      return 0;
    }
    const session = new Session(options.project, options);
    if (!options.watch) return checkOnce(session, options, terminal);
    const check = (): void => {
      if (!options.json)
        terminal.print(
          `${terminal.isInteractive ? CLEAR_SCREEN : ''}[${new Date().toLocaleTimeString()}] Checking templates...\n`,
        );
      checkOnce(session, options, terminal);
      if (!options.json) terminal.print('Watching for changes.\n');
    };
    await watch(session, options.project, check, signal);
    return 0;
  } catch (error) {
    return fail(error, terminal);
  }
}

function checkOnce(session: Session, { json }: CheckOptions, terminal: Terminal): number {
  try {
    const report = session.check();
    terminal.print(json ? asJson(report) : asText(report, terminal.hasColors));
    return exitStatusOf(report);
  } catch (error) {
    return fail(error, terminal);
  }
}

function fail(error: unknown, terminal: Terminal): number {
  const message = error instanceof CannotCheck ? error.message : `The check failed: ${String(error)}`;
  terminal.printError(`error: ${shortMessage(message)}`);
  return 2;
}
