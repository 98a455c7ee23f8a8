import { listSome } from '../../shared/words';

export const styleMessages = {
  keptWhole: (entries: string[]) =>
    `The stylesheets of ${listSome(entries)} stay whole, since a hand-written link would lack the bundle and no script could add it. If templates list all of an entry's files, set onMissing: 'log'.`,
  edited: (cause: string) =>
    `Stylesheets stay in their pages' files. When they were shared, ${cause}, which may change a page. It took a second compilation to undo that, which css: false saves. To share them all the same: shareDespite: ['edited-stylesheets']`,
  navigation: (library: string) =>
    `Stylesheets stay in their pages' files, since ${library} keeps the last page's stylesheets, and a bundle that is linked already would come before them. To share them all the same: shareDespite: ['navigation']`,
};
