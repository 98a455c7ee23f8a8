import path from 'node:path';
import type { Compilation } from 'webpack';
import { pluginErrors } from '../../shared/errors';
import type { Log } from '../../shared/log';
import type { Manifest } from '../../shared/manifest';
import { groupBy } from '../../shared/maps';
import type { Config } from '../../shared/options/types';
import { chooseFiles, LIMIT_IN_MEGABYTES, type ChosenFiles } from './choose-files';
import { DeployedFolder } from './deployed';
import { describePatches } from './log';
import { makePatches, type MadePatches, type Patch } from './make';
import { ReleasesFolder } from './releases';
import { StableNames } from './stable-names';

export interface PatchesContext extends Exclude<Config['patches'], false> {
  /** Where this build's releases are kept. */
  folder: string;
  manifest: string | false;
  stableNames: StableNames;
  /** The last compilation's patches, for reuse if that compilation was thrown away unsaved. */
  recent: ReadonlyMap<string, Buffer>;
}

/** The patches of one compilation. */
export class EmittedPatches {
  private emitted: Patch[];

  private constructor(
    private readonly compilation: Compilation,
    private readonly chosen: ChosenFiles,
    private readonly made: MadePatches,
    readonly log: Log,
  ) {
    this.emitted = made.patches.filter(({ content }) => content.length > 0);
    const { RawSource } = compilation.compiler.webpack.sources;
    for (const { name, content } of this.emitted) {
      compilation.emitAsset(name, new RawSource(content), { immutable: true });
    }
    // webpack's stats then list them under their file.
    for (const [file, patches] of this.patchesByFile) {
      const related = { patch: patches.map(({ name }) => name) };
      compilation.updateAsset(file, (source) => source, { related });
    }
    compilation.warnings.push(...made.warnings);
  }

  /** The files must have their final names and content. */
  static async emit(compilation: Compilation, context: PatchesContext): Promise<EmittedPatches> {
    const { keep, from, folder: releasesFolder } = context;
    const { compiler } = compilation;
    const deployed = from
      ? new DeployedFolder(from, context.manifest, LIMIT_IN_MEGABYTES * 1e6)
      : undefined;
    const chosen = chooseFiles(compilation);
    const report = compiler.webpack.ProgressPlugin.getReporter(compiler);
    const made = await makePatches(
      chosen.patchedFiles,
      { store: new ReleasesFolder(releasesFolder), deployed, keep, recent: context.recent },
      (share, name) => report?.(share, 'patches', name),
    );
    context.recent = new Map([...made.files].filter(([name]) => name.endsWith('.patch')));

    const shown = (folder: string): string => path.relative(compiler.context, folder) || '.';
    const log = describePatches({
      ...made,
      ...chosen,
      store: shown(releasesFolder),
      deployed: from ? { folder: shown(from), exists: Boolean(deployed?.exists) } : undefined,
      hasUnstableNames: context.stableNames.hasFailed(compilation),
    });
    return new EmittedPatches(compilation, chosen, made, log);
  }

  /** The patches' fields of the manifest. */
  get listing(): Pick<Manifest, 'patches' | 'hashed'> {
    return {
      patches: Object.fromEntries(
        [...this.patchesByFile].map(([file, patches]) => [
          file,
          patches.map(({ from, name }) => ({ from: from.sha256, file: name })),
        ]),
      ),
      hashed: Object.fromEntries(this.chosen.hashed.map(({ name, template }) => [name, template])),
    };
  }

  /**
   * Drops the patches to files that another plugin has edited since, as they would undo that edit.
   */
  dropOutdated(): void {
    const { compilation } = this;
    const outdated = this.emitted.filter(
      ({ target }) => !compilation.getAsset(target.name)?.source.buffer().equals(target.content),
    );
    if (outdated.length === 0) return;
    for (const { name } of outdated) compilation.deleteAsset(name);
    this.emitted = this.emitted.filter((patch) => !outdated.includes(patch));
    const files = new Set(outdated.map(({ target }) => target.name));
    compilation.warnings.push(pluginErrors.patchOutdated([...files]));
  }

  /** Saves the releases. May throw a `PluginError`. */
  save(): void {
    this.made.save();
  }

  private get patchesByFile(): Map<string, Patch[]> {
    return groupBy(this.emitted.map((patch) => [patch.target.name, patch]));
  }
}
