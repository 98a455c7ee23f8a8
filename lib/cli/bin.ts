#!/usr/bin/env node
import type { Terminal } from './command';
import { run } from './run';

// What a config or its plugins print must not end up in a report that is piped on.
const stdout = Object.create(process.stdout, {
  write: { value: process.stdout.write.bind(process.stdout) },
}) as Terminal['stdout'];
process.stdout.write = process.stderr.write.bind(process.stderr);
const terminal = Object.create(process, { stdout: { value: stdout } }) as Terminal;

// A plugin of the user's may keep a server open.
void run(process.argv.slice(2), terminal).then((code) =>
  stdout.write('', () => process.exit(code)),
);
