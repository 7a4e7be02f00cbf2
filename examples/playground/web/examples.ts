import { type State, USUAL } from "./state";

export type Example = Partial<State> & { name: string; text: string };

const ORDER = `{
  "total": 62.5,
  "country": "DE",
  "items": [
    { "sku": "A-1", "price": 12.5, "count": 3 },
    { "sku": "B-7", "price": 25, "count": 1 }
  ]
}`;

export const FORMULAS: Example[] = [
  { name: "Wave packet", text: "a * exp(-x^2 / 4) * cos(3 * omega * x)" },
  { name: "Textbook", text: "3 + 4 * x / (1 - 5)^2" },
  { name: "Series", text: "sum(sin((2k - 1) * x) / (2k - 1) for k in 1..=6)" },
  { name: "Cases", text: "x < 0 ? -x / 2 : sqrt(x + c)" },
  { name: "Bits", text: "signed((floor(x) >> 2) & 0xF, 4)", across: [0, 128] },
  {
    name: "Table",
    text: "pchip(rpm, [800, 1500, 3000, 6000], [90, 180, 240, 170])",
    across: [0, 7000],
  },
  {
    name: "System",
    text: "bell(m) = exp(-(x - m)^2)\nleft = bell(-d)\nright = bell(d)\nboth = left + right",
  },
  { name: "Mistakes", text: "sinn(x) + 200*15%-3 * cso(x)" },
];

export const RULES: Example[] = [
  { name: "Free shipping", text: "total >= 50 and country in ['DE', 'FR']", input: ORDER },
  {
    name: "Basket",
    text: "sum(i.price * i.count for i in items if i.sku.matches('^A'))",
    input: ORDER,
  },
  { name: "Missing value", text: "(coupon ?? 'none').upper()", input: ORDER },
  {
    name: "Alert",
    text: "status >= 500 and path.starts_with('/api')",
    input: '{ "status": 503, "path": "/api/orders" }',
  },
].map((example) => ({ ...example, isRule: true }));

export function stateOf(example: Example): State {
  return { isRule: false, input: "{}", axis: "", across: USUAL, sliders: new Map(), ...example };
}
