/** What the manifests in a served folder say of its files. A deploy needs no restart. */
import fs from 'node:fs/promises';
import * as v from 'valibot';
import { describeCause, pluginErrors } from '../shared/errors';
import { decode } from '../shared/files/encoding';
import { MANIFEST_VERSION, type ManifestPatch } from '../shared/manifest';
import { addTo } from '../shared/maps';
import { isScriptOrSheet } from '../shared/names/file-types';
import { guessTemplate, isReleaseOf, type HashedName } from '../shared/names/hashes';
import { listOf, mapOf, object, oneOf, string, validate } from '../shared/validate';

const LIMIT_IN_MEGABYTES = 32;

/** The fields that `serve()` uses. They are checked on reading, so that no request can fail on them. */
const manifestSchema = object({
  version: oneOf(MANIFEST_VERSION),
  publicPath: string,
  hashed: v.nullish(mapOf(string)),
  patches: v.nullish(mapOf(listOf(object({ from: string, file: string }))), {}),
});

/** A file with a hash in its name, so that its content never changes. */
export interface ImmutableFile extends HashedName {
  /** Whether a browser should keep it to patch its successors from. */
  isDictionary: boolean;
  patches: ManifestPatch[];
  publicPath: string;
}

export class ManifestCache {
  private stamp = '';
  private loading: Promise<ListedFiles | undefined> = Promise.resolve(undefined);

  constructor(private readonly file: string) {}

  /** A manifest that is being replaced or is damaged leaves the last good one in use. */
  async current(): Promise<ListedFiles | undefined> {
    const stats = await fs.stat(this.file).catch(() => undefined);
    const stamp = [stats?.ino, stats?.size, stats?.mtimeMs, stats?.ctimeMs].join();
    if (!stats && !this.stamp) {
      this.stamp = stamp;
      process.emitWarning(pluginErrors.manifestMissing(this.file).message);
    }
    if (stats && stamp !== this.stamp) {
      const last = this.loading;
      this.stamp = stamp;
      this.loading = this.read(stats.size).catch((error) => {
        process.emitWarning(
          pluginErrors.manifestUnreadable(this.file, describeCause(error)).message,
        );
        return last;
      });
    }
    return this.loading;
  }

  private async read(size: number): Promise<ListedFiles> {
    if (size > LIMIT_IN_MEGABYTES * 1e6) throw new Error(`it is over ${LIMIT_IN_MEGABYTES} MB`);
    const json: unknown = JSON.parse(decode(await fs.readFile(this.file), Error));
    return new ListedFiles(validate(manifestSchema, json, Error));
  }
}

/** One manifest, ready for look-ups. */
export class ListedFiles {
  /** False if the build did not say which names have a hash. */
  readonly isComplete: boolean;
  private readonly filesByName = new Map<string, ImmutableFile>();

  constructor({ hashed, patches, publicPath }: v.InferOutput<typeof manifestSchema>) {
    this.isComplete = hashed !== undefined;
    const uses = new Map<string, number>();
    for (const template of hashed?.values() ?? []) addTo(uses, template);

    for (const name of new Set([...(hashed?.keys() ?? []), ...patches.keys()])) {
      const template = hashed?.get(name) ?? guessTemplate(name) ?? name;
      const own = patches.get(name) ?? [];
      const isDictionary = isScriptOrSheet(name) && (uses.get(template) ?? 1) === 1;
      this.filesByName.set(name, { name, template, isDictionary, patches: own, publicPath });
    }
  }

  find(name: string): ImmutableFile | undefined {
    return this.filesByName.get(name);
  }

  /** Pages from before a deploy still ask for their own release. */
  findEarlier(name: string): ImmutableFile | undefined {
    for (const file of this.filesByName.values()) {
      if (isReleaseOf(name, file)) return { ...file, name, patches: [] };
    }
    return undefined;
  }
}

/** `query` starts with `?`, or is empty. Nothing for a file that may change under its name. */
export function identify(
  file: string,
  query: string,
  lists: ListedFiles[],
): ImmutableFile | undefined {
  const first = (
    look: (list: ListedFiles) => ImmutableFile | undefined,
  ): ImmutableFile | undefined =>
    lists.reduce<ImmutableFile | undefined>((found, list) => found ?? look(list), undefined);
  const listed =
    first((list) => list.find(file + query) ?? list.find(file)) ??
    first((list) => list.findEarlier(file));
  if (listed || lists.some(({ isComplete }) => isComplete)) return listed;

  const template = guessTemplate(file);
  return template
    ? { name: file, template, isDictionary: false, patches: [], publicPath: '' }
    : undefined;
}
