// This file is CommonJS because its callers are synchronous. A plain `require` in a function is the only way to load a
// package on first use that bundlers also follow.

/** Splits JavaScript into tokens, whose values add up to the whole code. It does not throw on invalid code. */
exports.tokenize = function tokenize(code) {
  // Node gives the package's function, and a bundler gives its exports.
  const loaded = require('js-tokens')
  return (loaded.default ?? loaded)(code)
}
