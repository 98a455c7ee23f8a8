import { SAVED_CHOICE, type MarkSources } from '../../report/stats';
import { markFor, selects, type RuleTarget } from '../../shared/options/rules';
import type { Config, Mark } from '../../shared/options/types';

/** Which rule, loader mark or saved choice has set a module's `group` and `minify`. */
export function findMarkSources(
  mark: Mark,
  { subject, loaderMark, isSheet }: { subject: RuleTarget; loaderMark?: Mark; isSheet: boolean },
  config: Config,
): MarkSources {
  const fields = (['group', 'minify'] as const).filter((field) => mark[field] !== undefined);
  const sourceOf = (field: keyof MarkSources): string => {
    if (loaderMark?.[field] !== undefined) return "the loader's mark";
    const index = config.rules.findLastIndex(
      (rule) => rule[field] !== undefined && selects(rule, subject),
    );
    if (config.rules[index]?.[field] === mark[field]) return `rules[${index}]`;

    const isChosen = index < 0 && markFor(subject, config.chosen)[field] === mark[field];
    if (isChosen) return SAVED_CHOICE;
    // A stylesheet also has the marks of the modules that it is extracted from.
    return isSheet ? 'the mark of what imports it' : 'another plugin';
  };
  return Object.fromEntries(fields.map((field) => [field, sourceOf(field)]));
}
