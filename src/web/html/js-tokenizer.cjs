// This file is CommonJS because its callers are synchronous. A plain `require` in a function is the only way to load a
// package on first use that bundlers also follow.

/** Splits JavaScript into tokens, whose values add up to the whole code. It does not throw on invalid code. */
exports.tokenize = function tokenize(code) {
  // The build points this at a CommonJS copy: see scripts/build-tokenizer.js.
  const loaded = require('js-tokens')
  return (loaded.default ?? loaded)(code)
}
