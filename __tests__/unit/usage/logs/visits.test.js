const { hashOfText, VisitFinder } = require('../../../../lib/usage/logs/visits');

test('visits stay true when only a sample of visitors fits', () => {
  const visits = new VisitFinder();
  for (const day of [1, 0]) {
    for (let visitor = 0; visitor < 200_000; visitor++) {
      // Every fourth visitor comes on both days.
      if (day === 1 && visitor % 4 > 0) continue;
      const hash = hashOfText(`10.${visitor >> 16}.${(visitor >> 8) & 255}.${visitor & 255}`);
      for (let page = 0; page < 4; page++) visits.add(hash, day * 86_400 + page * 60, 0, 0);
    }
  }
  const counts = visits.count(() => true).get(0);
  expect(counts.visits / 250_000).toBeCloseTo(1, 1);
  expect(counts.views / counts.visits).toBeCloseTo(4, 2);
  expect(counts.returning / counts.visits).toBeCloseTo(0.2, 2);
});
