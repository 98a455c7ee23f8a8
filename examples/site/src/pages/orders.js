import { format, parseISO } from 'date-fns';
import { orderBy } from 'lodash-es';
import { createApp, h, ref } from 'vue';
import { showPage } from '../shared/layout.js';
import { formatMoney } from '../shared/money.cjs';
import { loadOrders } from '../shared/orders.js';

const row = ({ id, date, product, total }) =>
  h('tr', { key: id }, [
    h('td', format(parseISO(date), 'd MMM')),
    h('td', product),
    h('td', formatMoney(total)),
  ]);

showPage('orders', async (main) => {
  const orders = await loadOrders();
  const column = ref('date');
  const other = () => (column.value === 'date' ? 'total' : 'date');
  createApp(() => [
    h('button', { onClick: () => (column.value = other()) }, `Sort by ${other()}`),
    h('table', orderBy(orders, column.value, 'desc').map(row)),
  ]).mount(main);
});
