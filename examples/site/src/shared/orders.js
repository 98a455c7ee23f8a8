import axios from 'axios';
import { groupBy, mapValues, sumBy } from 'lodash-es';
import Papa from 'papaparse';

export async function loadOrders() {
  const { data } = await axios.get('/orders.csv');
  const rows = Papa.parse(data, { header: true, dynamicTyping: true, skipEmptyLines: true }).data;
  return rows.map((row) => ({ ...row, total: row.quantity * row.price }));
}

export const sumPer = (orders, key, field) =>
  mapValues(groupBy(orders, key), (group) => sumBy(group, field));
