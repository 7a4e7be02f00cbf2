// The shapes of the JSON that src/lib.rs gives.

export type Span = { from: number; to: number };
export type Colour = Span & { kind: string };
export type Problem = Span & { message: string };
export type Offer = Span & { label: string; detail: string; info: string };

export type Form = [name: string, code: string];

export type Description = {
  variables: string[];
  outputs: string[];
  axis: string;
  latex: string;
  slope: string;
  slopeText: string;
  slopeProblem: string | null;
  tree: string;
  rust: Form[];
};

export type Step = Span & {
  number: number;
  count: number;
  description: string;
  rows: [label: string, items: string[]][];
};
