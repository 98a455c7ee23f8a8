/** Why frozen bundles may be out of date. */
import { compareText } from '../../../shared/compare';
import { withoutCssQualifiers, withoutQualifiers } from '../../../shared/names/module-keys';
import { listSome, printable } from '../../../shared/words';

export interface StaleCause {
  text: string;
  /** True if pages would break, so that `onStale: 'ignore'` does not apply. */
  isFatal: boolean;
}

const outdated = (text: string): StaleCause => ({ text: printable(text), isFatal: false });
const fatal = (text: string): StaleCause => ({ text: printable(text), isFatal: true });

/** A long value is stored as a hash, which would tell nobody anything. */
const fromTo = (before: string, now: string): string =>
  [before, now].some((value) => value.startsWith('#')) ? '' : ` from ${before} to ${now}`;

export const causes = {
  linkChanged: (name: string, before: string, now: string) =>
    fatal(`${name} changed${fromTo(before, now)}`),
  settingChanged: (name: string, before: string, now: string) =>
    outdated(
      name === 'output.environment'
        ? `${name} changed, as it does with target and the browserslist`
        : `${name} changed${fromTo(before, now)}`,
    ),
  upgraded: (label: string, before: string, now: string) =>
    outdated(`${label} changed from version ${before} to ${now}`),
  packageGone: (label: string) => outdated(`${label} is not installed`),
  fileChanged: (file: string) => outdated(`${file} changed`),
  fileGone: (file: string) => outdated(`${file} is gone`),
  folderChanged: (folder: string) => outdated(`the files in ${folder} changed`),
  rulesChanged: (files: string[]) =>
    outdated(`the rules, saved choices or loaders for ${listSome(files)} changed`),
  globalChanged: (global: string) =>
    outdated(`${global.replace(/^(\w+) (.*)/s, "$1's $2")} changed`),
  requestMoved: (request: string, before: string, now: string) =>
    outdated(
      withoutQualifiers(now) === withoutQualifiers(before)
        ? `"${request}" now has other loaders`
        : `"${request}" now resolves to ${withoutQualifiers(now)}, not ${withoutQualifiers(before)}`,
    ),
  sheetChanged: (file: string) => outdated(`the CSS that is made from ${file} changed`),
  sheetAdded: (bundle: string, key: string) =>
    outdated(`${withoutCssQualifiers(key)} now belongs in ${bundle}`),
  sheetRemoved: (bundle: string, key: string) =>
    outdated(`${withoutCssQualifiers(key)} no longer belongs in ${bundle}`),

  notExposed: (importer: string, what: string, bundle: string) =>
    fatal(`${importer} imports ${what}, which ${bundle} does not expose`),
  needsUnexposed: (importer: string, library: string, bundle: string) =>
    fatal(`${importer} imports ${library}, which needs more than ${bundle} exposes`),
  barrelNeeded: (key: string) => fatal(`the site now needs ${key} itself`),
  builtTwice: (keys: string[]) =>
    fatal(`${listSome(keys)} would be built again in another way, and run twice`),
  importGone: (key: string) => fatal(`${key}, which a frozen module imports, cannot be found`),
  importChanged: (key: string) =>
    fatal(`${key}, which a frozen module imports, is now another kind of module`),
  neededBySelfContained: (key: string) =>
    fatal(`a worker or a self-contained entry now imports ${key}`),
  neededByLoader: (key: string) => fatal(`a loader now runs ${key}`),
  weaklyReferenced: (key: string) => fatal(`the site now refers to ${key} weakly`),
  hiddenEffects: (key: string) =>
    fatal(`${key} would run an import that some page no longer runs, or runs later`),
};

export class StaleCauses {
  private readonly causesByText = new Map<string, StaleCause>();

  add(cause: StaleCause): void {
    this.causesByText.set(cause.text, cause);
  }

  /** Changed inputs come first, since they may explain the fatal causes. */
  list(onlyFatal: boolean): string[] {
    return [...this.causesByText.values()]
      .filter(({ isFatal }) => isFatal || !onlyFatal)
      .sort((a, b) => Number(a.isFatal) - Number(b.isFatal) || compareText(a.text, b.text))
      .map(({ text }) => text);
  }
}
