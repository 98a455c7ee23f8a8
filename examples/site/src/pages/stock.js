import { max, scaleBand, scaleLinear, select } from 'd3';
import { showPage } from '../shared/layout.js';
import { loadOrders, sumPer } from '../shared/orders.js';

showPage('stock', async (main) => {
  const baked = Object.entries(sumPer(await loadOrders(), 'product', 'quantity'));
  const x = scaleLinear([0, max(baked, ([, count]) => count)], [0, 460]);
  const y = scaleBand(new Map(baked).keys(), [0, 200]).padding(0.2);
  const rows = select(main)
    .append('svg')
    .attr('viewBox', '0 0 640 200')
    .selectAll('g')
    .data(baked)
    .join('g')
    .attr('transform', ([product]) => `translate(0 ${y(product)})`);
  rows
    .append('text')
    .attr('y', 20)
    .text(([product, count]) => `${product}: ${count}`);
  rows
    .append('rect')
    .attr('x', 170)
    .attr('width', ([, count]) => x(count))
    .attr('height', y.bandwidth())
    .attr('fill', '#b8763e');
});
