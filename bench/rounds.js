/** Each round's results by name. A new order in each round cancels a drift in the machine's speed. */
function runRounds(length, names, measure, beforeRound = () => {}) {
  return Array.from({ length }, (_, round) => {
    beforeRound(round);
    const order = names.map((_name, index) => names[(index + round) % names.length]);
    return Object.fromEntries(order.map((name) => [name, measure(name)]));
  });
}

module.exports = { runRounds };
