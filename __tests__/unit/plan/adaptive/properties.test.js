const fc = require('fast-check');
const { planAdaptively } = require('../../../../lib/plan/adaptive');
const { Assignment } = require('../../../../lib/plan/adaptive/assignment');
const { PlanEvaluation } = require('../../../../lib/plan/adaptive/evaluation');
const { CostModel } = require('../../../../lib/plan/adaptive/cost-model');
const { ModuleGroups } = require('../../../../lib/plan/adaptive/module-groups');
const { Search } = require('../../../../lib/plan/adaptive/search');
const { buildGraph, planOptions, planSite } = require('../../../support/plan-graph');
const random = require('../../../support/plan-random');

const { anyEditedSite, anySite, assertProperty } = random;
const anyOptions = random.anyOptions('adaptive');

/** In bytes. Sums in another order differ in their last digits. */
const ROUNDING = 1e-6;

/** A rule is obeyed whatever it costs, so these sites have none. */
function buildWithoutRules(spec) {
  const modules = Object.entries(spec.modules).map(([key, each]) => [key, { ...each, mark: {} }]);
  return buildGraph({ ...spec, modules: Object.fromEntries(modules) });
}

const contextOf = (overrides) => ({
  options: planOptions(overrides),
  eligible: ({ bailoutReason }) => !bailoutReason,
  placed: new Map(),
});

const costOf = (site, context, placed) =>
  new PlanEvaluation(site, { ...context, placed }).forecast.cost;

function moduleGroupsOf(site, context) {
  const costModel = new CostModel(site, context.options);
  const { all } = new ModuleGroups(site, costModel.traffic, { ...context, unchanged: new Map() });
  return { costModel, all };
}

test('the search never ends above where it began, and knows by how much it is below', () => {
  const anyStart = fc.array(fc.constantFrom(undefined, '', '-2', '-3'), { minLength: 8 });
  assertProperty([anySite, anyOptions, anyStart], (spec, options, suffixes) => {
    const site = buildWithoutRules(spec);
    const { costModel, all } = moduleGroupsOf(site, contextOf(options));
    const assignment = new Assignment(site, all, costModel, (each) => {
      const suffix = suffixes[all.indexOf(each) % suffixes.length];
      return each.bundleGroup && suffix !== undefined ? each.bundleGroup + suffix : undefined;
    });
    const before = assignment.total();
    new Search(assignment, false).run();
    expect(assignment.total()).toBeLessThanOrEqual(before + ROUNDING);
    expect(assignment.cost).toBeCloseTo(assignment.total() - before, 4);
    return assignment.bundlesOf().length > 0;
  });
});

test('a first plan costs no more than leaving every module in the pages', () => {
  assertProperty([anySite, anyOptions], (spec, options) => {
    const [site, context] = [buildWithoutRules(spec), contextOf(options)];
    const { placements } = planAdaptively(site, context);
    const withNoBundle = costOf(site, context, new Map());
    expect(costOf(site, context, placements)).toBeLessThanOrEqual(withNoBundle + ROUNDING);
    return placements.size > 0;
  });
});

test('after an edit and with other traffic, replanning costs no more than keeping the plan', () => {
  assertProperty([anyEditedSite, anyOptions, anyOptions], ([before, after], options, { usage }) => {
    const { record } = planSite(buildWithoutRules(before), options);
    const site = buildWithoutRules(after);
    const later = { ...options, usage, previous: record };
    const context = contextOf(later);

    // A module that would now pull a library into other pages must leave its bundle at any cost.
    const movable = moduleGroupsOf(site, context).all.filter(({ bundleGroup }) => bundleGroup);
    const mayStay = ([module]) => movable.some(({ modules }) => modules.includes(module));
    const previous = planAdaptively(site, contextOf({ ...later, replans: 'never' })).placements;
    const kept = new Map([...previous].filter(mayStay));

    const replanned = costOf(site, context, planAdaptively(site, context).placements);
    expect(replanned).toBeLessThanOrEqual(costOf(site, context, kept) + ROUNDING);
    return kept.size > 0;
  });
});
