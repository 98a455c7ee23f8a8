/** Finds the bundles' files in the manifest. `bundles` maps each chunk id to a bundle's name. */
export default function lookUp(
  read: ReadManifest,
  base: string,
  bundles: Record<string, string>,
): () => Record<string, string | undefined> {
  return () => {
    const manifest = read(base);
    const files: Record<string, string | undefined> = {};
    Object.keys(bundles).forEach((id) => {
      const bundle = manifest && manifest.bundles[bundles[id] as string];
      files[id] = bundle && bundle.files.filter((file) => !/\.css($|\?)/.test(file))[0];
    });
    return files;
  };
}
