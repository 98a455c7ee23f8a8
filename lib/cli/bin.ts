#!/usr/bin/env node
import type { Terminal } from './command';
import { protectFiles } from './protect';
import { run } from './run';

// What a config or its plugins print must not end up in a report that is piped on.
const stdout = Object.create(process.stdout, {
  write: { value: process.stdout.write.bind(process.stdout) },
}) as Terminal['stdout'];
process.stdout.write = process.stderr.write.bind(process.stderr);
const terminal = Object.create(process, { stdout: { value: stdout } }) as Terminal;

void run(process.argv.slice(2), terminal).then((code) => {
  // A plugin of the user's may write as the process ends, or keep a server open.
  protectFiles(terminal);
  stdout.write('', () => process.exit(code));
});
