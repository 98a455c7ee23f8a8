/** Lists the inputs that a later build must check to tell whether the frozen bundles are stale. */
import fs from 'node:fs';
import path from 'node:path';
import type { Compilation, Dependency, Module } from 'webpack';
import { FileHashes } from '../../../bundler/webpack/config/file-hashes';
import { globalsUsedBy } from '../../../bundler/webpack/config/globals';
import { describeOnce } from '../../../bundler/webpack/config/values';
import { isNormal, locate, packageFolderOf } from '../../../bundler/webpack/graph/location';
import { isPackageArchive } from '../../../bundler/webpack/graph/pnp';
import { isReexport, requestOf } from '../../../bundler/webpack/internals/dependencies';
import { blocksOf, contextModeOf } from '../../../bundler/webpack/internals/modules';
import { byFirst } from '../../../shared/compare';
import { realPath } from '../../../shared/files/folders';
import { requestSubject } from '../inputs/hasher';
import { ruleEffectsOn, type RuleQuery } from '../inputs/rule-fingerprints';
import type { InputKind } from '../store/types';
import { hasInlinedExports } from './exports';
import { moduleRequestFrom, namesPackage } from './module-requests';
import type { FreezeContext } from './scripts';

export const dependenciesOf = (module: Module): Dependency[] =>
  [module, ...blocksOf(module)].flatMap(({ dependencies }) => dependencies);

export class InputList {
  /** The inputs of the kind `request`, as `requestSubject` writes them. */
  private readonly all = new Set<string>();
  /** Absolute paths. `list` makes them portable, once every package among them has a label. */
  private readonly paths = new Map<string, [InputKind, string, RuleQuery?]>();
  private readonly disk = new FileHashes();
  private readonly seenRequests = new Set<string>();
  readonly usedGlobals = new Set<string>();
  usesLoaders = false;

  /** `outputFolders` change with every build, so a folder that contains one is never an input. */
  constructor(
    private readonly context: FreezeContext,
    private readonly outputFolders: string[],
  ) {}

  /** `frozen` are the modules that later builds will not read. */
  addModules(frozen: ReadonlySet<Module>): void {
    const { compilation } = this.context;
    const relevant = new Set(frozen);
    for (const module of relevant) {
      this.addFilesOf(module);
      globalsUsedBy(module).forEach((name) => this.usedGlobals.add(name));
      if (!isNormal(module)) continue;
      for (const dependency of dependenciesOf(module)) this.addRequest(module, dependency);

      for (const connection of compilation.moduleGraph.getOutgoingConnections(module)) {
        const { resolvedModule, module: target } = connection;
        if (!target) continue;
        const isDropped = !connection.isTargetActive(undefined);
        for (const each of resolvedModule === target ? [target] : [resolvedModule, target]) {
          if (this.mayAffectFrozenCode(each, isDropped || each !== target)) relevant.add(each);
          else this.addPackageJsonsOf(each);
        }
      }
    }
  }

  /**
   * An importer is listed only if the rules treat its import differently, since importers come and
   * go.
   */
  addRules(module: Module): void {
    const { compilation } = this.context;
    const location = locate(module);
    if (!location || contextModeOf(module)) return;
    const { path: file, query } = location;
    // A stylesheet's `layer` is a CSS cascade layer, not a webpack layer.
    const usual: RuleQuery = { query, layer: (isNormal(module) && module.layer) || undefined };
    const seen = new Set<string>();
    for (const subject of [usual, ...(isNormal(module) ? this.importsOf(module, query) : [])]) {
      const effects = ruleEffectsOn(file, subject, compilation, this.disk)
        .map(({ type, value }) => type + describeOnce(value, compilation.compiler.context))
        .join();
      if (!seen.has(effects)) this.addPath('rules', file, subject);
      seen.add(effects);
    }
  }

  get files(): string[] {
    return [...this.paths.values()].map(([, file]) => file);
  }

  list(portable: (file: string) => string): [InputKind, string][] {
    const paths = [...this.paths.values()].map(([kind, file, rule]): [InputKind, string] => {
      const { query, layer, category, issuer } = rule ?? {};
      const lines = [portable(file), query, layer, category, issuer && portable(issuer)];
      // An entry's empty issuer keeps its line.
      return [kind, issuer === undefined ? lines.join('\n').replace(/\n+$/, '') : lines.join('\n')];
    });
    return [...paths, ...[...this.all].map((subject): [InputKind, string] => ['request', subject])];
  }

  private importsOf(module: Module, query: string): RuleQuery[] {
    const { compilation, graph } = this.context;
    const subjectsByName = new Map<string, RuleQuery>();
    for (const connection of compilation.moduleGraph.getIncomingConnections(module)) {
      const { resolvedModule, resolvedOriginModule: importer, dependency } = connection;
      if (resolvedModule !== module || !dependency) continue;
      const { category } = dependency;
      const issuer = importer?.nameForCondition() ?? '';
      const layer = (importer ?? module).layer ?? undefined;
      const name = [issuer && graph.keys.portable(issuer), category, layer].join();
      subjectsByName.set(name, { query, layer, category, issuer });
    }
    return [...subjectsByName].sort(byFirst).map(([, subject]) => subject);
  }

  /**
   * A module outside the bundles can still affect their code: its constants are inlined, or webpack
   * skipped it as a barrel file or as free of side effects.
   */
  private mayAffectFrozenCode(module: Module, isDropped: boolean): boolean {
    if (hasInlinedExports(module, this.context.compilation)) return true;
    return (
      isDropped && (!module.factoryMeta?.sideEffectFree || module.dependencies.some(isReexport))
    );
  }

  private addFilesOf(module: Module): void {
    const { context } = this.context.compilation.compiler;
    const own = locate(module)?.path;
    if (!own) return;
    this.addPackageJsonsOf(module);
    this.addPath(contextModeOf(module) ? 'listing' : 'file', own);
    if (!isNormal(module) || module.loaders.length === 0) return;
    this.usesLoaders = true;

    const [files, folders] = [new DependencySet(), new DependencySet()];
    const ignored = new DependencySet() as never;
    module.addCacheDependencies(files as never, folders as never, ignored, ignored);
    // A loader's own files are no inputs, since its version is one.
    const ofLoaders = new Set(
      module.loaders.flatMap((l) => packageFolderOf(l.loader, context) ?? []),
    );
    for (const file of files) {
      if (file === own || ofLoaders.has(packageFolderOf(file, context) ?? '')) continue;
      if (isPackageArchive(file)) continue;
      if (!fs.statSync(file, { throwIfNoEntry: false })?.isFile()) continue;
      this.addPath(path.basename(file) === 'package.json' ? 'package' : 'file', file);
    }
    for (const folder of folders) {
      const isWritten = this.outputFolders.some(
        (each) => !path.relative(folder, each).startsWith('..'),
      );
      if (!isWritten) this.addPath('tree', folder);
    }
  }

  private addPackageJsonsOf(module: Module): void {
    const { context } = this.context.compilation.compiler;
    const folder = packageFolderOf(locate(module)?.path ?? '', context);
    if (folder) this.addPath('package', path.join(folder, 'package.json'));
    const nearest = isNormal(module) && module.resourceResolveData?.descriptionFilePath;
    if (nearest && (folder ?? module.type.startsWith('javascript')))
      this.addPath('package', nearest);
  }

  private addRequest(module: Module, dependency: Dependency): void {
    const { compilation, portable } = this.context;
    const request = requestOf(dependency);
    const target = compilation.moduleGraph.getConnection(dependency)?.resolvedModule;
    if (!request || !module.context || (!target && !dependency.optional)) return;
    const file = target && locate(target)?.path;

    if (namesPackage(request)) {
      const issuerFolder =
        packageFolderOf(module.context, compilation.compiler.context) ?? module.context;
      const identity = [issuerFolder, request, dependency.category, module.layer].join('\n');
      if (this.seenRequests.has(identity) || !isFromFactory(dependency, compilation)) return;
      this.seenRequests.add(identity);
      if (file) portable(file);
      this.all.add(requestSubject(moduleRequestFrom(module, dependency, portable)));
    } else if (/^\.[^!]*$/.test(request)) {
      const stem = path.resolve(module.context, request.replace(/\?.*/s, ''));
      if (stem !== file) this.addPath('stem', stem);
    }
  }

  private addPath(kind: InputKind, given: string, rule?: RuleQuery): void {
    // The resolver reports a package.json by its path through a symlink, not by its real path.
    const { compiler, options } = this.context.compilation;
    const folder = options.resolve.symlinks !== false && packageFolderOf(given, compiler.context);
    const file = folder ? realPath(folder) + given.slice(folder.length) : given;
    this.paths.set(JSON.stringify([kind, file, rule]), [kind, file, rule]);
  }
}

const isFromFactory = (dependency: Dependency, compilation: Compilation): boolean =>
  compilation.dependencyFactories.get(dependency.constructor as never) ===
  compilation.params.normalModuleFactory;

/** The part of webpack's `LazySet` that `addCacheDependencies` calls. */
class DependencySet extends Set<string> {
  addAll(items: Iterable<string>): void {
    for (const item of items) this.add(item);
  }
}
