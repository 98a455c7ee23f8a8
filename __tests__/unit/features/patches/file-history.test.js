const fc = require('fast-check');
const { addBuild } = require('../../../../lib/features/patches/file-history');

test('over any series of builds, a repeat changes nothing and a recent release is never lost', () => {
  const build = fc.dictionary(
    fc.constantFrom('a', 'b', 'c'),
    fc.constantFrom('1', '2', '3', '4', '5'),
  );
  const observed = (contents) =>
    new Map(
      Object.entries(contents).map(([file, n]) => [
        file,
        { current: { name: file + n, sha256: n }, deployed: [] },
      ]),
    );
  const property = fc.property(
    fc.array(build, { maxLength: 12 }),
    fc.integer({ min: 1, max: 3 }),
    (builds, keep) => {
      let history = new Map();
      for (const [index, contents] of builds.entries()) {
        history = addBuild(history, observed(contents), keep);
        expect(addBuild(history, observed(contents), keep)).toEqual(history);
        for (const file of Object.keys(contents)) {
          const kept = history.get(file).releases.map((each) => each.sha256);
          const recent = builds
            .slice(Math.max(0, index - keep), index + 1)
            .flatMap((each) => each[file] ?? []);
          expect(kept).toEqual(expect.arrayContaining(recent));
          expect(kept.length).toBeLessThanOrEqual(keep + 1);
        }
      }
    },
  );
  fc.assert(property, { seed: 1, numRuns: 500 });
});
