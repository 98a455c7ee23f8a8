#!/usr/bin/env node
import { run } from './run';

// A plugin of the user's may keep a server open.
void run(process.argv.slice(2), process).then((code) =>
  process.stdout.write('', () => process.exit(code)),
);
