const { optionsSchema } = require('../../../../lib/shared/options/schema');

test('every option has a description', () => {
  const { properties } = optionsSchema;
  const all = Object.entries({ ...properties, ...properties.rules.items.properties });
  expect(all.filter(([, { description }]) => !description)).toEqual([]);
});
