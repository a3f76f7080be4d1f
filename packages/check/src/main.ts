#!/usr/bin/env node
import { runCommand } from './command/run-command.js';

const { argv, stdout, stderr } = process;

// A reader such as `head` may close the pipe early.
stdout.on('error', () => process.exit());

process.exitCode = await runCommand(argv.slice(2), {
  isInteractive: stdout.isTTY,
  hasColors: stdout.isTTY && stdout.hasColors(),
  print: (text) => stdout.write(`${text}\n`),
  printError: (text) => stderr.write(`${text}\n`),
});
