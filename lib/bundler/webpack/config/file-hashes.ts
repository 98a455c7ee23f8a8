/**
 * Hashes of files and folders. File times are ignored: a checkout or a restored cache resets them.
 */
import fs from 'node:fs';
import path from 'node:path';
import { hashOf } from '../../../shared/text-hash';

export const MISSING = 'gone';

/** The package.json fields that affect how webpack or a common loader compiles a resolved file. */
const BUILD_FIELDS = [
  'type',
  'sideEffects',
  'browser',
  'imports',
  'browserslist',
  'babel',
  'postcss',
];

export class FileHashes {
  private readonly manifests = new Map<string, Record<string, unknown> | undefined>();
  private readonly listings = new Map<string, fs.Dirent[]>();

  read(file: string): Buffer | undefined {
    try {
      return fs.readFileSync(file);
    } catch {
      return undefined;
    }
  }

  file(file: string): string {
    const content = this.read(file);
    return content ? hashOf(content) : MISSING;
  }

  manifest(file: string): Record<string, unknown> | undefined {
    if (!this.manifests.has(file)) {
      try {
        this.manifests.set(file, { ...(JSON.parse(String(this.read(file)).trim()) as object) });
      } catch {
        this.manifests.set(file, undefined);
      }
    }
    return this.manifests.get(file);
  }

  package(file: string): string {
    const manifest = this.manifest(file);
    return manifest ? hashOf(JSON.stringify(BUILD_FIELDS.map((name) => manifest[name]))) : MISSING;
  }

  names(folder: string): string[] {
    return this.list(folder)
      .map(({ name }) => name)
      .sort();
  }

  /** A hash of the names of the files in and below a folder. */
  listing(folder: string): string {
    return hashOf(this.below(folder).join('\n'));
  }

  /** A hash of the names and contents of the files in and below a folder. */
  tree(folder: string): string {
    const lines = this.below(folder).map((name) => `${name} ${this.file(path.join(folder, name))}`);
    return hashOf(lines.join('\n'));
  }

  /** Which file a request without an extension resolves to: `utils.ts` or `utils/index.js`, say. */
  stem(stem: string, extensions: readonly string[]): string {
    const name = path.basename(stem);
    const files = this.list(path.dirname(stem)).filter(
      (entry) => entry.name.startsWith(name) && !entry.isDirectory(),
    );
    const extension = ['', ...extensions].find((each) => files.some((f) => f.name === name + each));
    if (extension !== undefined) return name + extension;
    const inside = this.list(stem).map((entry) => entry.name);
    const index = extensions.map((each) => `index${each}`).find((each) => inside.includes(each));
    const main = inside.includes('package.json') && this.manifest(path.join(stem, 'package.json'));
    return main
      ? hashOf(JSON.stringify([main.module, main.main, main.browser]))
      : `${name}/${index ?? ''}`;
  }

  private below(folder: string): string[] {
    return this.list(folder)
      .filter(({ name }) => !name.startsWith('.') && name !== 'node_modules')
      .flatMap((entry) =>
        entry.isDirectory()
          ? this.below(path.join(folder, entry.name)).map((name) => `${entry.name}/${name}`)
          : entry.name,
      )
      .sort();
  }

  private list(folder: string): fs.Dirent[] {
    if (!this.listings.has(folder)) {
      try {
        this.listings.set(folder, fs.readdirSync(folder, { withFileTypes: true }));
      } catch {
        this.listings.set(folder, []);
      }
    }
    return this.listings.get(folder) ?? [];
  }
}
