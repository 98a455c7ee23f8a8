/** Stands for a module whose code the open page cannot get. */
export default function reloadPage(reason: string): never {
  if (typeof location != 'undefined') location.reload();
  throw new Error(reason);
}
