// js-tokens is an ES module, which Node 21 and early releases of Node 22 cannot `require`. So dist/ gets a CommonJS copy.
import { readFileSync, writeFileSync } from 'node:fs'
import { build } from 'esbuild'

export async function buildTokenizer() {
  await build({
    entryPoints: ['js-tokens'],
    outfile: 'dist/web/html/js-tokens.cjs',
    bundle: true,
    format: 'cjs',
    banner: { js: `/*! js-tokens\n${readFileSync('node_modules/js-tokens/LICENSE', 'utf8')}*/` },
  })

  const loader = readFileSync('src/web/html/js-tokenizer.cjs', 'utf8')
  writeFileSync('dist/web/html/js-tokenizer.cjs', loader.replace("require('js-tokens')", "require('./js-tokens.cjs')"))
}
