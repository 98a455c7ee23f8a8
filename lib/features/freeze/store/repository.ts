import path from 'node:path';
import type { Compiler } from 'webpack';
import { hasHotUpdates } from '../../../bundler/webpack/internals/config';
import type { Policy } from '../../../pipeline/policy';
import { PluginError, pluginErrors } from '../../../shared/errors';
import { ifPossible } from '../../../shared/files/temporary';
import type { Config } from '../../../shared/options/types';
import { toSlashes } from '../../../shared/slashes';
import { folderName } from '../../../state/store/folder-name';
import { frozenListOf, readFrozenList, setFrozen } from '../../../state/store/frozen-list';
import { StoreFolder } from './folder';
import { isWithinOutput } from './output-bounds';
import { ProjectBounds } from './project-bounds';
import { findOutsidePath, outputNamesIn } from './stored-paths';
import type { Store } from './types';

/**
 * Finds, checks and saves one compiler's store. Each build name and mode has its own store, and so
 * have hot updates.
 */
export class StoreRepository {
  readonly command: string;
  /** True for a development store, which each machine makes for itself and which may be missing. */
  readonly isLocal: boolean;
  private readonly name: string;
  private readonly folder: StoreFolder;
  private readonly frozenList: string;
  /** Watch mode reads the same store for every build. */
  private checked?: Store;

  constructor(
    private readonly compiler: Compiler,
    private readonly config: Config,
    private readonly policy: Pick<Policy, 'isProduction' | 'isReadOnly'>,
  ) {
    const { mode = 'production' } = compiler.options;
    const isHot = hasHotUpdates(compiler);
    this.name = folderName(config.build, mode) + (isHot ? '-hot' : '');
    this.command = `npx core-library rebuild${mode === 'production' ? '' : ` --mode ${mode}`}`;
    this.isLocal = isHot || !policy.isProduction;
    this.folder = this.folderNamed(this.name);
    this.frozenList = frozenListOf(config.stateFile);
  }

  get index(): string {
    return this.folder.index;
  }

  /**
   * The store's folder and the list of frozen builds, relative to webpack's context, for messages.
   */
  get displayPaths(): [string, string] {
    const shown = (file: string): string => toSlashes(path.relative(this.compiler.context, file));
    return [shown(this.folder.folder), shown(this.frozenList)];
  }

  /**
   * Undefined if this build was never frozen. A missing or damaged store throws a `PluginError`.
   */
  read(): Store | undefined {
    const store = this.folder.read();
    if (store && store !== this.checked) {
      const outOfBounds = this.findOutOfBounds(store);
      if (outOfBounds)
        throw pluginErrors.storeDamaged(
          this.folder.folder,
          `its index names ${outOfBounds}`,
          this.command,
        );
      this.checked = store;
      if (!this.policy.isReadOnly) this.repairInterruptedWrite();
    }
    if (store || this.isLocal || !readFrozenList(this.frozenList).has(this.name)) return store;
    throw pluginErrors.storeMissing(
      this.folder.folder,
      path.basename(this.frozenList),
      this.command,
    );
  }

  /** Whether there is a usable store whose bundles were made from a learned state. */
  hasLearnedStore(): boolean {
    try {
      return this.read()?.frozen.learned !== undefined;
    } catch (error) {
      if (error instanceof PluginError) return false;
      throw error;
    }
  }

  write(store: Store | undefined): void {
    const outOfBounds = store && this.findOutOfBounds(store);
    if (outOfBounds) throw pluginErrors.frozenOutside(outOfBounds);
    if (store) this.folder.write(store, this.isLocal);
    if (!this.isLocal) setFrozen(this.frozenList, this.name, store !== undefined);
    if (!store) this.folder.remove();
  }

  /**
   * Only a development server can rebuild its own store, since it changes the config. Deleting the
   * store makes it do so.
   */
  dropHotStore(): void {
    this.folderNamed(`${this.name}-hot`).remove();
  }

  /** A run that was killed may have left its store unlisted, or temporary files that would be committed. */
  private repairInterruptedWrite(): void {
    this.folder.clearLeftovers();
    if (!this.isLocal) ifPossible(() => setFrozen(this.frozenList, this.name, true));
  }

  /** Describes the first path in the store that leads out of the output folder or the project. */
  private findOutOfBounds({ frozen }: Store): string | undefined {
    const { compiler, config } = this;
    const name = outputNamesIn(frozen).find((each) => !isWithinOutput(each, compiler));
    if (name !== undefined) return `${JSON.stringify(name)}, a file outside the output folder`;
    const stores = ['frozen', 'releases', 'browsing'].map((each) =>
      path.join(config.storeDir, each),
    );
    const file = findOutsidePath(frozen, compiler.context, new ProjectBounds(compiler, stores));
    return file === undefined ? file : `${JSON.stringify(file)}, a file outside the project`;
  }

  private folderNamed(name: string): StoreFolder {
    return new StoreFolder(path.join(this.config.storeDir, 'frozen', name), this.command);
  }
}
