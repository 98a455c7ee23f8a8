/** The text of index.json, and the names of the files beside it. */
import path from 'node:path';
import { pluginErrors } from '../../../shared/errors';
import { sha256 } from '../../../shared/sha256';
import { validate } from '../../../shared/validate';
import { fieldsOfIndex } from '../../../state/store/write-store';
import { fromStoredIndex, toStoredIndex, type StoredIndex } from './field-names';
import { frozenSchema } from './schema';
import type { BlobName, FrozenFile, FrozenIndex } from './types';

const STORE_VERSION = 1;

const DIGITS = 20;
const BLOB_NAME = new RegExp(`^[\\da-f]{${DIGITS}}-[\\w.-]+$`);

const digest = (content: string | Buffer): string => sha256(content).slice(0, DIGITS);

const checksumOfStored = (stored: StoredIndex): string => digest(JSON.stringify(stored));

export const checksumOf = (frozen: FrozenIndex): string => checksumOfStored(toStoredIndex(frozen));

/**
 * `hint` is a file's name, to tell a person what the content is. The extension `.blob` keeps
 * linters, formatters and ignore patterns such as `*.map` away from the file.
 */
export function blobName(content: Buffer, hint: string): BlobName {
  const name = path.posix.basename(hint.replace(/\?.*/s, '')).replace(/[^\w.-]/g, '_');
  return `${digest(content)}-${name.slice(-80) || 'file'}.blob`;
}

export const isBlobName = (name: string): boolean => BLOB_NAME.test(name);

export const isContentOf = (blob: BlobName, content: Buffer): boolean =>
  blob.startsWith(digest(content));

export const filesIn = ({ bundles, replays }: FrozenIndex): FrozenFile[] => [
  ...bundles.flatMap(({ file, related, emitted }) => [file, ...related, ...emitted]),
  ...replays.flatMap(({ emitted }) => emitted),
];

export function blobsIn(frozen: FrozenIndex): Set<BlobName> {
  return new Set([
    ...filesIn(frozen).map(({ blob }) => blob),
    ...frozen.replays.map(({ source }) => source),
    ...frozen.sheets.flatMap(({ content, sourceMap }) =>
      sourceMap ? [content, sourceMap] : content,
    ),
  ]);
}

/** One record a line, so that a diff shows what a rebuild changed. */
export function formatIndex(frozen: FrozenIndex): string {
  const stored = toStoredIndex(frozen);
  const fields = { version: STORE_VERSION, checksum: checksumOfStored(stored), ...stored };
  const lines = Object.entries(fields).map(([name, value]) => {
    const items = Array.isArray(value) ? value.map((item) => `    ${JSON.stringify(item)}`) : [];
    const text = items.length > 0 ? `[\n${items.join(',\n')}\n  ]` : JSON.stringify(value);
    return `  "${name}": ${text}`;
  });
  return `{\n${lines.join(',\n')}\n}\n`;
}

/** The checksum finds accidental edits. Anyone can compute a new one, so each field is checked too. */
export function parseIndex(
  text: string,
  { folder, damaged }: { folder: string; damaged: (cause: string) => Error },
): { frozen: FrozenIndex; checksum: string } {
  if (/^(<{7}|>{7}) /m.test(text)) throw damaged('its index has a merge conflict');
  const { version, checksum, ...stored } = fieldsOfIndex(text, damaged) as StoredIndex &
    Record<string, unknown>;
  if (typeof version === 'number' && version > STORE_VERSION) {
    throw pluginErrors.storeNewer(folder, version, STORE_VERSION);
  }
  const edited = (): Error => damaged('its index was edited');
  try {
    if (version !== STORE_VERSION || checksum !== checksumOfStored(stored)) throw edited();
    // Only a check: the schema's result would lack the fields of `info` that it does not name.
    validate(frozenSchema, stored, (cause) => damaged(`in its index, ${cause}`));
  } catch (error) {
    // The JSON is nested more deeply than the stack allows.
    throw error instanceof RangeError ? edited() : error;
  }
  return { frozen: fromStoredIndex(stored), checksum };
}
