/**
 * Fetches the manifest synchronously, so that an entry can still start before the page's next
 * script. `folder` is stripped from the file names, since `base` already ends in it.
 */
export default function makeReadManifest(name: string, folder?: string): ReadManifest {
  return (base) => {
    try {
      const request = new XMLHttpRequest();
      // The manifest's name has no hash, so any cache may have an old one.
      request.open('GET', base + name + '?' + Date.now(), false);
      request.send();
      const text = request.responseText.split('"' + (folder || '')).join('"');
      const manifest = JSON.parse(text) as FetchedManifest;
      return manifest.bundles && manifest;
    } catch {
      return undefined;
    }
  };
}
