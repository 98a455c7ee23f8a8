/** Collects the stats of one compilation. Nothing is computed until it is asked for. */
import type { Compilation } from 'webpack';
import type { Graph } from '../../bundler/webpack/graph';
import { estimateSizes, loadedByEntries } from '../../bundler/webpack/graph/sizes';
import { filesOf } from '../../bundler/webpack/output/chunk-files';
import { PageFiles } from '../../bundler/webpack/output/page-files';
import type { BuildResult } from '../../pipeline/types';
import { entryBitsOf } from '../../plan/pages';
import { findChange } from '../../report/log/changes';
import { bundleLabel } from '../../report/log/snapshot';
import { reportOn } from '../../report/model';
import type { BundleStats, Report } from '../../report/model/types';
import { previousBuildOf, type BuildStats } from '../../report/stats';
import { collectAdvice } from '../../report/stats/advice';
import { StatsFolder } from '../../report/stats/folder';
import { describeLearning } from '../../report/stats/learning';
import { byKey } from '../../shared/compare';
import type { Config } from '../../shared/options/types';
import { formatBuild } from '../../state/build-format';
import { FileContents } from './contents';
import { withFrozenModules } from './frozen-modules';
import { describeModules } from './modules';

type PreviousStats = Required<Pick<BuildStats, 'files' | 'learning' | 'previousBuild'>>;

/** Create it before the files are written, since webpack then drops their content. */
export class StatsCollector {
  private readonly files: PageFiles;
  private prepared?: Promise<void>;
  private knownPrevious?: PreviousStats | null;
  private knownStats?: BuildStats;
  private knownReport?: Report;

  constructor(
    private readonly compilation: Compilation,
    private readonly config: Config,
    private readonly result: BuildResult,
  ) {
    this.files = result.pageFiles;
  }

  get stats(): BuildStats {
    return (this.knownStats ??= this.gather());
  }

  get report(): Report {
    return (this.knownReport ??= reportOn(this.stats, this.result.inputs.state));
  }

  /** Starts measuring the files while webpack writes them. */
  prepare(): void {
    const { files, result } = this;
    const names = result.outcome.site.pages.flatMap((page) => files.loadedBy(page));
    this.prepared ??= files.prepare(names, this.previous?.files ?? []);
  }

  /** Caches the stats for the commands. */
  async save(): Promise<void> {
    await this.prepared;
    this.folder.write(this.stats);
    this.files.close();
  }

  /** What is needed of the previous production build's stats. */
  private get previous(): PreviousStats | undefined {
    const { isProduction } = this.result.outcome;
    if (this.knownPrevious === undefined) {
      const stats = isProduction && this.folder.read(this.config.build);
      this.knownPrevious = stats
        ? { files: stats.files, learning: stats.learning, previousBuild: previousBuildOf(stats) }
        : null;
    }
    return this.knownPrevious ?? undefined;
  }

  private get folder(): StatsFolder {
    return new StatsFolder(this.config.stateFile, this.compilation.compiler.context);
  }

  private gather(): BuildStats {
    const { compilation, files, config, result, previous } = this;
    const { outcome, inputs, styles, plan } = result;
    const { now, isProduction } = outcome;
    const { locales, usage } = inputs.planOptions;

    const members = inputs.frozen?.listMembers() ?? [];
    const graph = withFrozenModules({ graph: this.graphWithSizes(), plan }, members, config);
    const { site } = graph;
    const modules = [...site.modules, ...graph.absent.keys()].sort(byKey);
    const positions = new Map(modules.map((module, position) => [module, position]));
    const namesChunks = Boolean(config.collect);
    const contents = new FileContents(compilation, result, { files, graph, namesChunks });
    const bundles = this.describeBundles();

    const loaded = site.pages.map((page) => files.loadedBy(page));
    const names = [...new Set([...bundles.map(({ file }) => file), ...loaded.flat()])];
    const positionsByFile = new Map(names.map((name, position) => [name, position]));
    const { mode, profile, origins, minPages, firstParty, visits, everyPage, storeDir } = config;
    return {
      build: config.build,
      isDevelopment: !isProduction,
      options: {
        ...{ mode, profile, origins, minPages, firstParty, visits, everyPage, storeDir },
        excludeEntries: config.excludeEntries.map(String),
        css: config.css,
        patches: Boolean(config.patches),
        locales: locales && { select: locales.select },
      },
      folder: usage.folder,
      record: JSON.stringify(formatBuild(now.record)),
      learning: describeLearning({
        mode,
        learned: inputs.previousRecord,
        built: now.record,
        isStoreBehind: inputs.frozen?.isBehindState ?? false,
        previous: previous?.learning,
      }),
      entries: site.entries.map(({ name, dependOn, modules: own, selfContained }) => ({
        name,
        dependOn,
        modules: own.flatMap((module) => positions.get(module) ?? []),
        selfContained,
      })),
      pages: site.pages.map(({ name, entries }, at) => {
        const mask = entryBitsOf(entries, site, true);
        return {
          name,
          entries: entries.map((entry) => entry.name),
          files: (loaded[at] ?? []).map((file) => [
            positionsByFile.get(file) ?? 0,
            contents.unusedIn(file, mask),
          ]),
        };
      }),
      packages: [...new Map([...now.record.packages, ...site.packages])],
      splitChunksMinSize: site.splitChunksMinSize,
      ...describeModules(graph, config, {
        modules,
        styles,
        contents,
        bundles,
        positionsByFile,
        hashesByKey: now.fingerprints?.sources,
        hasOtherBuilds: inputs.hasOtherBuilds,
      }),
      files: names.map((name) => files.measure(name)),
      bundles,
      previousBuild: previous?.previousBuild,
      advice: collectAdvice({ ...outcome, site }, result.advice),
    };
  }

  /** The graph has size estimates only if the profile needed them. */
  private graphWithSizes(): Graph {
    const { graph } = this.result;
    if (graph.site.sizes.size > 0) return graph;
    const sizes = estimateSizes(this.compilation, loadedByEntries(graph.siteModules));
    return { ...graph, site: { ...graph.site, sizes } };
  }

  private describeBundles(): BundleStats[] {
    const { bundles, outcome } = this.result;
    return bundles.flatMap(({ name: plain, type, group, chunk, frozen }) => {
      const [name, [file]] = [bundleLabel(plain, type), filesOf(this.compilation, [chunk], type)];
      if (file === undefined) return [];
      return { name, type, group, file, frozen: Boolean(frozen), ...findChange(name, outcome) };
    });
  }
}
