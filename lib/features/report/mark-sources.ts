import { SAVED_CHOICE, type MarkSources } from '../../report/stats';
import { markFor, selects, type RuleTarget } from '../../shared/options/rules';
import type { Config, Mark } from '../../shared/options/types';

/** Which rule, loader mark or saved choice has set a module's `group` and `minify`. */
export function findMarkSources(
  mark: Mark,
  { subject, loaderMark }: { subject: RuleTarget; loaderMark?: Mark },
  config: Config,
): MarkSources {
  const fields = (['group', 'minify'] as const).filter((field) => mark[field] !== undefined);
  const sourceOf = (field: keyof MarkSources): string => {
    if (loaderMark?.[field] !== undefined) return "the loader's mark";
    const index = config.rules.findLastIndex(
      (rule) => rule[field] !== undefined && selects(rule, subject),
    );
    if (config.rules[index]?.[field] === mark[field]) return `rules[${index}]`;
    // A stylesheet also has the marks of the modules that it is extracted from.
    const isChosen = index < 0 && markFor(subject, config.chosen)[field] === mark[field];
    return isChosen ? SAVED_CHOICE : 'the mark of what imports it';
  };
  return Object.fromEntries(fields.map((field) => [field, sourceOf(field)]));
}
