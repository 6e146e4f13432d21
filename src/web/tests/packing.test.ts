import assert from "node:assert/strict";
import { test } from "node:test";
import { fromBase91, toBase91 } from "../page/packing.ts";

test("bytes of any length come back from base 91, which holds no tag", () => {
  for (let length = 0; length < 300; length++) {
    const bytes = Uint8Array.from({ length }, (_, at) => at * length + 255);
    const text = toBase91(bytes);
    assert.match(text, /^[#-;=-~]*$/);
    assert.deepEqual(fromBase91(text, length), bytes);
  }
});
