/** `hash` is a pattern for webpack's hashes. A server may add one of its own before the extension. */
export default function makeBaseOf(hash: string): BaseOf {
  return (url, name) => {
    const pattern = name
      .replace(/[^\w*]/g, '\\$&')
      .replace(/\*/g, hash)
      .replace(/\\\.\w+$/, '([.-][0-9a-f]{8,})?$&');
    const found = new RegExp('^([^?#]*/)' + pattern + '([?#]|$)').exec(url);
    return found ? found[1] : undefined;
  };
}
