import { isDeepStrictEqual } from 'node:util';
import { copiesIn } from '../bundler/webpack/output/chunk-files';
import { LIBRARY_BUNDLE } from '../plan/shared-vendor';
import { messages } from '../report/log/messages';
import { otherPluginMessages } from '../report/log/other-plugins';
import { bundlesIn } from '../report/log/snapshot';
import { pluginErrors } from '../shared/errors';
import { filesOfBundles } from '../shared/manifest';
import { PLUGIN_NAME } from '../shared/plugin-name';
import type { Build } from './build';
import type { BuildResult, WithOtherBuilds } from './types';

/** Adds the notes about the config, the templates and other builds to the log, and prints it. */
export function printLog(build: Build, result: WithOtherBuilds<BuildResult>): void {
  describeConfig(build, result);
  describeTemplates(build, result);
  describeOtherBuilds(build, result);
  const logger = build.compilation.getLogger(PLUGIN_NAME);
  for (const line of result.log.summary) logger.info(line);
  for (const line of result.log.details) logger.log(line);
}

function describeConfig(
  { config, policy, compilerState: { stateName, fallbacks } }: Build,
  { log, inputs, outcome }: BuildResult,
): void {
  const chosen = (['mode', 'profile'] as const)
    .filter((field) => config.origins[field] === 'choice' && !policy.isReadOnly)
    .map((field) => `${field} to '${config[field]}'`);
  if (chosen.length > 0) log.say(messages.choicesInEffect(chosen, stateName));
  const edited = fallbacks.reasonFor('edited-scripts');
  if (edited) log.say(edited);

  const { previous } = inputs.planOptions;
  const followsState = !policy.learns && !policy.usesFrozenBundles && policy.isProduction;
  if (!followsState || !previous) return;
  if (!isDeepStrictEqual(bundlesIn(previous), bundlesIn(outcome.now.record)))
    log.say(messages.stateIsBehind(stateName));
}

/** Names the entries that load a bundle which their hand-written template may not link. */
function describeTemplates({ compilation, config }: Build, result: BuildResult): void {
  const { log, manifest, templates, names, bundles } = result;
  const bundleFiles = new Set(filesOfBundles(Object.values(manifest.bundles)));
  const entries = [...templates.handWrittenEntries].filter((name) => {
    const { js = [], css = [] } = manifest.entries[name] ?? {};
    return [...js, ...css].some((file) => bundleFiles.has(file));
  });
  if (entries.length > 0 && !config.knowsTemplates) {
    const embedsHashes = !templates.canFetchManifest;
    const mayGiveStrings = templates.listedAsOneFile.length > 0;
    log.list((some) => messages.templatesUnknown(some, { embedsHashes, mayGiveStrings }), entries);
  }
  if (names.areAloneInRoot && bundles.some(({ type }) => type === 'js'))
    log.say(messages.bundlesInRoot());
  const copies = [...copiesIn(compilation)];
  if (copies.length > 0 && config.manifest) log.say(otherPluginMessages.copiesLeftOut(copies));
}

/** Says why this build's vendor chunk is not the same file as the other builds'. */
function describeOtherBuilds(
  { compilation, config, policy }: Build,
  result: WithOtherBuilds<BuildResult>,
): void {
  const { log, inputs, graph, bundles, otherBuilds } = result;
  if (!policy.keepsUnused || inputs.frozen) return;
  const others = otherBuilds.others.map(([name]) => name);
  const isFirst = !otherBuilds.own && graph.site.pages.length > 0;
  if (policy.savesState && isFirst && others.length > 0)
    log.say(messages.newBuildName(config.build, others));

  if (!bundles.some(({ name }) => name === LIBRARY_BUNDLE)) return;
  const { inContent, inUrl } = otherBuilds.findDifferences(result);
  if (inContent.length > 0)
    compilation.warnings.push(pluginErrors.notShared(config.build, inContent));
  if (inUrl.length > 0) log.say(messages.differentUrls(inUrl));
}
