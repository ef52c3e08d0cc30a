// This file is CommonJS because its callers are synchronous. A plain `require` in a function is the only way to load a
// package on first use that bundlers also follow.

/** Splits JavaScript into tokens. Their values, joined, equal the input. Invalid code does not throw. */
exports.tokenize = function tokenize(code) {
  // The build replaces this import with a CommonJS copy of the package: see scripts/build-tokenizer.js.
  const loaded = require('js-tokens')
  return (loaded.default ?? loaded)(code)
}
