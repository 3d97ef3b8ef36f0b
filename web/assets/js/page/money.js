// Writes each amount that is marked as one, such as "45.00 GBP", as the reader's browser does.

import { money } from "../inbox/format.js";

for (const node of document.querySelectorAll("[data-money]")) {
  node.textContent = (node.textContent ?? "").replace(/(-?\d[\d.]*) ([A-Z]{3})\b/g, (_, amount, currency) => money(amount, currency));
}
