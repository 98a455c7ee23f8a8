/** The code of a module that a hot update cannot deliver to the open page. */
export default function reloadPage(reason: string): never {
  if (typeof location != 'undefined') location.reload();
  throw new Error(reason);
}
