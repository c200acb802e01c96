// Arrays that arrive as text. eqcore/viz/recording.py writes them.

const FINEST = 1e-5;
const CODES_AN_E_FOLD = 800;
const VALUES = Float32Array.from({ length: 32768 }, (_, code) => {
  return FINEST * Math.expm1(code / CODES_AN_E_FOLD);
});

export function decode(text, Type) {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = letters.charCodeAt(i);
  return new Type(bytes.buffer);
}

export const unpack = (text) => expand(decode(text, Int16Array));

export function expand(codes) {
  const values = new Float32Array(codes.length);
  for (let i = 0; i < codes.length; i++) {
    values[i] = codes[i] < 0 ? -VALUES[-codes[i]] : VALUES[codes[i]];
  }
  return values;
}

// No more digits than survive packing.
export const figure = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 }).format;

const whole = new Intl.NumberFormat("en", { maximumFractionDigits: 0 }).format;

// For numbers that were not packed: large ones keep their units, so that parts add up to the whole.
export const exactFigure = (value) => (Math.abs(value) < 100 ? figure(value) : whole(value));
