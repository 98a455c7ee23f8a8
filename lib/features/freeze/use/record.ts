import { SITE_STYLES } from '../../../plan/styles/targets';
import { bundleName, STYLES } from '../../../shared/names/groups';
import { packageOf } from '../../../shared/names/package-names';
import type { Css } from '../../../shared/options/types';
import type { BuildRecord, BundleRecord } from '../../../state/types';
import type { FrozenIndex } from '../store/types';

/**
 * A copy of the state's record, with the frozen CSS bundles added and the frozen script bundles
 * removed.
 */
export function withFrozenStyles(
  learned: BuildRecord | undefined,
  frozen: FrozenIndex,
  css: Css,
): BuildRecord {
  const bundles = new Map(learned?.bundles);
  const styles = new Map(learned?.styles);
  for (const { name, type, sheets } of frozen.bundles) {
    if (type === 'js') bundles.delete(name);
    else styles.set(name, { css, sheets, passedOver: [] });
  }
  // With `css: 'merge'` the state lists the site's sheets in the libraries' bundle.
  const [merged, apart] = [bundleName(STYLES), bundleName(SITE_STYLES)];
  const own = learned?.styles.get(merged)?.sheets.filter((key) => !packageOf(key, learned));
  if (own?.length && !styles.has(apart)) styles.set(apart, { css, sheets: own, passedOver: [] });
  const packages = new Map(learned?.packages);
  for (const { label, version, route } of frozen.packages) packages.set(label, { version, route });
  return { settings: learned?.settings ?? frozen.settings, packages, bundles, styles };
}

/** The record with every frozen module, for the log. The build's own record has only the stubs. */
export function withFrozen(built: BuildRecord, frozen: FrozenIndex, css: Css): BuildRecord {
  const record = withFrozenStyles(built, frozen, css);
  for (const { name, group, type } of frozen.bundles) {
    const bundle: BundleRecord = { group, modules: new Set(), exports: new Map() };
    if (type === 'js') record.bundles.set(name, bundle);
  }
  for (const { key, bundle: name, exposed } of frozen.modules) {
    const bundle = record.bundles.get(name ?? '');
    bundle?.modules.add(key);
    if (exposed && !key.startsWith('.')) bundle?.exports.set(key, new Set(exposed));
  }
  return record;
}
