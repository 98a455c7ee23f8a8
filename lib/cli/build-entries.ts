/** Lists each build's entries and their files, from its config or from its manifest alone. */
import fs from 'node:fs';
import path from 'node:path';
import type { Compiler } from 'webpack';
import { describeCause, pluginErrors } from '../shared/errors';
import { decode } from '../shared/files/encoding';
import { MANIFEST_VERSION, type Manifest } from '../shared/manifest';
import { HASH, withoutQuery } from '../shared/names/hashes';
import { escapeRegExp } from '../shared/regexp';
import { mapOf, object, oneOf, string, strings, validate } from '../shared/validate';
import type { BuildEntries } from '../usage/logs/site-entries';
import type { CliCompiler } from './compilers';

type Entries = BuildEntries['entries'];

const manifestSchema = object({
  version: oneOf(MANIFEST_VERSION),
  entries: mapOf(object({ js: strings, css: strings })),
  publicPath: string,
});

export async function entriesOfConfig({ compiler, config }: CliCompiler): Promise<BuildEntries> {
  const { entry, output } = compiler.options;
  const configured = Object.entries(typeof entry === 'function' ? await entry() : entry);
  const built = readBuiltEntries(compiler, config.manifest);
  const entries = configured.map(([name, { dependOn = [], filename = output.filename }]) => ({
    name,
    dependOn,
    files: [
      ...fileFromTemplate(filename, name),
      ...(built.find((each) => each.name === name)?.files ?? []),
    ],
  }));
  return { name: config.build, publicPath: pathIn(output.publicPath), entries, options: config };
}

export function entriesOfManifest(file: string, name: string): BuildEntries {
  const { publicPath, entries } = readManifest(file);
  const options = { pages: {}, everyPage: [], excludeEntries: [], themes: {}, routes: {} };
  return { name, publicPath: pathIn(publicPath), entries, options };
}

/** The last build knows the names that a template alone does not give away. One that is damaged is no loss. */
function readBuiltEntries({ options }: Compiler, manifest: string | false): Entries {
  try {
    return manifest ? readManifest(path.resolve(options.output.path ?? '', manifest)).entries : [];
  } catch {
    return [];
  }
}

function readManifest(file: string): Pick<Manifest, 'publicPath'> & { entries: Entries } {
  const damaged = (cause: string): Error => pluginErrors.manifestUnusable(file, cause);
  let json: unknown;
  try {
    json = JSON.parse(decode(fs.readFileSync(file), Error));
  } catch (error) {
    throw damaged(describeCause(error));
  }
  const manifest = validate(manifestSchema, json, damaged);
  const lists = [...manifest.entries];
  const entries = lists.map(([name, { js, css }]) => {
    // An entry's own script comes last, after those of the entries that it depends on.
    const dependOn = lists.flatMap(([other, files]) =>
      other !== name && js.slice(0, -1).includes(files.js.at(-1) ?? '') ? other : [],
    );
    const own = css.filter((sheet) =>
      lists.every(([other, files]) => other === name || !files.css.includes(sheet)),
    );
    const files = [...js.slice(-1), ...own.filter((sheet) => sheet.includes(name))];
    return {
      name,
      dependOn,
      files: files.map((each) => withHashesHidden(withoutQuery(each), name)),
    };
  });
  return { publicPath: manifest.publicPath, entries };
}

/** A name without the entry's in it is known in this release only. */
function withHashesHidden(file: string, name: string): string {
  const hide = (part: string): string => part.replace(/(?<![a-z\d])[\da-f]{4,}(?![a-z\d])/gi, HASH);
  const at = file.search(new RegExp(`(?<![a-z\\d])${escapeRegExp(name)}(?![a-z\\d])`, 'i'));
  return at < 0 ? file : hide(file.slice(0, at)) + name + hide(file.slice(at + name.length));
}

function fileFromTemplate(filename: unknown, name: string): string[] {
  let template = filename;
  try {
    if (typeof filename === 'function')
      template = (filename as (data: object) => unknown)({
        chunk: { name },
        contentHashType: 'javascript',
      });
  } catch {
    // It needs more of a chunk than its name.
  }
  if (typeof template !== 'string') return [];
  const file = withoutQuery(template)
    .replace(/\[(?!name\])\w+(:\d+)?\]/g, HASH)
    .replace(/^\.\//, '');
  return file.includes('[name]') || file.includes(name) || !file.includes(HASH)
    ? [file.replaceAll('[name]', () => name)]
    : [];
}

function pathIn(publicPath: unknown): string | undefined {
  const folder =
    typeof publicPath === 'string' ? publicPath.replace(/^(https?:)?\/\/[^/]*/, '') : '';
  return folder.startsWith('/') && !folder.includes('[') ? folder : undefined;
}
