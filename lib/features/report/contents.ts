/**
 * Which file holds each module, and how many bytes of it. A minified file cannot be split back into
 * modules, so its real size is divided in proportion to their estimated sizes.
 */
import type { Compilation, Module } from 'webpack';
import { chunkLabel } from '../../bundler/webpack/chunks/layout';
import { estimateSizes } from '../../bundler/webpack/graph/sizes';
import { isSheet } from '../../bundler/webpack/internals/mini-css';
import { innerModulesOf } from '../../bundler/webpack/internals/modules';
import { filesOf } from '../../bundler/webpack/output/chunk-files';
import type { PageFiles } from '../../bundler/webpack/output/page-files';
import type { Chunks } from '../../pipeline/types';
import type { EstimatedSize as Estimate, SiteModule } from '../../plan/graph';
import { bundleLabel } from '../../report/log/snapshot';
import type { Size } from '../../report/model/types';
import { shippedSize } from '../../report/stats';
import { groupBy } from '../../shared/maps';
import type { ReportGraph } from './frozen-modules';

/** Roughly what is left of a source after minifying and gzip, and of a data URL. */
const [SOURCE_RATIO, ASSET_RATIO] = [0.3, 0.75];

export class FileContents {
  /** The bundle's label, for each bundled module. */
  readonly bundlesByModule = new Map<SiteModule, string>();
  readonly chunksByModule = new Map<SiteModule, string[]>();
  /** The planner's size estimates, for the modules that are bundled or load at start. */
  readonly estimates: Map<SiteModule, Estimate>;
  private readonly modulesByFile = new Map<string, Set<SiteModule>>();
  private readonly filesByModule = new Map<SiteModule, Set<string>>();
  private readonly weights = new Map<SiteModule, number>();
  private readonly sharesByFile = new Map<string, FileShares>();

  constructor(
    compilation: Compilation,
    { bundles, layout }: Chunks,
    private readonly context: { files: PageFiles; graph: ReportGraph; namesChunks: boolean },
  ) {
    const { graph, namesChunks } = context;
    const { siteModules, site } = graph;
    const frozen = groupBy([...graph.bundlesByMember].map(([module, name]) => [name, module]));
    for (const { name, type, chunk, modulesByKey } of bundles) {
      const files = filesOf(compilation, [chunk], type);
      const members = [...modulesByKey.values()].flatMap((each) => siteModules.get(each) ?? []);
      for (const member of [...members, ...((type === 'js' && frozen.get(name)) || [])]) {
        this.bundlesByModule.set(member, bundleLabel(name, type));
        this.addToFile(member, files);
      }
    }

    for (const chunk of compilation.chunks) {
      const [js, css] = [filesOf(compilation, [chunk], 'js'), filesOf(compilation, [chunk], 'css')];
      const label = namesChunks && !chunk.isOnlyInitial() && chunkLabel(compilation, layout, chunk);
      for (const inner of compilation.chunkGraph.getChunkModules(chunk).flatMap(innerModulesOf)) {
        const module = siteModules.get(inner);
        if (!module) continue;
        this.addToFile(module, isSheet(inner) ? css : js);
        if (label)
          this.chunksByModule.set(module, [...(this.chunksByModule.get(module) ?? []), label]);
      }
    }

    const unestimated = [...siteModules].filter(
      ([, each]) => each.startedBy === 0n && !each.frozen && this.bundlesByModule.has(each),
    );
    this.estimates = new Map([
      ...site.sizes,
      ...estimateSizes(compilation, unestimated),
      ...graph.frozenSizes,
    ]);
    for (const [module, size] of this.estimates)
      this.weights.set(module, shippedSize(size, module.mark));
    for (const [original, module] of siteModules) {
      if (!this.weights.get(module)) this.weights.set(module, roughWeight(original));
    }
  }

  filesOf(module: SiteModule): string[] {
    return [...(this.filesByModule.get(module) ?? [])];
  }

  sizeOf(module: SiteModule): Size {
    const [file] = this.filesByModule.get(module) ?? [];
    if (file === undefined) return { bytes: 0, gzipBytes: 0 };
    const { bytes, gzipBytes } = this.context.files.measure(file);
    const size = (this.weights.get(module) ?? 0) * this.sharesOf(file).scale;
    return { bytes: Math.round((size * bytes) / gzipBytes), gzipBytes: Math.round(size) };
  }

  /** The gzipped bytes of a file that none of these entries starts with. */
  unusedIn(file: string, entries: bigint): number {
    const { scale, parts } = this.sharesOf(file);
    const unused = parts.filter(({ startedBy }) => (startedBy & entries) === 0n);
    return Math.round(unused.reduce((sum, { weight }) => sum + weight, 0) * scale);
  }

  /**
   * A module's size is taken from the first file that it is added to, which is its bundle if it has
   * one.
   */
  private addToFile(module: SiteModule, [file]: string[]): void {
    if (file === undefined) return;
    this.modulesByFile.set(
      file,
      (this.modulesByFile.get(file) ?? new Set<SiteModule>()).add(module),
    );
    this.filesByModule.set(module, (this.filesByModule.get(module) ?? new Set<string>()).add(file));
  }

  private sharesOf(file: string): FileShares {
    const known = this.sharesByFile.get(file);
    if (known) return known;
    const modules = [...(this.modulesByFile.get(file) ?? [])];
    const alike = groupBy(modules.map((module) => [module.startedBy.toString(32), module]));
    const parts = [...alike.values()].map((each) => ({
      startedBy: each[0]?.startedBy ?? 0n,
      weight: each.reduce((sum, module) => sum + (this.weights.get(module) ?? 0), 0),
    }));
    const total = parts.reduce((sum, { weight }) => sum + weight, 0);
    const fit = total > 0 ? this.context.files.measure(file).gzipBytes / total : 0;
    // The rest of a page's own file is webpack's runtime.
    const isBundle = modules.every((module) => this.bundlesByModule.has(module));
    const shares = { parts, scale: isBundle ? fit : Math.min(fit, 1) };
    this.sharesByFile.set(file, shares);
    return shares;
  }
}

interface FileShares {
  /** Turns a weight into gzipped bytes. */
  scale: number;
  parts: { startedBy: bigint; weight: number }[];
}

function roughWeight(module: Module): number {
  if (isSheet(module)) return module.content.length * SOURCE_RATIO;
  return module.size('javascript') * (module.type.startsWith('asset') ? ASSET_RATIO : SOURCE_RATIO);
}
