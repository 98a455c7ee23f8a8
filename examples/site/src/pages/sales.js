import { BarController, BarElement, CategoryScale, Chart, LinearScale } from 'chart.js';
import $ from 'jquery';
import { sumBy } from 'lodash-es';
import { showPage } from '../shared/layout.js';
import { formatMoney } from '../shared/money.cjs';
import { loadOrders, sumPer } from '../shared/orders.js';

Chart.register(BarController, BarElement, CategoryScale, LinearScale);

showPage('sales', async (main) => {
  const orders = await loadOrders();
  $('<p>', { text: `Sales so far: ${formatMoney(sumBy(orders, 'total'))}` }).appendTo(main);
  new Chart($('<canvas width="640" height="300">').appendTo(main)[0], {
    type: 'bar',
    data: { datasets: [{ data: sumPer(orders, 'product', 'total'), backgroundColor: '#b8763e' }] },
    options: { animation: false, responsive: false },
  });
});
