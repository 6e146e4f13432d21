// The module and the main script travel gzipped, as text. Two digits of base 91 hold 13 bits, which
// makes the page a twelfth smaller than base 64 would.

const BASE = 91;
const BITS = 13;
const ZERO = "#".charCodeAt(0);

/** The digits run from `#` to `}`, but `~` stands in for `<`, so that no tag can appear. */
export function toBase91(bytes: Uint8Array): string {
  const digits: number[] = [];
  for (let bit = 0; bit < bytes.length * 8; bit += BITS) {
    const [low = 0, middle = 0, high = 0] = bytes.subarray(bit >> 3, (bit >> 3) + 3);
    const value = ((low | (middle << 8) | (high << 16)) >> (bit & 7)) % 2 ** BITS;
    digits.push(ZERO + (value % BASE), ZERO + Math.floor(value / BASE));
  }
  return new TextDecoder().decode(new Uint8Array(digits)).replaceAll("<", "~");
}

export function fromBase91(text: string, length: number): Uint8Array<ArrayBuffer> {
  const digits = text.replaceAll("~", "<");
  const bytes = new Uint8Array(length);
  let [pending, pendingBits, written] = [0, 0, 0];
  for (let at = 0; at < digits.length; at += 2) {
    const value = digits.charCodeAt(at) - ZERO + (digits.charCodeAt(at + 1) - ZERO) * BASE;
    pending |= value << pendingBits;
    for (pendingBits += BITS; pendingBits >= 8 && written < length; pendingBits -= 8) {
      bytes[written++] = pending;
      pending >>= 8;
    }
  }
  return bytes;
}

/** Reads an element that the bundler packed. */
export function unpack({ text, dataset }: HTMLScriptElement): Response {
  const packed = new Blob([fromBase91(text, Number(dataset.bytes))]).stream();
  return new Response(packed.pipeThrough(new DecompressionStream("gzip")));
}
