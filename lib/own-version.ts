import { createRequire } from 'node:module';

export const ownVersion = (): string =>
  (createRequire(__filename)('../package.json') as { version: string }).version;
