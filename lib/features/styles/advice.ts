import type { StylePlan } from '../../plan/styles/types';
import { causeOf } from '../../report/log/sheet-reasons';
import type { Advice } from '../../report/model/types';
import { withoutCssQualifiers } from '../../shared/names/module-keys';
import { count, listSome, printable } from '../../shared/words';

/** Names the sheets that `css: 'safe'` leaves in the pages, and the value that would bundle them. */
export function adviceOnSheets({ leftOut }: StylePlan): Advice[] {
  const unsafe = [...leftOut].filter(([, { cause }]) =>
    ['gain', 'order', 'copies'].includes(cause),
  );
  const [own, libraries] = [true, false].map((isOwn) =>
    unsafe.filter(([{ packageLabel }]) => !packageLabel === isOwn),
  );
  const cases = [
    ['libraries', libraries],
    ['merge', own],
  ] as const;
  return cases.flatMap(([css, pairs = []]) => {
    const keys = new Set(pairs.map(([{ key }]) => withoutCssQualifiers(key)));
    const [[sheet, reason] = []] = pairs;
    if (!sheet || !reason) return [];
    const example = keys.size === 1 ? ':' : `. For ${printable(withoutCssQualifiers(sheet.key))},`;
    const text = `css: 'safe' leaves ${count(keys.size, 'shared stylesheet')} in pages' own files (${listSome(keys)})${example} ${causeOf(reason)}. To bundle such sheets anyway, set css to '${css}', and check the pages that its warning names.`;
    return { kind: 'css', option: 'css', text };
  });
}
