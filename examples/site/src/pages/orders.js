import { format, parseISO } from 'date-fns';
import { orderBy } from 'lodash-es';
import { createElement as h, useState } from 'react';
import { flushSync } from 'react-dom';
import { createRoot } from 'react-dom/client';
import { showPage } from '../shared/layout.js';
import { formatMoney } from '../shared/money.cjs';
import { loadOrders } from '../shared/orders.js';

function OrderTable({ orders }) {
  const [column, setColumn] = useState('date');
  const other = column === 'date' ? 'total' : 'date';
  const rows = orderBy(orders, column, 'desc').map(({ id, date, product, total }) =>
    h(
      'tr',
      { key: id },
      h('td', null, format(parseISO(date), 'd MMM')),
      h('td', null, product),
      h('td', null, formatMoney(total)),
    ),
  );
  return [
    h('button', { key: 'sort', onClick: () => setColumn(other) }, `Sort by ${other}`),
    h('table', { key: 'table' }, h('tbody', null, rows)),
  ];
}

showPage('orders', async (main) => {
  const orders = await loadOrders();
  flushSync(() => createRoot(main).render(h(OrderTable, { orders })));
});
